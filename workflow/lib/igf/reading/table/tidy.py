"""The body of a tidy text file, parsed by Arrow. At the first sign of anything else, the careful path takes over."""

import re
from contextlib import suppress
from itertools import islice

import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from igf.reading.cells.dates import plain_moments, read_stamp
from igf.reading.cells.numbers import MISSING, PLAIN
from igf.reading.cells.vocabulary import SYMBOLS, key, place_of
from igf.reading.containers.limits import check_cells
from igf.reading.containers.text import Row, Text
from igf.reading.options import ReadOptions
from igf.reading.table.bounds import DATE_LIKE

_NULLS = sorted({spelling for word in MISSING for spelling in (word, word.upper(), word.title())} | {"NaN"})
_SAMPLE_ROWS = 5


def tidy_columns(
    text: Text, sample: list[Row], names: list[str], date_column: int, options: ReadOptions
) -> list[pa.Array] | None:
    """Every row from the first of `sample` on, as columns; None unless each line is one whole row of data."""
    content = text.content
    if not text.encoding.startswith("utf-8") or text.delimiter == " " or not text.delimiter.isascii():
        return None
    line_ends = [match.end() for match in islice(re.finditer(rb"\r\n?|\n", content), sample[0][0] - 1)]
    start, end = line_ends[-1] if line_ends else 0, len(content)
    while content[end - 1] in b"\r\n":
        end -= 1
    # Python's parser skips these, and Arrow's does not.
    has_inner_mark = not content.isascii() and content.find("\ufeff".encode(), 1) > 0
    if has_inner_mark or b"\x1a" in content or (b'"' in content and b' "' in content):
        return None
    n_rows = content.count(b"\n", start, end) + 1
    check_cells(n_rows, len(names))

    body = pa.py_buffer(content).slice(start, end - start)
    numeric = _numeric_places(sample[:_SAMPLE_ROWS], names, text.delimiter, options) - {date_column}
    attempts = [numeric, set()] if numeric else [numeric]  # a cell that is no plain number makes every column text
    for floats in attempts:
        with suppress(pa.ArrowInvalid):
            columns = _parse(body, text.delimiter, len(names), floats)
            return columns if len(columns[0]) == n_rows and _are_dates(columns[date_column]) else None
    return None


def _numeric_places(sample: list[Row], names: list[str], delimiter: str, options: ReadOptions) -> set[int]:
    """The columns that start with decimal points or gaps. Whole numbers may be codes, whose zeros must stay."""
    if delimiter == ";" or options.decimal == "," or options.missing:
        return set()
    symbols = place_of(options.symbol_column, names) if options.symbol_column else None
    places = set()
    for place, cells in enumerate(zip(*(cells for _, cells in sample), strict=False)):
        filled = [cell for cell in cells if cell]
        is_numeric = all(map(PLAIN.fullmatch, filled)) and (not filled or not all(map(str.isdigit, filled)))
        if is_numeric and place != symbols and place < len(names) and key(names[place]) not in SYMBOLS:
            places.add(place)
    return places


def _parse(body: pa.Buffer, delimiter: str, width: int, floats: set[int]) -> list[pa.Array]:
    types = {str(place): pa.float64() if place in floats else pa.large_string() for place in range(width)}
    table = csv.read_csv(
        body,
        csv.ReadOptions(column_names=list(types), block_size=1 << 22, use_threads=len(body) > 1 << 22),
        csv.ParseOptions(delimiter=delimiter),
        csv.ConvertOptions(column_types=types, null_values=_NULLS),
    )
    columns = [column.combine_chunks() for column in table.columns]
    return [column if place in floats else pc.utf8_trim_whitespace(column) for place, column in enumerate(columns)]


def _are_dates(column: pa.Array) -> bool:
    if plain_moments(column) is not None:
        return True
    distinct = column.unique()
    others = distinct.filter(pc.invert(pc.match_substring_regex(distinct, f"^{DATE_LIKE}$")))
    return all(read_stamp(cell, numeric=True) for cell in others.to_pylist())
