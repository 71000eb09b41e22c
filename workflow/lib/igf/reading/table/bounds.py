"""Where a table's data start, which column has the dates, and where they end: at a footer, or at the next table."""

import re
from collections.abc import Callable, Iterator

from igf.errors import DataError, NoTableError
from igf.reading.cells.dates import are_numbered_dates, read_stamp
from igf.reading.cells.numbers import is_missing, is_number
from igf.reading.cells.vocabulary import DATES, key, place_of
from igf.reading.containers.text import Row
from igf.reading.options import ReadOptions, option

_RUN = 14  # rows that show whether numbers are dates
#: Text that can only be a date, or a mistyped one.
DATE_LIKE = r"[\d/.-]{6,10}"
_LONGEST_FOOTER = 200


def find_start(head: list[Row], options: ReadOptions) -> tuple[int, int | None]:
    """The first row of data, and the column of dates if there is one."""
    if found := _dated_start(head, options):
        return found
    if options.date_column:
        raise DataError(f"no column {options.date_column!r} holds dates. Check {option('date_column', 'NAME')}.")
    start = _undated_start(head, options)
    firsts = [
        cells[0] for _, cells in head[start : start + _RUN] if any(map(is_number, cells[1:3])) or cells[0].isdecimal()
    ]
    return start, 0 if are_numbered_dates(firsts) else _dates_beside_symbols([cells for _, cells in head[start:]])


def _dates_beside_symbols(rows: list[list[str]]) -> int | None:
    """The column in which every row has a date as yyyymmdd, if the rows start with words."""
    if any(is_number(cells[0]) for cells in rows[:_RUN]):
        return None
    for place, cells in enumerate(zip(*rows, strict=False)):
        if all(len(cell) == 8 and cell.isdecimal() and read_stamp(cell) for cell in cells):
            return place
    return None


def _dated_start(head: list[Row], options: ReadOptions) -> tuple[int, int] | None:
    """Where two rows running have a date and a number."""
    named: list[int] = []
    for index, (_, cells) in enumerate(head):
        if options.date_column and (place := place_of(options.date_column, [""] * len(cells))) is not None:
            named = named or [place]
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
    return None


def _has_date(cells: list[str], column: int, is_named: bool) -> bool:
    """A bare number is a date only in a column named so, or as yyyymmdd in the first."""
    cell = cells[column] if column < len(cells) else ""
    if is_named:
        return read_stamp(cell, numeric=True) is not None
    if cell.lstrip("-").replace(".", "", 1).isdigit() and (column or not cell.isdigit()):
        return False
    return read_stamp(cell) is not None


def _undated_start(head: list[Row], options: ReadOptions) -> int:
    numeric = [sum(map(is_number, cells[:50])) for _, cells in head]
    if not any(numeric):
        raise NoTableError("it holds no table of numbers. Give a header row, then one row for each date.")
    start = next(index for index, count in enumerate(numeric) if 2 * count > max(numeric))
    whole = [all(cell.isdigit() or not is_number(cell) for cell in cells) for _, cells in head[start : start + 2]]
    if whole == [True, False] and len(set(head[start][1])) == len(head[start][1]):
        return start + 1  # the assets have numbers for names
    # Rows with gaps, as before most assets list or in the top of a triangular matrix, are data too.
    while start > 1 and _is_sparse_data(head[start - 1][1], options):
        start -= 1
    return start


def _is_sparse_data(cells: list[str], options: ReadOptions) -> bool:
    return all(is_missing(cell, options) or is_number(cell) for cell in cells[1:]) and len(cells) > 1


def body_rows(
    rows: Iterator[Row],
    above: list[Row],
    date_column: int | None,
    following: list[Row],
    notes: list[str],
    is_data: Callable[[list[str]], bool] | None = None,
) -> Iterator[Row]:
    """The data, without repeats of the header, or the remarks and totals at the end.

    Elsewhere such a row is kept, to fail. If another table begins, its rows so far go into `following`.
    """
    held: list[Row] = []
    first: list[str] = []
    last = first
    repeats = 0
    known = [cells for _, cells in above]
    for row in rows:
        if not (is_data(row[1]) if is_data else _is_data(row[1], date_column)):
            held.append(row)
            continue
        if held:
            strange = [other for other in held if [cell.strip() for cell in other[1]] not in known]
            # In a list, the names of its sections may stand under the header.
            may_be_header = held if is_data else held[-1:]
            has_header = strange and first and any(_is_header(cells, row[1]) for _, cells in may_be_header)
            if has_header and _starts_again(first, last, row[1], date_column):
                following += [*held, row]
                held = []
                break
            repeats += len(held) - len(strange)
            yield from strange
            held = []
        first, last = first or row[1], row[1]
        yield row
    if repeats:
        notes.append(f"skipped {repeats} repeat(s) of the header")
    if len(held) > _LONGEST_FOOTER:
        yield from held
    elif held:
        start = " ".join(held[0][1]).strip()[:30]
        notes.append(f"skipped {len(held)} row(s) at the end, from row {held[0][0]} ({start!r})")


def _is_data(cells: list[str], date_column: int | None) -> bool:
    if date_column is None:
        is_total = key(cells[0]) in ("total", "totals", "sum", "mean", "average")
        values = cells[1:] or cells
        return not is_total and any(is_number(cell.strip()) for cell in values)
    date = cells[date_column].strip() if date_column < len(cells) else ""
    if re.fullmatch(DATE_LIKE, date) or read_stamp(date):
        return True
    # Digits beside numbers are a serial date, or a mistyped one that must be reported rather than skipped.
    others = (cell.strip() for column, cell in enumerate(cells) if column != date_column)
    return bool(re.search(r"\d", date)) and any(map(is_number, others))


def _is_header(cells: list[str], data: list[str]) -> bool:
    return sum(bool(cell.strip()) and not is_number(cell.strip()) for cell in cells[1:]) >= max(1, (len(data) - 1) / 2)


def _starts_again(first: list[str], last: list[str], new: list[str], date_column: int | None) -> bool:
    """Whether the dates go back, so that the new rows are not the same table's next page."""
    if date_column is None:
        return True
    stamps = [read_stamp(cells[date_column].strip(), numeric=True) for cells in (first, last, new)]
    days = [stamp.days for stamp in stamps if stamp]
    orders = set.intersection(*map(set, days)) if len(days) == 3 else set()
    return any((days[2][order] - days[1][order]).days * (days[1][order] - days[0][order]).days <= 0 for order in orders)
