"""Making sense of the rows above the data: titles, one row of names, or yfinance's two."""

import re
from dataclasses import dataclass

from igf.errors import DataError
from igf.reading.cells.numbers import is_number
from igf.reading.cells.vocabulary import FIELDS, key
from igf.reading.containers.text import Row
from igf.reading.options import ReadOptions

_FIELD = r"adj(?:usted)?[ ._]?close|adjusted|close|open|high|low|volume|dividends|stock[ ._]splits"
_JOINED = [
    re.compile(rf"\W*(?P<field>{_FIELD})[\W_]+(?P<symbol>.+?)['\")]*", re.IGNORECASE),
    re.compile(rf"[('\"]*(?P<symbol>.+?)[\W_]+(?P<field>{_FIELD})\W*", re.IGNORECASE),
]


@dataclass(frozen=True)
class Header:
    """Each column's name; and, where the names are symbols with several columns each, its field."""

    names: list[str]
    fields: list[str] | None = None


def header_rows(above: list[Row], data: list[Row], date_column: int | None) -> list[Row]:
    """The rows `above` the data that may hold names. The last of them does."""
    filled = _widths(data)
    rows = [row for row in above if any(cell for i, cell in enumerate(row[1]) if i != (date_column or 0))]
    # yfinance puts the word Date on a row of its own, and a remark may stand under the names.
    while len(rows) > 1 and 2 * _n_filled(rows[-1]) <= min(filled[-1] + 1, max(map(_n_filled, rows[-3:]))):
        if all(rows[-1][1][1 : filled[-1]]) and len(rows[-1][1]) >= filled[-1] and not any(rows[-1][1][filled[-1] :]):
            break  # it fits the table, and the commas of any prose above only look like more columns
        rows.pop()
    return rows


def read_header(
    above: list[Row], data: list[Row], date_column: int | None, options: ReadOptions, notes: list[str]
) -> Header:
    """`data` holds the first few rows of data."""
    rows = header_rows(above, data, date_column)
    if not rows:
        notes.append("there is no header, so the columns are named by their place")
        return Header([f"column {i + 1}" for i in range(max(len(cells) for _, cells in data))])
    _refuse_undated_numbers(rows, date_column)
    rows = _without_descriptions(rows, options)

    last = [cells for _, cells in rows[-2:]]
    filled = _widths(data)
    is_one_short = len(last[-1]) == filled[len(filled) // 2] - 1
    if is_one_short and date_column == 0 and last[-1][0] and key(last[-1][0]) != "date":
        last = [["", *last[-1]]]  # R leaves out the name of the first column
    width = len(last[-1])
    header = name_columns([(cells + [""] * width)[:width] for cells in last], date_column, options)
    if titles := sum(number < rows[-2 if header.fields and len(rows) > 1 else -1][0] for number, _ in above):
        notes.append(f"skipped {titles} row(s) above the header")
    return header


def name_columns(levels: list[list[str]], date_column: int | None, options: ReadOptions) -> Header:
    """The header that one or two rows of equal length make."""
    places = [i for i in range(len(levels[-1])) if i != date_column and any(level[i] for level in levels)]
    known = FIELDS | {key(options.price_column or "close")}
    is_long = any(key(levels[-1][i]) in ("symbol", "ticker") for i in places)
    if len(levels) == 2 and places and levels[0][places[0]] and not is_long:
        upper, lower = _spread(levels[0]), levels[1]
        # A title is no level of names: it stops short, or leaves two columns with the same pair.
        is_level = all(levels[0][i] for i in places) or (
            len({upper[i] for i in places}) > 1 and len({(upper[i], lower[i]) for i in places}) == len(places)
        )
        for fields, symbols in ((upper, lower), (lower, upper)):
            if is_level and sum(key(fields[i]) in known for i in places) > len(places) / 2:
                is_named = any(key(symbols[i]) for i in places)
                return Header(symbols, fields) if is_named else Header(fields)
        if len({lower[i] for i in places}) < len({levels[0][i] for i in places}) == len(places):
            return Header(levels[0])  # the lower row gives units

    names = _own_lines(levels[-1], places)
    for pattern in _JOINED:  # as in Close_AAPL or AAPL.Adjusted
        matches = {i: match for i in places if len(names[i]) < 60 and (match := pattern.fullmatch(names[i]))}
        if len(matches) == len(places) > 1:
            parts = [matches[i].group("symbol", "field") if i in matches else ("", "") for i in range(len(names))]
            return Header([symbol for symbol, _ in parts], [field for _, field in parts])
    return Header(names)


def _own_lines(names: list[str], places: list[int]) -> list[str]:
    """Names of several lines, without the lines that all of them have."""
    lines = {i: [line.strip() for line in names[i].splitlines()] for i in places}
    if len(places) < 2 or min(map(len, lines.values())) < 2:
        return names
    shared = set.intersection(*map(set, lines.values()))
    own = {i: " ".join(line for line in lines[i] if line not in shared) for i in places}
    return [own.get(i, name) for i, name in enumerate(names)] if shared and all(own.values()) else names


def _without_descriptions(rows: list[Row], options: ReadOptions) -> list[Row]:
    """Some vendors describe each column in further rows, between the names and the data."""
    wanted = {key(name) for name in (options.symbol_column, options.price_column) if name}
    for index, (_, cells) in enumerate(rows[:-1]):
        is_full = len(set(filter(None, cells))) == len(rows[-1][1])
        if is_full and wanted & set(map(key, cells)) and not wanted & set(map(key, rows[-1][1])):
            return rows[index : index + 1]
    if len(rows) > 2:  # as in Bloomberg's Last Price above PX_LAST
        pairs = [pair for pair in zip(rows[-2][1][1:], rows[-1][1][1:], strict=False) if any(pair)]
        upper, lower = ({pair[level] for pair in pairs} for level in (0, 1))
        is_paired = len(set(pairs)) == len(upper) == len(lower) < len(pairs)
        if is_paired and 1 < _n_filled(rows[-3]) >= len(pairs) // len(lower):
            return [*rows[:-2], rows[-1]]
    return rows


def _widths(data: list[Row]) -> list[int]:
    return sorted(max(i for i, cell in enumerate(cells) if cell) + 1 for _, cells in data)


def _n_filled(row: Row) -> int:
    return sum(map(bool, row[1]))


def _spread(cells: list[str]) -> list[str]:
    """Repeat each name over the empty cells after it, which a workbook merges with it."""
    spread: list[str] = []
    for cell in cells:
        spread.append(cell or (spread[-1] if spread else ""))
    return spread


def _refuse_undated_numbers(rows: list[Row], date_column: int | None) -> None:
    """A row of numbers between the header and the dates is either a faulty first row or no table of prices."""
    number, cells = rows[-1]
    if date_column is None or date_column >= len(cells):
        return
    values = [cell for i, cell in enumerate(cells[:50]) if cell and i != date_column]
    if any(is_number(cell) and not cell.isdigit() for cell in values) or (
        any(map(is_number, values)) and re.search(r"\d", cells[date_column])
    ):
        raise DataError(f"row {number} has numbers, but {cells[date_column][:40]!r} is not a date. Correct that row.")
