"""Finding the table among a file's rows: its header, its dates, and where it ends."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from igf.errors import DataError
from igf.reading.dates import read_stamp
from igf.reading.header import Header, read_header
from igf.reading.limits import check_cells
from igf.reading.numbers import is_missing, is_number
from igf.reading.options import ReadOptions, option
from igf.reading.text import Row
from igf.reading.vocabulary import DATES, key

_HEAD_ROWS = 200  # the header must come within these
_CHUNK_CELLS = 500_000


@dataclass(frozen=True)
class Sheet:
    """Columns of text or of numbers, with the file's own number of each row."""

    header: Header
    columns: list[pa.Array]
    row_numbers: np.ndarray
    date_column: int | None
    delimiter: str = ""

    def place(self, row: int, column: int) -> str:
        return f"row {self.row_numbers[row]}, column {self.header.names[column] or column + 1!r}"


def find_sheet(rows: Iterator[Row], delimiter: str, options: ReadOptions, notes: list[str]) -> Sheet:
    rows = (row for row in rows if any(map(str.strip, row[1])))
    head = [(number, [cell.strip() for cell in cells]) for number, cells in islice(rows, _HEAD_ROWS)]
    start, date_column = _dated_start(head, options) or (_undated_start(head, options), None)
    header = read_header(head[:start], head[start : start + 20], date_column, options, notes)
    body = _without_footer(chain(head[start:], rows), head[:start], date_column, notes)
    columns, row_numbers = _columns(body, len(header.names), notes)
    return Sheet(header, columns, row_numbers, date_column, delimiter)


def _dated_start(head: list[Row], options: ReadOptions) -> tuple[int, int] | None:
    """The first row of data and the column of its date: where two rows running have a date and a number."""
    named: list[int] = []
    for index, (number, cells) in enumerate(head):
        if len(cells) > 3 and all(not is_number(cell) and read_stamp(cell) for cell in cells[-4:]):
            raise DataError(f"the dates run along row {number}. Transpose the table, so that each row is a date.")
        candidates = named if options.date_column else [*named, *range(len(cells))]
        column = next((c for c in candidates if _has_date(cells, c, c in named)), None)
        if column is None:
            keys = [key(cell) for cell in cells]
            wanted = [key(options.date_column)] if options.date_column else DATES
            named = [keys.index(name) for name in wanted if name in keys] or named
            continue
        following = [_has_date(row, column, True) for _, row in head[index + 1 : index + 3]]
        is_run = column in named or not following or any(following)
        if is_run and any(is_number(cell) for c, cell in enumerate(cells) if c != column):
            while index and _has_date(head[index - 1][1], column, column in named):
                index -= 1  # the first dates may have no numbers
            return index, column
    if options.date_column:
        raise DataError(f"no column {options.date_column!r} holds dates. Check {option('date_column', 'NAME')}.")
    return None


def _has_date(cells: list[str], column: int, is_named: bool) -> bool:
    """A bare number is a date only in a column named so, or as yyyymmdd in the first."""
    cell = cells[column] if column < len(cells) else ""
    if is_named:
        return read_stamp(cell, numeric=True) is not None
    return (column == 0 or not cell.isdigit()) and read_stamp(cell) is not None


def _undated_start(head: list[Row], options: ReadOptions) -> int:
    numeric = [sum(map(is_number, cells[:50])) for _, cells in head]
    if not any(numeric):
        raise DataError("it holds no table of numbers. Give a header row, then one row for each date.")
    if not options.returns:
        raise DataError(
            f"no column holds dates. Name it with {option('date_column', 'NAME')}, writing dates as 2024-12-31; "
            "or, if these are returns, use --returns (option returns)."
        )
    start = next(index for index, count in enumerate(numeric) if 2 * count > max(numeric))
    whole = [all(cell.isdigit() or not is_number(cell) for cell in cells) for _, cells in head[start : start + 2]]
    if whole == [True, False] and len(set(head[start][1])) == len(head[start][1]):
        return start + 1  # the assets have numbers for names
    while start > 1 and all(is_missing(cell, options) for cell in head[start - 1][1][1:]):
        start -= 1
    return start


def _without_footer(rows: Iterator[Row], above: list[Row], date_column: int | None, notes: list[str]) -> Iterator[Row]:
    """Drop repeats of the header, and the remarks and totals at the end. Elsewhere such a row is kept, to fail."""
    held: list[Row] = []
    repeats = 0
    for row in rows:
        if _is_data(row[1], date_column):
            yield from held
            held = []
            yield row
        elif any([cell.strip() for cell in row[1]] == cells for _, cells in above):
            repeats += 1
        else:
            held.append(row)
    if repeats:
        notes.append(f"skipped {repeats} repeat(s) of the header")
    if len(held) > _HEAD_ROWS:
        yield from held
    elif held:
        notes.append(
            f"skipped {len(held)} row(s) at the end, from row {held[0][0]} ({' '.join(held[0][1]).strip()[:30]!r})"
        )


def _is_data(cells: list[str], date_column: int | None) -> bool:
    if date_column is None:
        is_total = key(cells[0]) in ("total", "totals", "sum", "mean", "average")
        return not is_total and any(is_number(cell.strip()) for cell in cells[len(cells) > 1 :])
    date = cells[date_column].strip() if date_column < len(cells) else ""
    if re.fullmatch(r"[\d/.-]{6,10}", date) or read_stamp(date):
        return True
    # Digits beside numbers are a serial date, or a mistyped one that must be reported rather than skipped.
    others = (cell.strip() for column, cell in enumerate(cells) if column != date_column)
    return bool(re.search(r"\d", date)) and any(map(is_number, others))


def _trimmed(cells: list[str]) -> pa.Array:
    return pc.utf8_trim_whitespace(pa.array(cells, pa.large_string()))


def _columns(body: Iterator[Row], width: int, notes: list[str]) -> tuple[list[pa.Array], np.ndarray]:
    """Cells move into Arrow chunk by chunk, where they take a fraction of the memory of Python strings."""
    chunks, flat, numbers, short = [], [], [], []
    for number, cells in body:
        if any(map(str.strip, cells[width:])):
            raise DataError(
                f"row {number} has more cells than the header's {width}. Correct it; a number that holds "
                "a comma needs quotation marks."
            )
        if len(cells) < width:
            short.append(number)
        flat += cells[:width] + [""] * (width - len(cells))
        numbers.append(number)
        if len(flat) >= _CHUNK_CELLS:
            check_cells(len(numbers), width)
            chunks.append(_trimmed(flat))
            flat = []
    if not numbers:
        raise DataError("it has a header but no data.")
    if short:
        notes.append(f"{len(short)} row(s), the first being row {short[0]}, end early; the rest counts as missing")
    cells = pa.concat_arrays([*chunks, _trimmed(flat)])
    del chunks
    return [cells.take(np.arange(column, len(cells), width)) for column in range(width)], np.array(numbers)
