"""Rows of cells from delimited text, in whatever encoding and with whatever delimiter it was saved."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from igf.errors import DataError
from igf.reading.options import option

Row = tuple[int, list[str]]  # the number of the row in the file, and its cells

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
#: The comma comes late because it also occurs inside numbers, where the others do not.
DELIMITERS = "\t;|, "
_SAMPLE_LINES = 200


@dataclass(frozen=True)
class Text:
    content: bytes
    encoding: str
    delimiter: str

    def rows(self) -> Iterator[Row]:
        return _rows(_lines(self.content, self.encoding), self.delimiter)


def as_text(content: bytes, encoding: str | None, notes: list[str]) -> Text:
    encoding = encoding or _encoding(content, notes)
    try:
        sample = list(islice(filter(str.strip, _lines(content, encoding)), _SAMPLE_LINES))
    except LookupError:
        raise DataError(f"there is no encoding {encoding!r}; try {option('encoding', 'cp1252')}.") from None
    if any("\0" in line for line in sample):
        raise DataError("it is not text. Save it as CSV, TSV, xlsx or Parquet.")
    if sample and (declared := re.fullmatch(r'"?sep=(.)"?\s*', sample[0])):
        delimiter = declared[1]
    else:
        unquoted = re.split(r"\r\n?|\n", re.sub(r'"[^"]*("|\Z)', "x", "".join(sample)).strip("\r\n"))
        delimiter = next((candidate for candidate in DELIMITERS if _splits(unquoted, candidate)), ",")
    return Text(content, encoding, delimiter)


def _encoding(content: bytes, notes: list[str]) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:4000]
    for zeros, encoding in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        if zeros.count(0) > len(start) / 4:
            return encoding
    if not content.isascii():
        try:
            content.decode()
        except UnicodeDecodeError:
            notes.append(f"not UTF-8, so read as Windows-1252; if names look wrong, use {option('encoding', 'NAME')}")
            return "cp1252"
    return "utf-8"


def _lines(content: bytes, encoding: str) -> Iterator[str]:
    try:
        for line in io.TextIOWrapper(io.BytesIO(content), encoding, newline=""):
            yield line.replace("\ufeff", "").replace("\x1a", "")
    except UnicodeError:
        raise DataError(f"it is not {encoding} text; name its encoding with {option('encoding', 'NAME')}.") from None


def _splits(unquoted: list[str], delimiter: str) -> bool:
    inner = [line.strip() if delimiter.isspace() and delimiter not in line.strip() else line for line in unquoted]
    return sum(delimiter in line for line in inner) > len(unquoted) / 2


def _holds_rows(cell: str, delimiter: str) -> bool:
    """A quoted cell may have many lines, but not lines that are split like the table's. Prose has ", " before words."""
    lines, mark = cell.splitlines(), re.escape(delimiter)
    split = re.compile(rf"{mark}(\S|\s*[-+.\d]*\s*({mark}|$))")
    return len(lines) > 1 and sum(bool(split.search(line)) for line in lines) > len(lines) / 2


def _rows(lines: Iterator[str], delimiter: str) -> Iterator[Row]:
    number, has_ended = 1, False

    def until_the_end() -> Iterator[str]:
        nonlocal has_ended
        yield from lines
        has_ended = True

    reader = csv.reader(until_the_end(), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            # The file ends within a row only if a quotation mark was left open.
            is_long = reader.line_num - number > (0 if has_ended else 3)
            if is_long and any(_holds_rows(cell, delimiter) for cell in cells):
                raise csv.Error("a quotation mark is not closed")
            yield number, cells
            number = reader.line_num + 1
    except csv.Error as error:
        raise DataError(f"row {number} is not valid CSV ({error}). Correct that row.") from None
