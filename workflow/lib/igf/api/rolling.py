"""`rolling`: a count in each moving window."""

import warnings
from typing import Any

import numpy as np
import pandas as pd
from joblib import Parallel, delayed, parallel_config
from threadpoolctl import threadpool_limits

from igf.api.counting import warn_capped
from igf.api.panel import LEAST_OBSERVATIONS, as_panel, warn_if_small
from igf.api.progress import tracked
from igf.errors import CleaningWarning, some
from igf.estimators.checks import check_whole
from igf.estimators.decomposition import Decomposition
from igf.estimators.registry import check_options, lookup
from igf.linalg import Array
from igf.windows import moving, window_slices


def rolling(
    returns: Any,
    method: str = "igf",
    *,
    window: int = 834,
    step: int = 20,
    progress: bool = False,
    n_jobs: int = 1,
    **options: Any,
) -> pd.DataFrame:
    """Count in moving windows of `window` rows, `step` apart; the defaults are the paper's.

    The result has a row for each window, under its last date: `n_factors`, `n_assets` and `stopped_at`; robust-igf
    adds `n_local`, and its range as `least` and `most`. `n_jobs` cores, or all if it is -1, give the same result.
    """
    check_options([method], options)
    check_whole("window", window, LEAST_OBSERVATIONS)
    check_whole("step", step)
    if n_jobs != -1:
        check_whole("n_jobs, unless it is -1 for all cores,", n_jobs)
    panel = as_panel(returns)
    spans = window_slices(len(panel.values), window, step)
    masks = [moving(panel.values[span]) for span in spans]
    jobs = (
        delayed(_count)(panel.values[span][:, mask], method, own)
        for span, mask, own in zip(spans, masks, _options_by_window(options, len(spans)), strict=True)
    )
    # Rounding depends on the number of BLAS threads, and could move a count that sits on a threshold.
    with threadpool_limits(1), parallel_config("loky", inner_max_num_threads=1):
        rows = list(
            tracked(Parallel(n_jobs, return_as="generator", max_nbytes=None)(jobs), "Windows", progress, len(spans))
        )
    table = pd.DataFrame(rows, panel.dates[[span.stop - 1 for span in spans]].to_flat_index().rename("window_end"))

    warn_if_small(window, table["n_assets"].min())
    if len(idle := panel.assets[~np.all(masks, axis=0)]):
        message = f"{some(sorted(map(str, idle)))} never move in some windows, and are left out of those."
        warnings.warn(message, CleaningWarning, stacklevel=2)
    if capped := (table["stopped_at"] == "k_max").sum():
        warn_capped(method, (lookup(method).defaults | options)["k_max"], f" in {capped} of {len(table)} windows")
    return table


def _options_by_window(options: dict[str, Any], n_windows: int) -> list[dict[str, Any]]:
    """A generator gives each window a stream of its own, so that the order of the work cannot matter."""
    if isinstance(rng := options.get("rng"), np.random.Generator):
        return [options | {"rng": child} for child in rng.spawn(n_windows)]
    return [options] * n_windows


def _count(returns: Array, method: str, options: dict[str, Any]) -> dict[str, Any]:
    count = Decomposition(returns, options.get("k_max")).count(method, options)
    row = {"n_factors": count.n_factors, "n_assets": count.spectrum.n_assets, "stopped_at": count.stopped_at}
    if count.factors:
        least, most = count.factors.count_range
        row |= {"n_local": len(count.factors.members), "least": least, "most": most}
    return row
