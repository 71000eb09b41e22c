"""A table that lies on its side, with the dates along the top, is turned before it is read."""

from collections import Counter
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
    top = [cell.strip() for cell in next(rows)[1]]
    body = []
    for _, cells in rows:
        if sum(map(bool, cells)) > 1:
            body.append(cells)
        check_cells(len(body), len(top))
    columns = list(zip_longest(top, *body, fillvalue=""))
    dated = [i for i, cell in enumerate(top) if read_stamp(cell, numeric=True)]
    labels = [column[1:] for i, column in enumerate(columns) if i not in dated]
    labels.sort(key=lambda names: (len(set(names)) < 0.9 * len(names), all(map(is_number, names))))
    values = list(zip(*(columns[i][1:] for i in dated), strict=True))
    yield 0, ["Date", *(_told_apart(labels, values) if labels else (f"asset {i + 1}" for i in range(len(body))))]
    for i in dated:
        yield i + 1, list(columns[i])


def _told_apart(labels: list[tuple[str, ...]], values: list[tuple[str, ...]]) -> list[str]:
    """Rows with one name and different values are different assets, if another label says so. They gain that label."""
    names = list(labels[0])
    for name in [name for name, count in Counter(names).items() if count > 1]:
        rows = [row for row, own in enumerate(names) if own == name]
        codes = next((other for other in labels[1:] if len({other[row] for row in rows} - {""}) == len(rows)), None)
        if codes and len({values[row] for row in rows}) > 1:
            for row in rows:
                names[row] = f"{name} ({codes[row]})"
    return names
