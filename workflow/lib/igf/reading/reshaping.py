"""Two layouts that are turned into a usual one, row by row, before they are read."""

from collections.abc import Iterator
from itertools import pairwise, zip_longest

from igf.reading.dates import are_numbered_dates, read_stamp
from igf.reading.limits import check_cells
from igf.reading.numbers import is_missing, is_number
from igf.reading.options import ReadOptions
from igf.reading.text import Row
from igf.reading.vocabulary import DATES, FIELDS, key


def row_of_dates(head: list[Row]) -> int | None:
    """The row along which the dates run, if the table lies on its side."""
    for index, (_, cells) in enumerate(head[:20]):
        filled = [cell for cell in cells if cell]
        if len(filled) > 3 and all(map(_is_written_date, filled[-4:])):
            return index
        # Assets may have numbers like years for names, but then dates run down the side.
        if len(filled) > 8 and len(filled[-1]) in (4, 6, 8) and are_numbered_dates(filled[-8:]):
            side = [row[0] for _, row in head[index + 1 : index + 9]]
            return None if any(map(read_stamp, side)) or are_numbered_dates(side) else index
    return None


def transposed(rows: Iterator[Row]) -> Iterator[Row]:
    """`rows` start with the dates. The assets are named by the first column."""
    top, body = [cell.strip() for cell in next(rows)[1]], []
    for _, cells in rows:
        body += [cells] if sum(map(bool, cells)) > 1 else []
        check_cells(len(body), len(top))
    columns = list(zip_longest(top, *body, fillvalue=""))
    dated = [i for i, cell in enumerate(top) if read_stamp(cell, numeric=True)]
    yield 0, ["Date", *((f"asset {i + 1}" for i in range(len(body))) if 0 in dated else columns[0][1:])]
    for i in dated:
        yield i + 1, list(columns[i])


def own_date_columns(above: list[Row], first: list[str]) -> list[int]:
    """The columns of dates, if each asset has its own with its values beside it, as Bloomberg's add-in writes them."""
    if not above:
        return []
    names = above[-1][1]
    places = [
        i
        for i, (cell, name) in enumerate(zip_longest(first, names, fillvalue=""))
        if (not is_number(cell) and _is_written_date(cell)) or (key(name) in ("date", "dates") and i < len(first))
    ]
    widths = {later - earlier for earlier, later in pairwise(places)}
    is_regular = len(widths) == 1 and min(widths) > 1 and places[0] == 0 and len(first) <= places[-1] + min(widths)
    is_repeated = len(places) > 2 or len({key(names[i]) for i in places if i < len(names)}) == 1
    return places if is_regular and is_repeated else []


def as_long_table(above: list[Row], rows: Iterator[Row], places: list[int], options: ReadOptions) -> Iterator[Row]:
    width = places[1] - places[0]
    blocks = [[(cells[start : start + width] + [""] * width)[:width] for _, cells in above] for start in places]
    symbols = [_symbol(block, f"column {start + 1}") for block, start in zip(blocks, places, strict=True)]
    fields = ["value" if name == symbols[0] else name for name in blocks[0][-1][1:]]
    yield above[-1][0], ["Date", "Symbol", *fields]
    for number, cells in rows:
        for start, symbol in zip(places, symbols, strict=True):
            own = (cells[start : start + width] + [""] * width)[:width]
            if not is_missing(own[0].strip(), options):
                yield number, [own[0], symbol, *own[1:]]


def _symbol(block: list[list[str]], otherwise: str) -> str:
    """The nearest name above an asset's columns that is not that of a field."""
    names = (cell for cells in reversed(block[-3:]) for cell in cells if cell)
    return next((name for name in names if key(name) not in FIELDS and key(name) not in DATES), otherwise)


def _is_written_date(cell: str) -> bool:
    return not is_number(cell) and read_stamp(cell) is not None
