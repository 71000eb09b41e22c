"""Checking a user's returns, once."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from igf.core.linalg import Array
from igf.core.noise.serial import LEVEL
from igf.errors import CleaningWarning, DataError, PersistenceWarning, some, warn
from igf.reading.frames import is_frame, understood
from igf.reading.options import ReadOptions
from igf.returns.cleaning import LEAST_OBSERVATIONS, OPENING_GAPS
from igf.returns.plausibility import persistence, refuse_extremes, refuse_matrix


@dataclass(frozen=True)
class Panel:
    """What a method counts."""

    values: Array
    dates: pd.Index
    assets: pd.Index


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
    if set(data.dtypes) != {np.dtype(float)}:
        data = data.infer_objects()
        if others := [name for name, kind in data.dtypes.items() if kind.kind not in "fiu"]:
            raise DataError(
                f"Column(s) {some(others)} do not hold real numbers. Drop them, or make the dates the index."
            )
        data = data.astype(float)
    if in_order and isinstance(data.index, pd.DatetimeIndex) and not data.index.is_monotonic_increasing:
        data = data.sort_index(kind="stable")
    return data


def checked(returns: Any, *, as_features: bool = False) -> pd.DataFrame:
    """The returns as a table, which may have gaps.

    In scikit-learn's features each column is an asset, and the rows are a time series only if they have dates.
    """
    frame = as_frame(returns, "returns", is_wide=as_features)
    values = frame.to_numpy()
    needed = {OPENING_GAPS: frame.attrs[OPENING_GAPS]} if OPENING_GAPS in frame.attrs else {}
    frame = pd.DataFrame(values, frame.index, frame.columns, copy=False)
    frame.attrs = needed  # pandas would copy the others at every step
    refuse_extremes(frame)
    refuse_matrix(values)
    _check_shape(frame)
    is_series = not as_features or isinstance(frame.index, pd.DatetimeIndex | pd.PeriodIndex)
    _check_not_levels(values, frame.columns, is_series)
    return frame


def as_panel(frame: pd.DataFrame) -> Panel:
    """Of returns that have been checked, and have had a method's rule for gaps."""
    _check_shape(frame)
    values = frame.to_numpy()
    if (constant := is_constant(values)).any():
        raise DataError(f"Column(s) {some(frame.columns[constant])} are constant and have no correlation. Drop them.")
    return Panel(values, frame.index, frame.columns)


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


def _check_not_levels(values: Array, assets: pd.Index, is_series: bool) -> None:
    """Returns are nearly uncorrelated from one row to the next; prices and other levels are not."""
    missing = np.isnan(values)
    moves = (missing.sum(axis=0) < len(values) - LEAST_OBSERVATIONS + 1) & ~is_constant(values)
    complete = values
    if missing.any():
        means = np.nansum(values, axis=0) / np.maximum((~missing).sum(axis=0), 1)
        complete = np.where(missing, means, values)
    drift = np.where(moves, persistence(complete), 0)
    prices = (np.fmin.reduce(values) > 0) & (drift > 0.5)
    half = max(moves.sum(), 1) / 2
    if is_series and prices.sum() >= half:
        raise DataError(
            f"Column(s) {some(assets[prices])} look like prices or other levels, not returns: they are always "
            "positive and they drift. Use igf.log_returns(prices), or on the command line leave out --returns. "
            "For yields and the like, use --differences instead."
        )
    drifting = prices | (drift > LEVEL)
    if is_series and drifting.sum() >= half:
        raise DataError(
            f"Column(s) {some(assets[drifting])} drift like levels, not returns. Give their changes: use "
            "--differences, or .diff() in Python. If they are returns over long spans, keep only rows that do not "
            "overlap."
        )
    if drifting.any():
        message = (
            f"Column(s) {some(assets[drifting])} drift like levels. robust-igf's count allows for that. For any other "
            "result, give their changes if those are what you mean."
        )
        warn(PersistenceWarning, message)
