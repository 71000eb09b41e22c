"""What a column holds, judged by its cells."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from igf.reading.cells import vocabulary as words
from igf.reading.cells.dates import CLOCK, are_numbered_dates, read_stamp
from igf.reading.cells.numbers import is_number, present, shown_decimal_mark, unusual_mark
from igf.reading.cells.vocabulary import key
from igf.reading.options import ReadOptions
from igf.reading.table.sheet import Sheet

_SAMPLE = 14
_MOST_FIELDS = 20


def has_values(column: pa.Array, options: ReadOptions) -> bool:
    return bool(len(present(column[-_SAMPLE:], options)) or len(present(column, options)))


def is_label(column: pa.Array) -> bool:
    return len(column.unique()) == 1 or not any(is_number(cell) for cell in _sample(column))


def is_text(column: pa.Array, options: ReadOptions) -> bool:
    """Whether a column holds words and nothing like a number, so that skipping it loses no price."""
    if not pa.types.is_large_string(column.type) or is_number(column[len(column) // 2].as_py()):
        return False
    cells = present(column, options).unique()
    if not len(cells) or pc.any(pc.match_substring_regex(cells, r"\d[.,]\d")).as_py():
        return False
    return sum(map(is_number, cells.to_pylist())) < len(cells) / 2


def is_no_price(column: pa.Array) -> bool:
    """Whether a column holds amounts such as 4.1M, or percentages."""
    cells = _sample(column)
    return sum(bool(re.fullmatch(r"[-+−]?\d[\d., ]*(%|[^\W\d_]{1,4}\.?)", cell)) for cell in cells) > len(cells) / 2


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
    column = sheet.columns[place]
    if is_code(column):
        is_part = key(sheet.header.names[place]) in ("year", "quarter", "month", "week", "weekday", "day", "hour")
        ends = column[:_SAMPLE], column[-_SAMPLE:]
        return is_part or (len(column) >= _SAMPLE and all(are_numbered_dates(_sample(end)) for end in ends))
    cells = list(filter(None, _sample(column)))
    return bool(cells) and all(not is_number(cell) and read_stamp(cell) for cell in cells)


def names_assets(sheet: Sheet, place: int) -> bool:
    """Whether a column could name the assets of a long table: each has many dates, and each of those once."""
    column = sheet.columns[place]
    if sheet.date_column is None or len(column.unique()) > len(column) / 3:
        return False
    pairs = pa.table({"code": column, "date": sheet.columns[sheet.date_column]}).group_by(["code", "date"])
    return len(pairs.aggregate([])) > 0.99 * len(column)


def is_code(column: pa.Array) -> bool:
    return all(cell.isdecimal() for cell in _sample(column))


def shown_unusual_mark(sheet: Sheet, place: int) -> str | None:
    """The decimal mark that a column of a text file needs, if the delimiter suggests the other."""
    column = sheet.columns[place]
    mark = unusual_mark(sheet.delimiter)
    is_written = sheet.delimiter and pa.types.is_large_string(column.type)
    return mark if is_written and shown_decimal_mark(_sample(column)) == mark else None


def with_shown_mark(sheet: Sheet, options: ReadOptions) -> ReadOptions:
    """Of a few fields only one may be parsed. Another can settle its 27,450, as a volume of 1,199,570 does."""
    if options.decimal or not sheet.delimiter or len(sheet.columns) > _MOST_FIELDS:
        return options
    fields = [column for place, column in enumerate(sheet.columns) if place != sheet.date_column]
    if not all(pa.types.is_large_string(column.type) for column in fields):
        return options
    return replace(options, decimal=shown_decimal_mark(cell for column in fields for cell in _sample(column)))


def with_times(sheet: Sheet) -> tuple[Sheet, int | None]:
    """The sheet with a column of times beside the dates joined to them, and that column's place."""
    if (dates := sheet.date_column) is None or ":" in str(sheet.columns[dates][0]).removesuffix(" 00:00:00"):
        return sheet, None
    for place in {dates - 1, dates + 1} & set(range(len(sheet.columns))):
        times = sheet.columns[place]
        cells = _sample(sheet.columns[place])
        if key(sheet.header.names[place]) == "time" and all(cell.isdecimal() and len(cell) == 6 for cell in cells):
            times = pc.replace_substring_regex(times.cast(pa.large_string()), r"^(..)(..)(..)$", r"\1:\2:\3")
        elif not all(map(CLOCK.fullmatch, cells)):
            continue
        days = pc.replace_substring_regex(sheet.columns[dates].cast(pa.large_string()), r" 00:00:00(\.0+)?", "")
        space = pa.scalar(" ", pa.large_string())
        columns = [*sheet.columns[:dates], pc.binary_join_element_wise(days, times, space), *sheet.columns[dates + 1 :]]
        return replace(sheet, columns=columns), place
    return sheet, None


def _sample(column: pa.Array) -> list[str]:
    """Cells from all along the column, since its first rows may be unlike the rest."""
    rows = sorted({step * (len(column) - 1) // (_SAMPLE - 1) for step in range(_SAMPLE)})
    return [str(column[row].as_py()).removesuffix(".0") for row in rows]
