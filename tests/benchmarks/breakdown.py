"""Where the time of one replication goes. The benchmark's part "breakdown"."""

import time
from collections import Counter
from contextlib import ExitStack
from unittest.mock import patch

from timings import STAGES, seconds

from igf.core import linalg
from igf.paper.scaling import fixed_n, fixed_q


def breakdown(rng):
    """Profilers do not see into SciPy's wrappers, so each routine gets a stopwatch."""
    spent = Counter()

    def timed(name, routine):
        def call(*args, **kwargs):
            start = time.perf_counter()
            result = routine(*args, **kwargs)
            spent[name] += time.perf_counter() - start
            return result

        return call

    def timed_getter(getter):
        def get(names, arrays):
            routines = getter(names, arrays)
            return timed(names, routines) if isinstance(names, str) else list(map(timed, names, routines))

        return get

    direct = [(linalg.lapack, "dsterf dstein dstev"), (fixed_q.blas, "cherk cher2"), (fixed_n, "eig_banded")]
    with ExitStack() as patches:
        for module, names in direct:
            for name in names.split():
                patches.enter_context(patch.object(module, name, timed(name, getattr(module, name))))
        for name in ("get_blas_funcs", "get_lapack_funcs"):
            patches.enter_context(patch.object(linalg, name, timed_getter(getattr(linalg, name))))
        total = sum(seconds(ours, rng) for _, ours in STAGES.values())
    bare = spent.total()
    print("\nWhere one replication's time goes\n")
    for name, part in [*spent.most_common(), ("all else", total - bare)]:
        print(f"{name:12}{part:8.3f} s{part / total:6.0%}")
    print(f"\nThe whole takes {total / bare:.2f} times its BLAS and LAPACK calls.")
