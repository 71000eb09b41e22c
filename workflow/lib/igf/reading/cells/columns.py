"""What a column holds, judged by its cells."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from igf.reading.cells import vocabulary as words
from igf.reading.cells.dates import are_numbered_dates, read_stamp
from igf.reading.cells.numbers import is_number, present
from igf.reading.cells.vocabulary import key
from igf.reading.options import ReadOptions
from igf.reading.table.sheet import Sheet

_SAMPLE = 14


def has_values(column: pa.Array, options: ReadOptions) -> bool:
    return bool(len(present(column[-_SAMPLE:], options)) or len(present(column, options)))


def is_label(column: pa.Array) -> bool:
    return len(column.unique()) == 1 or not any(is_number(str(cell)) for cell in column[:20].to_pylist())


def is_text(column: pa.Array, options: ReadOptions) -> bool:
    """Whether a column holds words and nothing like a number, so that skipping it loses no price."""
    if not pa.types.is_large_string(column.type) or is_number(column[len(column) // 2].as_py()):
        return False
    cells = present(column, options).unique()
    if not len(cells) or pc.any(pc.match_substring_regex(cells, r"\d[.,]\d")).as_py():
        return False
    return sum(map(is_number, cells.to_pylist())) < len(cells) / 2


def is_counter(sheet: Sheet, place: int, options: ReadOptions) -> bool:
    """Whether a column only numbers the rows, as pandas and R write it."""
    name = key(sheet.header.names[place])
    if name not in words.COUNTERS or name == key(options.symbol_column or "none"):
        return False
    numbers = pd.to_numeric(sheet.columns[place].to_pandas(), errors="coerce").to_numpy(float)
    if name in ("", "unnamed0", "index") and place == 0:
        return bool(np.all(numbers % 1 == 0))
    return bool(np.all(np.abs(np.diff(numbers)) == 1))


def is_calendar(sheet: Sheet, place: int) -> bool:
    """Whether a column holds dates, or a part of them such as the year."""
    first = _first_cells(sheet.columns[place])
    if all(cell.isdecimal() for cell in first):
        is_part = key(sheet.header.names[place]) in ("year", "quarter", "month", "week", "weekday", "day", "hour")
        return is_part or (len(first) == _SAMPLE and are_numbered_dates(first))
    return all(not is_number(cell) and read_stamp(cell) for cell in first)


def is_code(sheet: Sheet, place: int) -> bool:
    """Whether whole numbers name the assets of a long table: each has many dates, and each of those once."""
    column = sheet.columns[place]
    if sheet.date_column is None or not all(cell.isdecimal() for cell in _first_cells(column)):
        return False
    pairs = pa.table({"code": column, "date": sheet.columns[sheet.date_column]}).group_by(["code", "date"])
    return len(column.unique()) <= len(column) / 3 and len(pairs.aggregate([])) > 0.99 * len(column)


def _first_cells(column: pa.Array) -> list[str]:
    return [str(cell).removesuffix(".0") for cell in column[:_SAMPLE].to_pylist()]
