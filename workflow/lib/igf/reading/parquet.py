"""A sheet from a Parquet file, whose columns already have names and types."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from igf.errors import DataError
from igf.reading.dates import read_stamp
from igf.reading.header import name_columns
from igf.reading.limits import check_bytes, check_cells
from igf.reading.options import ReadOptions, option
from igf.reading.sheet import Sheet
from igf.reading.vocabulary import DATES, key


def parquet_sheet(content: bytes, options: ReadOptions) -> Sheet:
    file = pq.ParquetFile(pa.BufferReader(content))
    check_cells(file.metadata.num_rows, file.metadata.num_columns)
    check_bytes(sum(file.metadata.row_group(i).total_byte_size for i in range(file.metadata.num_row_groups)))
    try:
        frame = file.read().to_pandas()
    except (ValueError, KeyError, TypeError) as error:
        raise DataError(f"it is a damaged Parquet file ({error}). Fetch or save it again.") from error
    if frame.empty:
        raise DataError("it has no data.")
    index = [frame.index.get_level_values(i).to_series() for i in range(frame.index.nlevels)]
    index = [level for level in index if level.name is not None or not pd.api.types.is_integer_dtype(level)]
    series = [*index, *(column for _, column in frame.items())]
    levels = [
        [
            *(str(level.name or "") for level in index),
            *(str(name).strip() for name in frame.columns.get_level_values(i)),
        ]
        for i in range(frame.columns.nlevels)
    ]
    date_column = _date_column(series, levels[0], options)
    columns = [_column(values, as_text=i == date_column) for i, values in enumerate(series)]
    return Sheet(name_columns(levels[-2:], date_column, options), columns, np.arange(len(frame)) + 1, date_column)


def _date_column(series: list[pd.Series], names: list[str], options: ReadOptions) -> int | None:
    keys = [key(name) for name in names]
    named = [
        keys.index(name) for name in ([key(options.date_column)] if options.date_column else DATES) if name in keys
    ]
    texts = [i for i, values in enumerate(series) if not pd.api.types.is_numeric_dtype(values)]
    for i in named if options.date_column else named + texts:
        if read_stamp(str(series[i].iloc[0]), numeric=i in named):
            return i
    if options.date_column or not options.returns:
        raise DataError(f"no column holds dates. Name it with {option('date_column', 'NAME')}, or use --returns.")
    return None


def _column(values: pd.Series, *, as_text: bool) -> pa.Array:
    if pd.api.types.is_float_dtype(values) and not as_text:
        return pa.array(values.to_numpy(float, na_value=np.nan), from_pandas=True)
    texts = values.astype(str).str.strip().where(values.notna(), "")
    return pa.array(texts.tolist(), pa.large_string())
