"""Checking a user's returns, once."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from igf.errors import DataError, PersistenceWarning, SmallPanelWarning, some
from igf.linalg import Array

LEAST_OBSERVATIONS = 10
#: With fewer assets or observations than this, the large-sample laws are a rough guide at best.
SMALL = 50


@dataclass(frozen=True)
class Panel:
    values: Array
    dates: pd.Index
    assets: pd.Index


def as_frame(data: Any, what: str) -> pd.DataFrame:
    """A DataFrame of floats, oldest date first, without a copy where none is needed."""
    if not isinstance(data, pd.DataFrame):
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
    if isinstance(data.index, pd.DatetimeIndex) and not data.index.is_monotonic_increasing:
        data = data.sort_index(kind="stable")
    return data if (data.dtypes == "float64").all() else data.astype(float)


def as_panel(returns: Any, *, refuse_prices: bool = True) -> Panel:
    frame = as_frame(returns, "returns")
    values, assets = frame.to_numpy(), frame.columns
    if len(assets) < 2:
        raise DataError(f"Counting factors takes many assets, and there is {len(assets)}. Give one column for each.")
    if len(values) < LEAST_OBSERVATIONS:
        raise DataError(
            f"There are too few rows: {len(values)}, for {len(assets)} columns. Give at least {LEAST_OBSERVATIONS} "
            "observations, as rows, with the assets as columns."
        )
    lowest, highest = values.min(axis=0), values.max(axis=0)
    if (gaps := np.isnan(lowest)).any():
        raise DataError(
            f"Column(s) {some(assets[gaps])} have missing values (NaN). Drop or fill them; igf.log_returns does "
            "that from prices."
        )
    if (infinite := np.isinf(lowest) | np.isinf(highest)).any():
        raise DataError(
            f"Column(s) {some(assets[infinite])} have infinite values, often from a price of zero. Remove them; "
            "igf.log_returns does that from prices."
        )
    if (constant := highest - lowest <= 1e-12 * np.abs(highest)).any():
        raise DataError(f"Column(s) {some(assets[constant])} are constant and have no correlation. Drop them.")
    _check_not_levels(values, lowest > 0, assets, refuse_prices)
    return Panel(values, frame.index, assets)


def warn_if_small(n_observations: int, n_assets: int) -> None:
    if min(n_observations, n_assets) < SMALL:
        message = (
            f"With {n_assets} assets and {n_observations} observations the count is only a rough guide: the theory "
            f"behind it needs about {SMALL} or more of each."
        )
        warnings.warn(message, SmallPanelWarning, stacklevel=3)


def _check_not_levels(values: Array, positive: Array, assets: pd.Index, refuse_prices: bool) -> None:
    """Returns are nearly uncorrelated from one row to the next; prices and other levels are not."""
    centred = values - values.mean(axis=0)
    steps = sum(np.square(np.diff(values[i : i + 201], axis=0)).sum(axis=0) for i in range(0, len(values), 200))
    persistence = 1 - steps / (2 * np.einsum("ij,ij->j", centred, centred))
    prices = positive & (persistence > 0.5)
    if refuse_prices and prices.mean() >= 0.5:
        raise DataError(
            f"Column(s) {some(assets[prices])} look like prices or other levels, not returns: they are always "
            "positive and they drift. Use igf.log_returns(prices), or on the command line leave out --returns."
        )
    if (drifting := prices | (persistence > 0.9)).any():
        message = f"Column(s) {some(assets[drifting])} drift like levels, which makes false factors. Difference them."
        warnings.warn(message, PersistenceWarning, stacklevel=4)
