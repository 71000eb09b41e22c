"""Checking a user's returns, once."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from igf.core.linalg import Array
from igf.errors import (
    CleaningWarning,
    DataError,
    FitWarning,
    KMaxWarning,
    PersistenceWarning,
    SmallPanelWarning,
    some,
    warn,
)
from igf.estimators.result import Count
from igf.reading.frames import is_frame, understood
from igf.reading.options import ReadOptions
from igf.returns.cleaning import PADDING, has_enough, in_long_runs
from igf.returns.plausibility import copies, name_copies, persistence, refuse_extremes, refuse_matrix

LEAST_OBSERVATIONS = 10
#: With fewer assets or observations than this, the large-sample laws are a rough guide at best.
SMALL = 50


@dataclass(frozen=True)
class Panel:
    values: Array
    dates: pd.Index
    assets: pd.Index
    left_out: tuple[str, ...] = ()


def as_frame(data: Any, what: str, *, in_order: bool = True, is_wide: bool = False) -> pd.DataFrame:
    """A DataFrame of floats, oldest date first, without a copy where none is needed.

    If it `is_wide`, each of its columns is known to be an asset.
    """
    if is_frame(data):
        notes: list[str] = []
        data = data if is_wide else understood(data, ReadOptions(returns=what != "prices"), notes)
        if notes:
            warn(CleaningWarning, f"Reading the {what}: {'; '.join(notes)}.")
    else:
        try:
            data = data.filled(np.nan) if np.ma.isMaskedArray(data) else np.asarray(data)
        except (ValueError, TypeError) as error:
            raise DataError(f"The {what} are not a table of numbers with rows of equal length.") from error
        if data.ndim != 2:
            raise DataError(
                f"The {what} must be a table with a row for each observation and a column for each asset, but "
                f"they have {data.ndim} dimension(s). To load a file, use igf.read_prices."
            )
        data = pd.DataFrame(data, copy=False)
    data = data.infer_objects() if (data.dtypes == "object").any() else data
    if others := [name for name, kind in data.dtypes.items() if kind.kind not in "fiu"]:
        raise DataError(f"Column(s) {some(others)} do not hold real numbers. Drop them, or make the dates the index.")
    if in_order and isinstance(data.index, pd.DatetimeIndex) and not data.index.is_monotonic_increasing:
        data = data.sort_index(kind="stable")
    return data if (data.dtypes == "float64").all() else data.astype(float)


def as_panel(
    returns: Any,
    *,
    refuse_prices: bool = True,
    gaps: bool = False,
    halts: bool = True,
    is_wide: bool = False,
    empty_rows: bool = False,
) -> Panel:
    """With `gaps`, NaN is let through, and an asset with too few returns is left out with a warning.

    Long runs of zeros are then gaps too, unless `halts` is off. A row with no return is dropped, unless `empty_rows`.
    """
    frame = as_frame(returns, "returns", is_wide=is_wide)
    refuse_extremes(frame)
    refuse_matrix(frame.to_numpy())
    _check_shape(frame)
    given = frame.columns
    if gaps and halts:
        frame = without_halts(frame)
    if gaps and frame.isna().any(axis=None):
        frame = _without_short_histories(frame)
        if not empty_rows:
            frame = frame.dropna(how="all")
        _check_shape(frame)
    values = frame.to_numpy()
    assets = frame.columns
    has_gaps = np.isnan(values).any(axis=0)
    if has_gaps.any() and not gaps:
        raise DataError(
            f"Column(s) {some(assets[has_gaps])} have missing values (NaN). igf.explain and the method robust-igf "
            "take gaps as they are. For other methods drop or fill them; igf.log_returns does that from prices."
        )
    if (constant := is_constant(values)).any():
        raise DataError(f"Column(s) {some(assets[constant])} are constant and have no correlation. Drop them.")
    complete = np.where(np.isnan(values), np.nanmean(values, axis=0), values) if has_gaps.any() else values
    _check_not_levels(complete, np.fmin.reduce(values) > 0, assets, refuse_prices)
    return Panel(values, frame.index, assets, tuple(map(str, given[~given.isin(assets)])))


def without_halts(frame: pd.DataFrame) -> pd.DataFrame:
    """A long run of zero returns is a price held before a listing, after a delisting or in a halt: a gap."""
    zeros = frame == 0
    halted = (in_long_runs(zeros) & ~zeros.all().to_numpy()).to_numpy()
    if not halted.any():
        return frame
    message = (
        f"Column(s) {some(frame.columns[halted.any(axis=0)])} do not move for {PADDING} rows or more. Those count as "
        "gaps, or the assets would look riskless."
    )
    warn(CleaningWarning, message)
    return frame.mask(halted)


def is_constant(values: Array) -> Array:
    lowest = np.fmin.reduce(values)
    highest = np.fmax.reduce(values)
    return highest - lowest <= 1e-12 * np.abs(highest)


def _check_shape(frame: pd.DataFrame) -> None:
    n_rows, n_assets = frame.shape
    if n_assets < 2:
        raise DataError(f"Counting factors takes many assets, and there is {n_assets}. Give one column for each.")
    if isinstance(frame.columns, pd.DatetimeIndex | pd.PeriodIndex):
        raise DataError("The columns are dates. Transpose the table, so that each row is a date.")
    if n_rows < LEAST_OBSERVATIONS:
        raise DataError(
            f"There are too few rows: {n_rows}, for {n_assets} columns. Give at least {LEAST_OBSERVATIONS} "
            "observations, as rows, with the assets as columns."
        )


def _without_short_histories(frame: pd.DataFrame) -> pd.DataFrame:
    values = frame.dropna(how="all").to_numpy()
    enough = has_enough(values) if len(values) else np.zeros(frame.shape[1], bool)
    if not enough.all():
        warn(CleaningWarning, f"Left out {some(frame.columns[~enough])}, which have too few returns or never move.")
    return frame.loc[:, enough]


def warn_of_copies(panel: Panel, count: Count | None = None) -> None:
    if found := copies(pd.DataFrame(panel.values, copy=False)):
        message = f"Some columns are copies ({name_copies(panel.assets, found)}), which can make factors. Drop them."
        warn(CleaningWarning, message)
    repeated = {*found, *found.values()}
    if count and count.factors and (totals := [k for k in count.factors.combinations if k not in repeated]):
        named = some(panel.assets[totals])
        warn(CleaningWarning, f"Column(s) {named} are combinations of the others, and took no part in the count.")


def warn_of_doubts(count: Count) -> None:
    """Those of its fit, and the cap if that ended its search."""
    if count.factors:
        for doubt in count.factors.doubts:
            warn(FitWarning, f"The count is uncertain, since {doubt}.")
    if count.reached_k_max:
        warn_capped(count.method, count.options["k_max"])


def warn_capped(method: str, k_max: int, where: str = "") -> None:
    message = f"The search of {method} ended at k_max={k_max}{where}, so the count may depend on that cap."
    if method == "igf":
        message += (
            " Changing volatility alone can cause this. The method robust-igf (--method robust-igf) allows for it "
            "and needs no cap."
        )
    warn(KMaxWarning, message)


def warn_if_small(n_observations: int, n_assets: int, method: str = "") -> None:
    if min(n_observations, n_assets) < SMALL:
        message = (
            f"With {n_assets} assets and {n_observations} observations the count is only a rough guide: the theory "
            f"behind it needs about {SMALL} or more of each."
        )
        if method == "igf" and n_assets < SMALL:
            message += " With so few assets the paper's method counts too many; igf explain does not."
        warn(SmallPanelWarning, message)


def _check_not_levels(values: Array, positive: Array, assets: pd.Index, refuse_prices: bool) -> None:
    """Returns are nearly uncorrelated from one row to the next; prices and other levels are not."""
    drift = persistence(values)
    prices = positive & (drift > 0.5)
    if refuse_prices and prices.mean() >= 0.5:
        raise DataError(
            f"Column(s) {some(assets[prices])} look like prices or other levels, not returns: they are always "
            "positive and they drift. Use igf.log_returns(prices), or on the command line leave out --returns. "
            "For yields and the like, use --differences instead."
        )
    if (drifting := prices | (drift > 0.9)).any():
        message = f"Column(s) {some(assets[drifting])} drift like levels, which makes false factors. Difference them."
        warn(PersistenceWarning, message)
