"""Progress bars, on standard error and only once the work has proved slow."""

import sys
from collections.abc import Iterable
from typing import TypeVar

from tqdm import tqdm

_T = TypeVar("_T")


def tracked(items: Iterable[_T], name: str, show: bool, total: int | None = None) -> Iterable[_T]:
    return tqdm(items, name, total, disable=not show, delay=1, mininterval=0.1 if sys.stderr.isatty() else 2)
