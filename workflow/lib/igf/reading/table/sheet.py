"""Finding the table among a file's rows."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from igf.errors import DataError, NoTableError, some
from igf.reading.cells.numbers import parse_numbers
from igf.reading.cells.vocabulary import key
from igf.reading.containers.limits import check_cells
from igf.reading.containers.text import Row, Text
from igf.reading.options import ReadOptions, option
from igf.reading.table import sideways
from igf.reading.table.bounds import body_rows, find_start
from igf.reading.table.header import Header, read_header
from igf.reading.table.tidy import tidy_columns
from igf.reading.vendors import bloomberg, fred_md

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
    #: The last line above the header.
    title: str = ""
    #: FRED-MD's transformation code of each column.
    codes: dict[str, str] = field(default_factory=dict)

    def place(self, row: int, column: int) -> str:
        return f"row {self.row_numbers[row]}, column {self.header.names[column] or column + 1!r}"

    def numbers(self, column: int, options: ReadOptions) -> np.ndarray:
        return parse_numbers([self.columns[column]], options, self.delimiter, lambda row, _: self.place(row, column))


@dataclass(frozen=True)
class _Table:
    """The rows above the data, the first rows of data, and an iterator over all from there to the file's end."""

    above: list[Row]
    first: list[Row]
    rows: Iterator[Row]
    date_column: int | None
    is_reshaped: bool

    @property
    def title(self) -> str:
        return " ".join(filter(None, self.above[-2][1])) if len(self.above) > 1 else ""


def find_sheet(rows: Iterator[Row], options: ReadOptions, notes: list[str], text: Text | None = None) -> Sheet:
    """The first table, or the one that `options.table` names. `text` is where the rows come from, if it is text."""
    titles: list[str] = []
    sheet = None
    chosen = ""
    rows = (row for row in rows if any(map(str.strip, row[1])))
    while True:
        own: list[str] = []
        following: list[Row] = []
        table = _next_table(rows, options, own)
        titles.append(f"{len(titles) + 1} {table.title[:45]!r}")
        if sheet is None and _is_wanted(options.table, len(titles), table.title):
            sheet = _read(table, options, following, own, text)
            chosen = titles[-1]
            notes += own
        else:
            deque(body_rows(table.rows, table.above, table.date_column, following, own), 0)
        if not following:
            break
        rows = chain(following, table.rows)
    if sheet is None:
        raise DataError(f"its tables are {some(titles, 12)}; choose one with {option('table', 'NUMBER')}.")
    if others := [title for title in titles if title != chosen]:
        notes.append(f"read table {chosen}; {option('table', 'NUMBER')} reads another: {some(others, 12)}")
    return sheet


def _is_wanted(wanted: str | int | None, number: int, title: str) -> bool:
    if wanted is None:
        return True
    return int(wanted) == number if str(wanted).isdecimal() else key(str(wanted)) in key(title)


def _next_table(rows: Iterator[Row], options: ReadOptions, notes: list[str], is_reshaped: bool = False) -> _Table:
    head = [(number, list(map(str.strip, cells))) for number, cells in islice(rows, _HEAD_ROWS)]
    if not is_reshaped and (top := sideways.row_of_dates(head)) is not None:
        notes.append(f"the dates run along row {head[top][0]}, so each row below it is an asset")
        return _next_table(sideways.transposed(chain(head[top:], rows)), options, notes, True)
    start, date_column = find_start(head, options)
    if start >= len(head):
        raise NoTableError("it has a header but no data.")
    above = head[:start]
    rest = chain(head[start:], rows)
    if not is_reshaped and (places := bloomberg.own_date_columns(above, head[start][1])):
        notes.append(f"each of the {len(places)} assets has its own column of dates")
        return _next_table(bloomberg.as_long_table(above, rest, places, options), options, notes, True)
    return _Table(above, head[start : start + 20], rest, date_column, is_reshaped)


def _read(table: _Table, options: ReadOptions, following: list[Row], notes: list[str], text: Text | None) -> Sheet:
    above, codes = fred_md.without_codes(table.above)
    header = read_header(above, table.first, table.date_column, options, notes)
    columns = None
    if text and table.date_column is not None and table.date_column < len(header.names) and not table.is_reshaped:
        columns = tidy_columns(text, table.first, header.names, table.date_column, options)
    if columns:
        row_numbers = table.first[0][0] + np.arange(len(columns[0]))
    else:
        body = body_rows(table.rows, table.above, table.date_column, following, notes)
        columns, row_numbers = _columns(body, len(header.names), notes)
    return Sheet(header, columns, row_numbers, table.date_column, text.delimiter if text else "", table.title, codes)


def _trimmed(cells: list[str]) -> pa.Array:
    return pc.utf8_trim_whitespace(pa.array(cells, pa.large_string()))


def _columns(body: Iterator[Row], width: int, notes: list[str]) -> tuple[list[pa.Array], np.ndarray]:
    """Cells move into Arrow chunk by chunk, where they take a fraction of the memory of Python strings."""
    chunks = []
    flat = []
    numbers = []
    short = []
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
        raise NoTableError("it has a header but no data.")
    check_cells(len(numbers), width)
    if short:
        notes.append(f"{len(short)} row(s), the first being row {short[0]}, end early; the rest counts as missing")
    cells = pa.concat_arrays([*chunks, _trimmed(flat)])
    del chunks
    return [cells.take(np.arange(column, len(cells), width)) for column in range(width)], np.array(numbers)
