"""Rows of cells from delimited text, in whatever encoding and with whatever delimiter it was saved.

The delimiter is found here. clevercsv takes about 40 ms a file, where reading one asset's file takes 6 ms in all, and
csv.Sniffer fails on French's files and on very wide ones.
"""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from charset_normalizer import from_bytes

from igf.errors import DataError, some
from igf.reading.options import option

Row = tuple[int, list[str]]  # the number of the row in the file, and its cells

_UNICODE = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32"]
#: The code pages that spreadsheets save in. A few names cannot tell them apart, so only the Western one is ever taken.
_CODE_PAGES = "cp874 cp932 cp949 cp1250 cp1251 cp1252 cp1253 cp1254 cp1255 cp1256 big5 gb18030".split()
#: How JSON, XML and a web page start.
_MARKUP = re.compile(r'\s*(\{\s*"|\[\s*[\[{]|<(\?xml|!doctype|html|table))', re.IGNORECASE)
_NOT_READ = (
    "it is none of the kinds that igf reads: delimited text, a workbook, Parquet, Feather, Stata, MATLAB 4 to 7 or "
    "NumPy. Save it as one of those, such as CSV, from the program that wrote it."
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
        sample = "".join(islice(filter(str.strip, _lines(content, encoding)), _SAMPLE_LINES))
    except LookupError:
        raise DataError(f"there is no encoding {encoding!r}; try {option('encoding', 'cp1252')}.") from None
    if "\0" in sample or _MARKUP.match(sample):
        raise DataError(_NOT_READ)
    return Text(content, codecs.lookup(encoding).name, _delimiter(sample))


def _encoding(content: bytes, notes: list[str]) -> str:
    if match := from_bytes(content, cp_isolation=_UNICODE, preemptive_behaviour=False).best():
        return match.encoding
    if b"\0" in content:
        raise DataError(_NOT_READ)
    # Only these lines show the code page, and the rows of numbers would drown them.
    names = b"\n".join(line for line in content.splitlines() if not line.isascii())
    if from_bytes(names, cp_isolation=["cp1252"]):
        notes.append(f"not UTF-8, so read as Windows-1252; if names look wrong, use {option('encoding', 'NAME')}")
        return "cp1252"
    likely = [match.encoding for match in from_bytes(names, cp_isolation=_CODE_PAGES)] or _CODE_PAGES
    raise DataError(
        f"its text is neither Unicode nor Windows-1252, and may be {some(likely, len(likely))}. Save it as UTF-8, or "
        f"if it holds prices name its encoding with {option('encoding', 'NAME')}."
    )


def _delimiter(sample: str) -> str:
    """The one that the file declares, or else the first that most lines have outside quotation marks."""
    if declared := re.match(r'"?sep=(.)"?[ \t]*(\r|\n|$)', sample):
        return declared[1]
    unquoted = re.sub(r'"[^"]*("|\Z)', "x", sample).strip("\r\n")
    lines = re.split(r"\r\n?|\n", unquoted)
    for delimiter in DELIMITERS:
        inner = [line.strip() for line in lines] if delimiter.isspace() else lines
        if sum(delimiter in line for line in inner) > len(lines) / 2:
            return delimiter
    return ","


def _lines(content: bytes, encoding: str) -> Iterator[str]:
    try:
        for line in io.TextIOWrapper(io.BytesIO(content), encoding, newline=""):
            yield line.replace("\ufeff", "").replace("\x1a", "")
    except UnicodeError:
        raise DataError(f"it is not {encoding} text; name its encoding with {option('encoding', 'NAME')}.") from None


def _holds_rows(cell: str, delimiter: str) -> bool:
    """A quoted cell may have many lines, but not lines that are split like the table's. Prose has ", " before words."""
    lines = cell.splitlines()
    mark = re.escape(delimiter)
    split = re.compile(rf"{mark}(\S|\s*[-+.\d]*\s*({mark}|$))")
    return len(lines) > 1 and sum(bool(split.search(line)) for line in lines) > len(lines) / 2


def _rows(lines: Iterator[str], delimiter: str) -> Iterator[Row]:
    number = 1
    has_ended = False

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
