"""Files with a row for each symbol: labels, loadings and books. They are opened and cut as files of prices are."""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import takewhile, zip_longest
from pathlib import Path
from typing import Any

import pandas as pd

from igf.errors import DataError
from igf.output.csv_tables import from_text
from igf.reading.cells.numbers import MISSING, is_number
from igf.reading.cells.vocabulary import SYMBOLS, key
from igf.reading.containers.formats import naming, opened
from igf.reading.containers.packing import content_of, zipped_files
from igf.reading.containers.text import DELIMITERS, Row, Text
from igf.reading.containers.workbook import Workbook, as_cell
from igf.reading.options import ReadOptions
from igf.reading.symbols import Symbols
from igf.reading.table.bounds import body_rows
from igf.reading.table.header import header_rows


@dataclass(frozen=True)
class Cells:
    """One sheet without its empty rows. Only a workbook's or an archive's has a `name`, and only text a `delimiter`."""

    rows: list[Row]
    name: str = ""
    delimiter: str = ""
    is_of_workbook: bool = False


@dataclass
class Table:
    """`names` are empty without a header. `rows` include the remarks among them, and `symbols` is a column's place."""

    sheet: Cells
    title: str
    names: list[str]
    rows: list[Row]
    symbols: int
    n_assets: int
    notes: list[str]


def sheets_in(path: Path, symbols: Symbols) -> list[Cells]:
    with naming(path):
        content = content_of(path.expanduser())
        files = zipped_files(content) or {"": content}
        if len(files) == 1:
            return sheets_of(*files.values(), name="", symbols=symbols)
        return [sheet for name in files for sheet in sheets_of(files[name], name=name, symbols=symbols)]


def frame_cells(frame: pd.DataFrame) -> Cells:
    """An index that only numbers the rows is left out."""
    index = [] if isinstance(frame.index, pd.RangeIndex) else frame.index.to_frame().items()
    columns = [(name if isinstance(name, str) else "", values) for name, values in (*index, *frame.items())]
    rows = zip(*([name, *values.astype(object).where(values.notna(), None)] for name, values in columns), strict=True)
    return Cells(_tidy(enumerate(list(map(as_cell, row)) for row in rows)))


def sheets_of(content: bytes, *, name: str, symbols: Symbols, encoding: str | None = None) -> list[Cells]:
    if re.match(rb'(\xef\xbb\xbf)?\s*(\{\s*"|\[\s*[\[{])', content):
        return [replace(_json_cells(content), name=name)]
    inside = opened(content, ReadOptions(encoding=encoding), [])
    if isinstance(inside, Workbook):
        return [Cells(_tidy(inside.rows(title)), title, is_of_workbook=True) for title in inside.shown_titles]
    if not isinstance(inside, Text):
        return [replace(frame_cells(inside), name=name)]

    def cut_by(delimiter: str) -> Cells:
        return Cells(_tidy(replace(inside, delimiter=delimiter).rows()), name, delimiter)

    def n_assets(sheet: Cells) -> int:
        return symbols.count(cell for _, cells in sheet.rows if len(cells) > 1 for cell in cells)

    # Titles and small print may outnumber a short table's rows, and hide its delimiter.
    sheet = cut_by(inside.delimiter)
    if inside.delimiter != " " and n_assets(sheet):
        return [sheet]
    others = (cut_by(delimiter) for delimiter in DELIMITERS.strip(" "))
    return [next((other for other in others if n_assets(other)), sheet)]


def _json_cells(content: bytes) -> Cells:
    """An object of values by symbol, or what pandas takes for a table."""
    try:
        parsed = json.loads(content)
        if isinstance(parsed, dict) and not any(isinstance(value, dict | list) for value in parsed.values()):
            pairs = json.loads(content, object_pairs_hook=tuple)  # a dict would lose a symbol that is listed twice
            return Cells(_tidy(enumerate((list(map(as_cell, pair)) for pair in pairs), 1)))
        return frame_cells(pd.DataFrame(parsed))
    except (ValueError, RecursionError) as error:
        raise DataError(f'its JSON is no table ({error}). Write it as {{"symbol": value, …}}, or as CSV.') from None


def _tidy(rows: Iterable[Row]) -> list[Row]:
    rows = ((number, [from_text(cell.strip()) for cell in cells]) for number, cells in rows)
    return [(number, cells) for number, cells in rows if any(cells)]


