"""A sheet from a table whose columns already have names and types."""

import numpy as np
import pandas as pd
import pyarrow as pa

from igf.errors import DataError
from igf.reading.cells.dates import are_numbered_dates, read_stamp
from igf.reading.cells.vocabulary import DATES, key, place_of
from igf.reading.options import ReadOptions, option
from igf.reading.table.header import name_columns
from igf.reading.table.sheet import Sheet


def frame_sheet(frame: pd.DataFrame, options: ReadOptions) -> Sheet:
    if frame.empty:
        raise DataError("it has no data.")
    if len(frame.columns) > 3 and all(read_stamp(str(name)) for name in frame.columns[-4:]):
        frame = frame.set_index(frame.columns[0]) if not read_stamp(str(frame.columns[0])) else frame
        frame = frame.T.rename_axis("Date")  # the dates run along the top
    index = [frame.index.get_level_values(i).to_series() for i in range(frame.index.nlevels)]
    index = [level for level in index if level.name is not None or not pd.api.types.is_integer_dtype(level)]
    series = [*index, *(column for _, column in frame.items())]
    of_index = [str(level.name or "") for level in index]
    of_columns = map(frame.columns.get_level_values, range(frame.columns.nlevels))
    levels = [of_index + [str(name).strip() for name in names] for names in of_columns]
    date_column = _date_column(series, levels[0], options)
    columns = [_column(values, options, has_dates=i == date_column) for i, values in enumerate(series)]
    return Sheet(name_columns(levels[-2:], date_column, options), columns, np.arange(len(frame)) + 1, date_column)


def _date_column(series: list[pd.Series], names: list[str], options: ReadOptions) -> int | None:
    keys = [key(name) for name in names]
    if options.date_column:
        place = place_of(options.date_column, names)
        named = [] if place is None else [place]
    else:
        named = [keys.index(name) for name in DATES if name in keys]
    texts = [i for i, values in enumerate(series) if not pd.api.types.is_numeric_dtype(values)]
    candidates = named if options.date_column else named + texts
    for i in candidates:
        if read_stamp(as_texts(series[i].iloc[:1])[0].as_py(), numeric=i in named):
            return i
    if options.date_column:
        raise DataError(f"no column {options.date_column!r} holds dates. Check {option('date_column', 'NAME')}.")
    return 0 if are_numbered_dates(as_texts(series[0].iloc[:14]).to_pylist()) else None


def as_texts(values: pd.Series) -> pa.Array:
    """Stata and MATLAB keep whole numbers, such as dates and codes, as floats."""
    texts = values.astype(str).str.strip()
    texts = texts.str.removesuffix(".0") if pd.api.types.is_float_dtype(values) else texts
    return pa.array(texts.where(values.notna(), "").to_numpy(object), pa.large_string())


def _column(values: pd.Series, options: ReadOptions, *, has_dates: bool) -> pa.Array:
    """Times and numbers keep their type, and so need no parsing. A user's word for missing may be a whole number."""
    kind = values.dtype.kind
    if has_dates:
        return pa.array(pd.DatetimeIndex(values)) if kind == "M" and not values.hasnans else as_texts(values)
    if kind == "f":
        return pa.array(values.to_numpy(float, na_value=np.nan), from_pandas=True)
    return pa.array(values.to_numpy()) if kind in "iu" and not (options.missing or values.hasnans) else as_texts(values)
