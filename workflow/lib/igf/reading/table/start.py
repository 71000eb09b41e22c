"""Where a table's data start among its first rows, and which column has the dates."""

from igf.errors import DataError, NoTableError
from igf.reading.cells.dates import are_numbered_dates, read_stamp
from igf.reading.cells.numbers import is_missing, is_number
from igf.reading.cells.vocabulary import DATES, key, place_of
from igf.reading.containers.text import Row
from igf.reading.options import ReadOptions, option

_RUN = 14  # rows that show whether numbers are dates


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
