"""`rolling`: a count in each moving window."""

import time
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from joblib import Parallel, delayed, parallel_config
from threadpoolctl import threadpool_limits

from igf.api.cautions import warn_capped, warn_if_small
from igf.api.panel import Panel, checked
from igf.api.rules import as_in_the_paper, one_period, panel_for
from igf.core.linalg import Array
from igf.errors import CleaningWarning, DataError, FitWarning, some, warn
from igf.estimators.decomposition import count_as_is
from igf.estimators.options import check_whole
from igf.estimators.registry import chosen_method, lookup
from igf.explaining.factors import describe
from igf.output.progress import tracked
from igf.output.text import is_watched
from igf.returns.cleaning import LEAST_OBSERVATIONS, PAPER_MAX_MISSING, check_max_missing, has_enough
from igf.returns.gaps import is_thin
from igf.returns.windows import window_slices

#: Work of fewer seconds is done before other processes would have started.
_WORTH_SHARING = 4


def rolling(
    returns: Any,
    method: str | None = None,
    *,
    window: int = 834,
    step: int = 20,
    progress: bool | None = None,
    n_jobs: int = -1,
    max_missing: float | None = None,
    per_window: bool = False,
    **options: Any,
) -> pd.DataFrame:
    """Count the factors in each moving window.

    Parameters
    ----------
    returns : array or DataFrame of shape (n_observations, n_assets)
        It may have gaps (NaN).
    method : str, default "robust-igf"
        As in `count_factors`.
    window, step : int, default 834 and 20, as in the paper
        The rows in a window, and between the starts of two.
    progress : bool, optional
        Show a progress bar. By default it shows in a terminal or a notebook.
    n_jobs : int, default -1
        The cores to use, or -1 for all. The result is the same.
    max_missing : float, optional
        As in `count_factors`.
    per_window : bool, default False
        The paper chooses its assets once, by their gaps in the whole history. This lets each window choose its own,
        as robust-igf always does.
    **options
        For the method.

    Returns
    -------
    DataFrame
        A row for each window, under its last date: `n_factors`, `n_assets` and `stopped_at`. robust-igf adds `n_local`,
        its range as `least` and `most`, and the shares of the variance that the first global factor and all of them
        explain within the window, as `first_share` and `global_share`. The `attrs` give the method, the sizes and the
        `median`.

    Examples
    --------
    >>> import igf
    >>> prices, sectors = igf.example_market()  # synthetic: 3 global factors and 8 sectors
    >>> igf.rolling(igf.log_returns(prices), window=600, step=150)["n_factors"].tolist()
    [3, 3, 3]
    """
    method = chosen_method(method, options)
    check_whole("window", window, LEAST_OBSERVATIONS)
    check_whole("step", step)
    if n_jobs != -1:
        check_whole("n_jobs, unless it is -1 for all cores,", n_jobs)
    if max_missing is None:
        max_missing = 1 if lookup(method).takes_gaps else PAPER_MAX_MISSING
    check_max_missing(max_missing)
    panel = _whole_history(checked(returns), method, max_missing, per_window)
    spans = window_slices(len(panel.values), window, step)
    masks = [_chosen(panel.values[span], max_missing) for span in spans]
    jobs = (
        (panel.values[span][:, mask], method, own)
        for span, mask, own in zip(spans, masks, _options_by_window(options, len(spans)), strict=True)
    )
    # Rounding depends on the number of BLAS threads, and could move a count that sits on a threshold.
    with threadpool_limits(1), parallel_config("loky", inner_max_num_threads=1):
        shows = is_watched() if progress is None else progress
        rows = list(tracked(_counts(jobs, len(spans), n_jobs), "Windows", shows, len(spans)))
    table = pd.DataFrame(rows, panel.dates[[span.stop - 1 for span in spans]].to_flat_index().rename("window_end"))

    if n_doubtful := table.pop("in_doubt").sum():
        message = (
            f"The fit describes {n_doubtful} of {len(table)} windows badly, so their ranges are wide. Count one of "
            "them by itself to see why."
        )
        warn(FitWarning, message)
    warn_if_small(window, table["n_assets"].min(), method)
    if len(idle := panel.assets[~np.all(masks, axis=0)]):
        named = some(sorted(map(str, idle)))
        warn(CleaningWarning, f"{named} never move or miss too much in some windows, and are left out of those.")
    if capped := (table["stopped_at"] == "k_max").sum():
        warn_capped(method, (lookup(method).defaults | options)["k_max"], f" in {capped} of {len(table)} windows")
    table.attrs = {
        "method": method,
        "n_assets": len(panel.assets),
        "n_observations": len(panel.dates),
        "window": window,
        "step": step,
        "median": float(table["n_factors"].median()),
    }
    return table


def _whole_history(returns: pd.DataFrame, method: str, max_missing: float, per_window: bool) -> Panel:
    """Every method's windows end on the same dates, so a holiday keeps its row."""
    takes_gaps = lookup(method).takes_gaps
    if not (takes_gaps or per_window):
        return panel_for(method, returns, max_missing)
    returns = returns.loc[~is_thin(returns.notna().to_numpy())]
    if takes_gaps:
        returns = one_period(returns, keep_rows=True)
    return Panel(returns.to_numpy(), returns.index, returns.columns)


def _chosen(window: Array, max_missing: float) -> Array:
    share = np.isnan(window).sum(axis=0) / (len(window) + 1)  # of its prices
    chosen = has_enough(window) & ((share < max_missing) | (share == 0))
    if chosen.sum() < 2:
        raise DataError(
            "Fewer than two assets move and have enough returns in one of the windows. Use longer windows or later "
            "dates."
        )
    return chosen


def _options_by_window(options: dict[str, Any], n_windows: int) -> list[dict[str, Any]]:
    """A generator gives each window a stream of its own, so that the order of the work cannot matter."""
    if isinstance(rng := options.get("rng"), np.random.Generator):
        return [options | {"rng": child} for child in rng.spawn(n_windows)]
    return [options] * n_windows


def _counts(jobs: Iterator[tuple[Any, ...]], n_windows: int, n_jobs: int) -> Iterator[dict[str, Any]]:
    """The first window shows whether the rest are worth sharing among the cores."""
    started = time.perf_counter()
    first = _count(*next(jobs))
    seconds_left = (time.perf_counter() - started) * (n_windows - 1)
    yield first
    in_turn = Parallel(n_jobs if seconds_left > _WORTH_SHARING else 1, return_as="generator", max_nbytes=None)
    yield from in_turn(delayed(_count)(*job) for job in jobs)


def _count(returns: Array, method: str, options: dict[str, Any]) -> dict[str, Any]:
    missing = np.isnan(returns)
    if lookup(method).takes_gaps:
        returns = returns[~missing.all(axis=1)]
    elif missing.any():
        returns = as_in_the_paper(pd.DataFrame(returns), max_missing=1).values
    count, scores = count_as_is(returns, method, options)
    row = {"n_factors": count.n_factors, "n_assets": count.spectrum.n_assets, "stopped_at": count.stopped_at}
    if count.factors:
        least, most = count.factors.count_range
        row |= {"n_local": len(count.factors.members), "least": least, "most": most}
        shares = describe(returns, scores, count).shares[: count.n_factors]
        row |= {"first_share": shares[:1].sum(), "global_share": shares.sum()}
    return row | {"in_doubt": bool(count.factors and count.factors.doubts)}
