"""How many threads a count gets."""

from contextlib import AbstractContextManager
from functools import cache

from threadpoolctl import ThreadpoolController

_LARGEST_FOR_ONE_THREAD = 1000
_pools = cache(ThreadpoolController)


def suitable_threads(shape: tuple[int, ...]) -> AbstractContextManager[object]:
    """One, unless the panel is large. More are slower there, and round differently, which can tip a close count."""
    return _pools().limit(limits=1 if min(shape) <= _LARGEST_FOR_ONE_THREAD else None, user_api="blas")
