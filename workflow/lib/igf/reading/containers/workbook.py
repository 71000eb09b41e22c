"""Rows of cells from an Excel workbook, new or old."""

import io
import struct
import warnings
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice
from typing import Any

from igf.errors import DataError, some
from igf.reading.containers.text import Row
from igf.reading.options import option

OLD_EXCEL = b"\xd0\xcf\x11\xe0"
UNCALCULATED = "#UNCALCULATED"
#: By title, a function that gives a sheet's rows of values.
Sheets = dict[str, Callable[[], Iterator[Sequence[Any]]]]


def workbook_rows(content: bytes, name: str | None, notes: list[str]) -> Iterator[Row]:
    """The rows of the named sheet, or of the only one that holds a table."""
    sheets = _old_sheets(content) if content.startswith(OLD_EXCEL) else _new_sheets(content)
    if name:
        fitting = [name] if name in sheets else [t for t in sheets if t.strip().casefold() == name.strip().casefold()]
    else:
        fitting = [title for title in sheets if len(sheets) > 1 and _has_table(sheets[title]())] or list(sheets)[:1]
    if len(fitting) != 1:
        absent = f"it has no sheet {name!r}, only" if name else "it has the sheets"
        raise DataError(f"{absent} {some(sheets)}; choose one with {option('sheet', 'NAME')}.")
    if len(sheets) > 1:
        notes.append(f"read the sheet {fitting[0]!r}")
    for number, values in enumerate(sheets[fitting[0]](), 1):
        yield number, [as_cell(value) for value in values]


def shown_sheets(content: bytes) -> dict[str, list[list[str]]]:
    """The cells of each sheet that is not hidden. A formula that has no value yet is UNCALCULATED."""
    if content.startswith(OLD_EXCEL):
        return {
            title: [list(map(as_cell, row)) for row in rows()] for title, rows in _old_sheets(content, False).items()
        }
    values, formulas = (_new_sheets(content, False, calculated) for calculated in (True, False))
    return {
        title: [
            [
                UNCALCULATED if value is None and formula else as_cell(value)
                for value, formula in zip(*pair, strict=True)
            ]
            for pair in zip(values[title](), formulas[title](), strict=True)
        ]
        for title in values
    }


def _new_sheets(content: bytes, hidden: bool = True, calculated: bool = True) -> Sheets:
    import openpyxl

    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which we do not read
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=calculated)
    except (KeyError, OSError, ValueError, SyntaxError):
        raise DataError("it is a zip file but not an xlsx workbook. Unpack it and give the file inside.") from None
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs record a wrong size
    sheets = [sheet for sheet in book.worksheets if hidden or sheet.sheet_state == "visible"]
    return {sheet.title: partial(sheet.iter_rows, values_only=True) for sheet in sheets}


def _old_sheets(content: bytes, hidden: bool = True) -> Sheets:
    import xlrd

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 2e6:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        return None if cell.ctype in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_ERROR) else cell.value

    def rows(sheet: Any) -> Iterator[Sequence[Any]]:
        return ([value(cell) for cell in row] for row in sheet.get_rows())

    try:
        book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), ragged_rows=True)
    except (xlrd.XLRDError, xlrd.compdoc.CompDocError, struct.error, IndexError, ValueError, AssertionError):
        raise DataError("it is an encrypted or damaged Excel file. Save it as plain xlsx or CSV.") from None
    return {sheet.name: partial(rows, sheet) for sheet in book.sheets() if hidden or not sheet.visibility}


def _has_table(rows: Iterator[Sequence[Any]]) -> bool:
    return sum(sum(value is not None for value in row) > 1 for row in islice(rows, 200)) >= 10


def as_cell(value: Any) -> str:
    """A true number is written with an exponent, which no decimal convention can misread."""
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else f"{value:.16e}"
    return "" if value is None else str(value)
