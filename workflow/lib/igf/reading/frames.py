"""A table in Python (pandas, polars, Arrow or xarray): find its dates, and unstack it if it is long.

Its columns are assets, whatever their names. Only bars and long tables with several fields go to the file reader.
"""

from contextlib import suppress
from itertools import permutations
from typing import Any

import numpy as np
import pandas as pd

from igf.errors import DataError
from igf.reading.cells.dates import are_numbered_dates, parse_dates, read_stamp
from igf.reading.cells.vocabulary import DATES, FIELDS, SYMBOLS, key
from igf.reading.layouts.choice import is_one_asset, read_layout
from igf.reading.options import ReadOptions
from igf.reading.table.header import name_columns
from igf.reading.table.typed import as_texts, frame_sheet


def is_frame(data: Any) -> bool:
    return isinstance(data, pd.DataFrame) or hasattr(data, "to_pandas")


def understood(data: Any, options: ReadOptions, notes: list[str]) -> pd.DataFrame:
    """One column for each asset, under a `DatetimeIndex` if there are dates. Its rows stay in their order."""
    frame = _as_pandas(data)
    is_dated = isinstance(frame.index, pd.DatetimeIndex) and frame.index.is_unique
    is_plain = options.returns and is_dated and frame.columns.nlevels == 1 and set(frame.dtypes) == {np.dtype(float)}
    if frame.empty or is_plain:
        return frame
    if (table := _by_asset(frame, options)) is not None:
        return table
    try:
        table = read_layout(frame_sheet(frame, options), "asset", options, notes)[0]
    except DataError as error:
        raise DataError(f"In this table, {error} For such options, save it and use igf.read_prices.") from None
    table.attrs = frame.attrs
    return table


def _as_pandas(data: Any) -> pd.DataFrame:
    if isinstance(data, pd.DataFrame):
        return data
    if hasattr(data, "dims"):  # xarray: a field may be a variable or a third dimension
        if hasattr(data, "data_vars"):
            return data.to_dataframe()
        dates = [name for name in data.dims if data[name].dtype.kind == "M"]
        data = data.transpose(*dates[:1], ...)
        return data.to_series().unstack(list(data.dims[1:])) if data.ndim > 2 else pd.DataFrame(data.to_pandas())
    return pd.DataFrame(data.to_pandas())


def _by_asset(frame: pd.DataFrame, options: ReadOptions) -> pd.DataFrame | None:
    """None if its columns are fields."""
    names = [str(name) for name in frame.columns]
    frame = frame.infer_objects()
    if frame.columns.nlevels > 1:  # such as sector and ticker, unless a level is of fields
        levels = [frame.columns.unique(level).map(str) for level in range(frame.columns.nlevels)]
        if any(np.mean([key(name) in FIELDS for name in level]) > 1 / 2 for level in levels):
            return None
    if frame.index.nlevels > 1:
        return _unstacked(frame, options)
    if (dates := _as_dates(frame.index)) is None:
        others = [place for place, kind in enumerate(frame.dtypes) if kind.kind not in "fiub"]
        place = others[0] if others else 0
        column = pd.Index(frame.iloc[:, place])
        if (others or key(names[0]) in DATES) and (dates := _as_dates(column, as_days=True)) is not None:
            frame = frame.iloc[:, np.arange(len(names)) != place]
            if dates.has_duplicates or name_columns([names], place, options).fields:
                return None
    has_symbols = dates is not None and dates.nunique() < len(dates) / 2 and any(key(name) in SYMBOLS for name in names)
    if has_symbols or any(kind.kind in "OM" for kind in frame.dtypes) or (not options.returns and _holds_bars(frame)):
        return None
    return frame if dates is None else frame.set_axis(dates)


def _as_dates(labels: pd.Index, *, as_days: bool = False) -> pd.DatetimeIndex | None:
    """Whatever their type. Numbers must be like 202412 or 20241231, or have a date's name and run evenly."""
    if isinstance(labels, pd.DatetimeIndex | pd.PeriodIndex) and not as_days:
        return labels.to_timestamp() if isinstance(labels, pd.PeriodIndex) else labels
    first = as_texts(labels[:14].to_series()).to_pylist()
    if labels.dtype.kind in "fiu":
        is_written = all(cell[:2] in ("19", "20") and len(cell) in (6, 8) for cell in first)
        if not (is_written or (key(str(labels.name)) in DATES and are_numbered_dates(first))):
            return None
    elif not (read_stamp(first[0]) or are_numbered_dates(first)):
        return None
    with suppress(DataError):
        days, moments = parse_dates(as_texts(labels.to_series()), None, str)
        return (days if days.nunique() == moments.nunique() else moments).rename("Date" if as_days else labels.name)
    return None


def _unstacked(frame: pd.DataFrame, options: ReadOptions) -> pd.DataFrame | None:
    """For rows that have two labels. Those of a wide frame, such as the day and the hour, stay."""
    levels = [frame.index.get_level_values(level) for level in range(frame.index.nlevels)]
    dated = [(k, dates) for k, level in enumerate(levels) if (dates := _as_dates(level)) is not None]
    if len(levels) == 2 and len(dated) == 1 and frame.shape[1] == 1 and frame.index.is_unique:
        place, dates = dated[0]
        assets = levels[1 - place]
        return frame.iloc[:, 0].set_axis([dates, assets]).unstack()[assets.unique()].rename_axis(columns=None)
    has_fields = frame.shape[1] < 16 and any(key(str(name)) in FIELDS for name in frame.columns)
    has_symbols = bool(dated) and not options.returns and any(level.inferred_type == "string" for level in levels)
    is_long = levels[0].has_duplicates and (has_fields or (has_symbols and frame.shape[1] < 16))
    return None if is_long or any(kind.kind in "OM" for kind in frame.dtypes) else frame


def _holds_bars(frame: pd.DataFrame) -> bool:
    """The names are one asset's fields, and the numbers agree: a volume, or a high just above a low."""
    if not is_one_asset([str(name) for name in frame.columns]):
        return False
    columns = frame.dropna().to_numpy(float).T[:16]
    is_whole = (columns % 1 == 0).all(axis=1)
    has_volume = not is_whole.all() and any("vol" in key(str(name)) for name in frame.columns[:16][is_whole])
    return has_volume or any(
        np.mean(high >= low) > 0.97 and np.median(high - low) < 8 * np.abs(np.diff(high)).mean()
        for high, low in permutations(columns[~is_whole] if not is_whole.all() else columns, 2)
    )