def is_value(cell: str) -> bool:
    """A number, or one too small to print, such as <0.01%."""
    return is_number(cell.removeprefix("<").strip())


def symbol_column(rows: list[Row], symbols: Symbols) -> tuple[int, int]:
    """The place of the column that names the most assets, and how many. Words win a tie with numbers."""
    columns = list(zip_longest(*(cells for _, cells in rows), fillvalue=""))
    marks = [(symbols.count(column), -sum(map(is_number, column[:20]))) for column in columns] or [(0, 0)]
    return marks.index(max(marks)), max(marks)[0]


def tables_in(sheet: Cells, symbols: Symbols) -> Iterator[Table]:
    """The tables of numbers that are stacked in a sheet. The symbols may also run along a row."""
    rows: list[Any] = sheet.rows
    top = max(range(min(len(rows), 50)), key=lambda index: symbols.count(rows[index][1]), default=0)
    if rows and symbols.count(rows[top][1]) > symbol_column(rows, symbols)[1]:
        rows = _tidy(enumerate(map(list, zip_longest(*(cells for _, cells in rows[top:]), fillvalue="")), 1))
    last = None
    while (start := next((index for index, row in enumerate(rows) if _has_values(row)), None)) is not None:
        table, rows = _first_table(sheet, rows, start, symbols)
        # A row of words among the positions is no new header, unless it has a header's names.
        if last and last.n_assets and not _has_own_header(table, last):
            whole = [row for row in sheet.rows if last.rows[0][0] <= row[0] <= table.rows[-1][0]]
            table = replace(last, rows=whole, n_assets=last.n_assets + table.n_assets, notes=table.notes)
        elif last:
            yield last
        last = table
    if last:
        yield last


def _has_own_header(table: Table, previous: Table) -> bool:
    headings = {*SYMBOLS, *map(key, previous.names)} - {""}
    return any(key(name) in headings for name in table.names)


def _has_values(row: Row) -> bool:
    return any(map(is_value, row[1])) and len(row[1]) > 1


def _first_table(sheet: Cells, rows: list[Row], start: int, symbols: Symbols) -> tuple[Table, list[Row]]:
    """The table whose first row with a number is at `start`, and the rows after it."""
    place = symbol_column(list(takewhile(_has_values, rows[start:])), symbols)[0]

    above = rows[start - 1][1] if start else []
    has_header = place < len(above) and key(above[place]) in SYMBOLS
    first_symbol = "" if has_header else "".join(rows[start][1][place : place + 1])

    def is_data(cells: list[str]) -> bool:
        """Also a position that lacks its number, so that it is refused and not taken for a remark."""
        symbol = cells[place] if place < len(cells) else ""
        others = cells[:place] + cells[place + 1 :]
        may_be_header = symbol == first_symbol or not _has_values((0, cells))  # a ticker may be called TIC or NAME
        if may_be_header and key(symbol) in SYMBOLS and symbol not in symbols.assets:
            return False
        is_blank = any(cell and cell.lower() in MISSING for cell in others) or (others == [""] and symbol.isupper())
        return _has_values((0, cells)) or symbols.place(symbol) >= 0 or (is_blank and len(symbol.split()) == 1)

    while start and is_data(rows[start - 1][1]):
        start -= 1
    if not is_data(rows[start][1]):  # a header with a number in it
        start += 1
    following: list[Row] = []
    notes: list[str] = []
    rest = iter(rows[start:])
    body = list(body_rows(rest, rows[:start], None, following, notes, is_data))
    headers = header_rows(rows[:start], body[:20], None) if body else []
    if len(headers) > 1 and not any(map(str.isalpha, "".join(headers[-1][1]))) and not _has_values(headers[-1]):
        headers.pop()  # a row of units, such as $ and %
    if headers:
        number, names = headers[-1]
        body = [row for row in rows[:start] if row[0] > number] + body
    else:
        number = body[0][0] if body else 0
        names = []
    titles = [" ".join(filter(None, cells)) for above, cells in rows[:start] if above < number]
    place, n_assets = symbol_column(body, symbols)
    return Table(sheet, titles[-1] if titles else "", names, body, place, n_assets, notes), [*following, *rest]
