"""A table in Python (pandas, polars, Arrow or xarray), understood as the same table in a file would be."""

from typing import Any

import pandas as pd

from igf.errors import DataError
from igf.reading.cells.vocabulary import DATES, FIELDS, key
from igf.reading.layouts.choice import is_one_asset, read_layout
from igf.reading.options import ReadOptions
from igf.reading.table.typed import frame_sheet


def is_frame(data: Any) -> bool:
    return isinstance(data, pd.DataFrame) or hasattr(data, "to_pandas")


def understood(data: Any, options: ReadOptions, notes: list[str]) -> pd.DataFrame:
    """One column for each asset. A DataFrame that has that already is left as it is."""
    frame = _as_pandas(data)
    if frame.empty or _is_wide(frame):
        return frame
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


def _is_wide(frame: pd.DataFrame) -> bool:
    levels = [[str(name) for name in frame.columns.unique(level)] for level in range(frame.columns.nlevels)]
    if len(levels) > 1:  # such as sector and ticker, unless a level is of fields
        return not any(sum(key(name) in FIELDS for name in names) > len(names) / 2 for names in levels)
    is_long = frame.index.nlevels > 1 and frame.index.get_level_values(0).has_duplicates and len(frame.columns) < 16
    is_long = is_long and any(key(name) in FIELDS for name in levels[0])
    has_words = any(kind.kind in "OM" for kind in frame.infer_objects().dtypes)
    has_dates = not isinstance(frame.index, pd.DatetimeIndex) and key(levels[0][0]) in DATES
    return not (is_long or has_words or has_dates or is_one_asset(levels[0]))
