"""Numbers as people write them: currency signs, thousands separators, decimal commas, words for missing.

price-parser would read 0.123 as 123.
"""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from igf.errors import AmbiguityError, DataError, some
from igf.reading.options import ReadOptions, option

_WORDS = r"na n/a n.a. nan null none nil nat missing nd n/d <na> \n - -- --- – — . .. ... … ?"
_SPREADSHEET_ERRORS = "#n/a #na #nv #value! #div/0! #ref! #num! #null! #name?"
MISSING = frozenset(["", *_WORDS.split(), *_SPREADSHEET_ERRORS.split()])
#: French's, CRSP's and other sources' numbers for a missing value.
_CODES = (-99.99, -999.99, -999, -9999, -99999, -99, -88, -77, -66, -55, -44)
#: Bloomberg follows this with a reason, such as Invalid Security.
_ERROR = "#n/a "
PLAIN = re.compile(r"-?\d+(\.\d+)?(e[+-]?\d+)?", re.ASCII)
#: Pattern and replacement, applied in order to lower-case text. They suit both Python's re and Arrow's.
_TIDYING = (
    ("^'|(us|r|c|a|hk)?\\$|[€£¥₹₩]|^(usd|eur|gbp|chf|jpy)|(usd|eur|gbp|chf|jpy)$", ""),
    ("[−–]", "-"),
    ("[\u00a0\u202f\u2009’']", " "),
    (r"^ *\( *(.*?) *\) *$", r"-\1"),
    (r"^(\d[\d., ]*)-$", r"-\1"),
    (r"^ *([+-]?) *(.*?) *(%?)$", r"\1\2\3"),
)


def _pattern(point: str, group: str) -> str:
    grouped = rf"[1-9]\d{{0,2}}([{group} ]\d{{2,3}})*[{group} ]\d{{3}}"
    number = rf"(({grouped}|\d+)([{point}]\d*)?|[{point}]\d+)(e[+-]?\d+)?"
    return rf"^[+-]?({number}%?|inf|infinity|{_EXACT})$"


#: How workbook.py writes a true number; valid under either decimal mark.
_EXACT = r"\d\.\d{16}e[+-]\d+"
_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_ANY = re.compile("|".join(_PATTERNS.values()))


def is_missing(cell: str, options: ReadOptions) -> bool:
    return cell.lower() in MISSING or cell.lower() in options.missing or cell.lower().startswith(_ERROR)


def is_number(cell: str) -> bool:
    if len(cell) > 60:
        return False
    if PLAIN.fullmatch(cell):
        return True
    return bool(_ANY.match(_tidied(cell)))


