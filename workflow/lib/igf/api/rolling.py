"""`rolling`: a count in each moving window."""

from typing import Any

import numpy as np
import pandas as pd
from joblib import Parallel, delayed, parallel_config
from threadpoolctl import threadpool_limits

from igf.api.panel import LEAST_OBSERVATIONS, as_panel, warn_capped, warn_if_small
from igf.core.linalg import Array
from igf.errors import CleaningWarning, DataError, FitWarning, some, warn
from igf.estimators.decomposition import count_as_is
from igf.estimators.options import check_whole
from igf.estimators.registry import check_options, lookup
from igf.explaining.factors import describe
from igf.output.progress import tracked
from igf.returns.cleaning import check_max_missing, has_enough
from igf.returns.windows import window_slices
from igf.risk.model import RiskModel


def rolling(
    returns: Any,
    method: str = "igf",
    *,
    window: int = 834,
    step: int = 20,
    progress: bool = False,
    n_jobs: int = 1,
    max_missing: float | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Count the factors in each moving window.

    Parameters
    ----------
    returns : array or DataFrame of shape (n_observations, n_assets)
        If it has gaps (NaN), each window chooses its own assets.
    method : str, default "igf"
        As in `count_factors`.
    window, step : int, default 834 and 20, as in the paper
        The rows in a window, and between the starts of two.
    progress : bool, default False
        Show a progress bar.
    n_jobs : int, default 1
        The cores to use, or -1 for all. The result is the same.
    max_missing : float, optional
        A window leaves out an asset that misses this share of it. By default robust-igf keeps every asset with enough
        returns. For other methods it is 0.05, and a gap takes the asset's mean.
    **options
        For the method.

    Returns
    -------
    DataFrame
        A row for each window, under its last date: `n_factors`, `n_assets` and `stopped_at`. robust-igf adds `n_local`,
        its range as `least` and `most`, and the shares of the variance that the first global factor and all of them
        have, as `first_share` and `global_share`.

    Examples
    --------
    >>> import igf
    >>> prices, sectors = igf.example_market()  # synthetic: 3 global factors and 8 sectors
    >>> returns = igf.log_returns(prices.dropna(axis=1))
    >>> igf.rolling(returns, "robust-igf", window=600, step=150)["n_factors"].tolist()
    [3, 3, 3]
    """
    check_options([method], options)
    check_whole("window", window, LEAST_OBSERVATIONS)
    check_whole("step", step)
    if n_jobs != -1:
        check_whole("n_jobs, unless it is -1 for all cores,", n_jobs)
    takes_gaps = lookup(method).takes_gaps
    if max_missing is None:
        max_missing = 1 if takes_gaps else 0.05
    check_max_missing(max_missing)
    panel = as_panel(returns, gaps=True, halts=takes_gaps, empty_rows=True)
    spans = window_slices(len(panel.values), window, step)
    masks = [_chosen(panel.values[span], max_missing) for span in spans]
    jobs = (
        delayed(_count)(panel.values[span][:, mask], method, own)
        for span, mask, own in zip(spans, masks, _options_by_window(options, len(spans)), strict=True)
    )
    # Rounding depends on the number of BLAS threads, and could move a count that sits on a threshold.
    with threadpool_limits(1), parallel_config("loky", inner_max_num_threads=1):
        done = Parallel(n_jobs, return_as="generator", max_nbytes=None)(jobs)
        rows = list(tracked(done, "Windows", progress, len(spans)))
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
    return table


def _chosen(window: Array, max_missing: float) -> Array:
    share = np.isnan(window).mean(axis=0)
    chosen = has_enough(window) & ((share < max_missing) | (share == 0))
    if chosen.sum() < 2:
        raise DataError(
            "Fewer than two assets move and have enough returns in one of the windows. Use longer windows or later "
            "dates, or the method robust-igf, which takes gaps."
        )
    return chosen


def _options_by_window(options: dict[str, Any], n_windows: int) -> list[dict[str, Any]]:
    """A generator gives each window a stream of its own, so that the order of the work cannot matter."""
    if isinstance(rng := options.get("rng"), np.random.Generator):
        return [options | {"rng": child} for child in rng.spawn(n_windows)]
    return [options] * n_windows


def _count(returns: Array, method: str, options: dict[str, Any]) -> dict[str, Any]:
    returns = returns[~np.isnan(returns).all(axis=1)]
    if not lookup(method).takes_gaps:
        returns = np.where(np.isnan(returns), np.nanmean(returns, axis=0), returns)
    count, scores = count_as_is(returns, method, options)
    row = {"n_factors": count.n_factors, "n_assets": count.spectrum.n_assets, "stopped_at": count.stopped_at}
    if count.factors:
        least, most = count.factors.count_range
        row |= {"n_local": len(count.factors.members), "least": least, "most": most}
        shares = describe(returns, scores, count, RiskModel(returns)).shares[: count.n_factors]
        row |= {"first_share": shares[:1].sum(), "global_share": shares.sum()}
    return row | {"in_doubt": bool(count.factors and count.factors.doubts)}
