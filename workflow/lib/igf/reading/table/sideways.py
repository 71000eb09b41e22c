"""A table that lies on its side, with the dates along the top, is turned before it is read."""

from collections.abc import Iterator
from itertools import zip_longest

from igf.reading.cells.dates import are_numbered_dates, is_written_date, read_stamp
from igf.reading.cells.numbers import is_number
from igf.reading.containers.limits import check_cells
from igf.reading.containers.text import Row


def row_of_dates(head: list[Row]) -> int | None:
    """The row along which the dates run, if the table lies on its side."""
    for index, (_, cells) in enumerate(head[:20]):
        filled = [cell for cell in cells if cell]
        middle = filled[len(filled) // 2 :][:4] if len(filled) > 12 else []  # columns of labels may follow the dates
        if any(len(cells) == 4 and all(map(is_written_date, cells)) for cells in (filled[-4:], middle)):
            return index
        # Assets may have numbers like years for names, but then dates run down the side.
        if len(filled) > 8 and len(filled[-1]) in (4, 6, 8) and are_numbered_dates(filled[-8:]):
            side = [row[0] for _, row in head[index + 1 : index + 9]]
            return None if any(map(read_stamp, side)) or are_numbered_dates(side) else index
    return None


def transposed(rows: Iterator[Row]) -> Iterator[Row]:
    """`rows` start with the dates. The first column that tells the assets apart names them, words first."""
    top, body = [cell.strip() for cell in next(rows)[1]], []
    for _, cells in rows:
        body += [cells] if sum(map(bool, cells)) > 1 else []
        check_cells(len(body), len(top))
    columns = list(zip_longest(top, *body, fillvalue=""))
    dated = [i for i, cell in enumerate(top) if read_stamp(cell, numeric=True)]
    labels = [column[1:] for i, column in enumerate(columns) if i not in dated]
    labels.sort(key=lambda names: (len(set(names)) < 0.9 * len(names), all(map(is_number, names))))
    yield 0, ["Date", *(labels[0] if labels else (f"asset {i + 1}" for i in range(len(body))))]
    for i in dated:
        yield i + 1, list(columns[i])