def shown_decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark that some of these numbers need, if none needs the other."""
    fits = ({mark for mark, pattern in _PATTERNS.items() if re.match(pattern, cell)} for cell in map(_tidied, cells))
    needed = {marks.pop() for marks in fits if len(marks) == 1}
    return needed.pop() if len(needed) == 1 else None


def unusual_mark(delimiter: str) -> str:
    """The decimal mark that a file with this delimiter is not expected to have."""
    return "." if delimiter == ";" else ","


def may_hold_thousands(table: pd.DataFrame) -> bool:
    """Whether a column looks as 987 and 1.012 do if the separator of thousands is taken for the decimal mark."""
    values = table.to_numpy()
    has_both = (values >= 100).any(axis=0) & (values < 10).any(axis=0)
    return not (values >= 1000).any() and moves_a_thousandfold(table.loc[:, has_both])


def moves_a_thousandfold(table: pd.DataFrame) -> bool:
    steps = np.log10(table.where(table >= 1)).ffill().diff().abs()
    return bool((steps.round() == 3).any(axis=None))


def _tidied(cell: str) -> str:
    cell = cell.lower()
    for pattern, replacement in _TIDYING:
        cell = re.sub(pattern, replacement, cell)
    return cell


def present(column: pa.Array, options: ReadOptions) -> pa.Array:
    """The cells that are not missing."""
    if not pa.types.is_large_string(column.type):
        return column.filter(pc.invert(column.is_null(nan_is_null=True)))
    return _without_missing(column, options).drop_null()


def parse_numbers(
    columns: list[pa.Array], options: ReadOptions, delimiter: str, place: Callable[[int, int], str]
) -> NDArray[np.float64]:
    """An array of shape (rows, columns). `place(row, column)` says where a cell is, for messages."""
    n_rows = len(columns[0])
    values = np.empty((len(columns), n_rows))
    texts = [i for i, column in enumerate(columns) if pa.types.is_large_string(column.type)]
    for i in set(range(len(columns))) - set(texts):
        values[i] = columns[i].to_numpy(zero_copy_only=False)
    if options.decimal == "." or (options.decimal is None and delimiter != ";"):
        with suppress(pa.ArrowInvalid):  # unless all are plain numbers, all are parsed together below
            for i in texts:
                values[i] = _without_missing(columns[i], options).cast(pa.float64()).to_numpy(zero_copy_only=False)
            return values.T
    if texts:
        cells = pa.chunked_array([columns[i] for i in texts]).combine_chunks()

        def describe(index: int) -> str:
            return f"{place(index % n_rows, texts[index // n_rows])} holds {cells[index].as_py()[:40]!r}"

        # Arrow has read the other columns of a text file as numbers, so their decimal mark is a point.
        decimal = "." if delimiter and len(texts) < len(columns) else options.decimal
        parsed = _parse(_without_missing(cells, options), decimal, delimiter, describe)
        values[texts] = parsed.to_numpy(zero_copy_only=False).reshape(len(texts), n_rows)
    return values.T


def _without_missing(cells: pa.Array, options: ReadOptions) -> pa.Array:
    cells = pc.utf8_lower(cells)
    is_word = pc.is_in(cells, pa.array([*MISSING, *options.missing], pa.large_string()))
    return pc.if_else(pc.or_(is_word, pc.starts_with(cells, _ERROR)), None, cells)


def _parse(cells: pa.Array, decimal: str | None, delimiter: str, describe: Callable[[int], str]) -> pa.Array:
    for pattern, replacement in _TIDYING:
        cells = pc.replace_substring_regex(cells, pattern, replacement)
    cells = pc.if_else(pc.is_in(cells, pa.array(["", "-"], pa.large_string())), None, cells)  # as in "$ -"

    if _decimal_mark(cells, decimal, delimiter, describe) == ".":
        plain = pc.replace_substring_regex(cells, "[, %+]", "")
    else:
        plain = pc.replace_substring(pc.replace_substring_regex(cells, "[. %+]", ""), ",", ".")
        plain = pc.if_else(pc.match_substring_regex(cells, f"^-?{_EXACT}$"), cells, plain)
    return pc.divide(plain.cast(pa.float64()), pc.if_else(pc.ends_with(cells, "%"), 100.0, 1.0))


def _decimal_mark(cells: pa.Array, decimal: str | None, delimiter: str, describe: Callable[[int], str]) -> str:
    """The one mark under which every cell is a number."""
    fits = {mark: pc.match_substring_regex(cells, pattern).fill_null(True) for mark, pattern in _PATTERNS.items()}
    mark = decimal or max(fits, key=lambda candidate: fits[candidate].true_count)
    other = fits["," if mark == "." else "."]
    settle = option("decimal", "'.' or ','")
    if (index := pc.index(fits[mark], False).as_py()) >= 0:
        if other[index].as_py():
            raise DataError(f"{describe(index)}, but the decimal mark is {mark!r}. Correct it, or use {settle}.")
        raise DataError(
            f"{describe(index)}, which is not a number. Correct it, or if it means that the value is missing "
            f"use {option('missing', 'WORD')}."
        )
    if decimal or other.false_count:
        return mark

    # Both fit, as in 1,234. The delimiter settles it where it belongs to one convention.
    unusual = unusual_mark(delimiter)
    if (index := pc.index(pc.match_substring_regex(cells, rf"[{unusual}]\d{{3}}%?$"), True).as_py()) >= 0:
        raise AmbiguityError(
            f"{describe(index)}, which may have decimals or thousands. Name the decimal mark with {settle}."
        )
    return "," if unusual == "." else "."


def without_codes(table: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Numbers that stand for a missing value become NaN, unless their column's others show that they could be true."""
    values = table.to_numpy()
    if not (low := values <= max(_CODES)).any() or not (coded := low & np.isin(values, _CODES)).any():
        return table
    for column in np.flatnonzero(coded.any(axis=0)):
        own = values[:, column]
        rest = own[~coded[:, column] & ~np.isnan(own)]
        if (rest < 0).sum() > 0.01 * len(rest):
            is_far = np.abs(own) > np.where(own == np.round(own), 30, 3) * np.median(np.abs(rest))
            coded[:, column] &= is_far & (own < rest.min())
    if coded.any():
        found = some(f"{code:g}" for code in np.unique(values[coded]))
        notes.append(f"took {found} for missing, {coded.sum()} time(s), in {some(table.columns[coded.any(axis=0)], 3)}")
    return table.mask(coded)
