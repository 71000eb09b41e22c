"""The Bloomberg add-in's layout, in which each asset has its own column of dates."""

from collections.abc import Iterator
from itertools import pairwise, zip_longest

from igf.reading.cells.dates import is_written_date
from igf.reading.cells.numbers import is_missing, is_number
from igf.reading.cells.vocabulary import DATES, FIELDS, key
from igf.reading.containers.text import Row
from igf.reading.options import ReadOptions


def own_date_columns(above: list[Row], first: list[str]) -> list[int]:
    """The columns of dates, if each asset has its own with its values beside it, as Bloomberg's add-in writes them."""
    if not above:
        return []
    names = above[-1][1]
    places = [
        i
        for i, (cell, name) in enumerate(zip_longest(first, names, fillvalue=""))
        if (not is_number(cell) and is_written_date(cell)) or (key(name) in ("date", "dates") and i < len(first))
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
