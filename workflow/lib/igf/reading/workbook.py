"""Rows of cells from an xlsx workbook."""

import io
import warnings
from collections.abc import Iterator
from itertools import islice
from typing import Any

import openpyxl

from igf.errors import DataError, some
from igf.reading.options import option
from igf.reading.text import Row


def workbook_rows(content: bytes, name: str | None, notes: list[str]) -> Iterator[Row]:
    """The rows of the named sheet, or of the only one that holds a table."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles, which we do not read
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    except (KeyError, OSError, ValueError, SyntaxError):
        raise DataError("it is a zip file but not an xlsx workbook. Unpack it and give the file inside.") from None
    sheets = {sheet.title: sheet for sheet in book.worksheets}
    for sheet in sheets.values():
        sheet.reset_dimensions()  # some programs record a wrong size
    fitting = [title for title in sheets if title == name] if name else [t for t in sheets if _has_table(sheets[t])]
    if not name and not fitting:
        fitting = list(sheets)[:1]
    if len(fitting) != 1:
        raise DataError(f"it has the sheets {some(sheets)}; choose one with {option('sheet', 'NAME')}.")
    if len(sheets) > 1:
        notes.append(f"read the sheet {fitting[0]!r}")
    for number, values in enumerate(sheets[fitting[0]].iter_rows(values_only=True), 1):
        yield number, [_text(value) for value in values]


def _has_table(sheet: Any) -> bool:
    rows = islice(sheet.iter_rows(values_only=True), 200)
    return sum(sum(value is not None for value in row) > 1 for row in rows) >= 10


def _text(value: Any) -> str:
    """A true number is written with an exponent, which no decimal convention can misread."""
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else f"{value:.16e}"
    return "" if value is None else str(value)
