"""Rows of cells from a workbook: xlsx, xlsb, xls or ods. A formula gives the value that was saved with it, if any."""

import io
from collections.abc import Iterator
from itertools import islice
from typing import Any

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from igf.errors import DataError, some
from igf.reading.containers.limits import check_cells
from igf.reading.containers.text import Row
from igf.reading.options import option

OLD_EXCEL = b"\xd0\xcf\x11\xe0"


class Workbook:
    def __init__(self, content: bytes) -> None:
        try:
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        except PasswordError:
            raise DataError("it is an encrypted workbook. Save it without a password, or as CSV.") from None
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self.titles = [sheet.name for sheet in sheets]
        self.shown_titles = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
        self._loaded: dict[str, CalamineSheet] = {}

    def rows(self, title: str) -> Iterator[Row]:
        """Each row ends at its last cell that is not empty."""
        if title not in self._loaded:
            try:
                self._loaded[title] = self._book.get_sheet_by_name(title, load_merged_cells=False)
            except CalamineError as error:  # such as its own limit, of 100 million cells
                raise DataError(
                    f"its sheet {title!r} is damaged or passes the limit on size ({error}). Delete any stray cells "
                    "far from the table, and save it again."
                ) from None
        sheet = self._loaded[title]
        check_cells(sheet.total_height, sheet.total_width)
        for number, values in enumerate(sheet.to_python(skip_empty_area=False), 1):
            while values and values[-1] == "":
                values.pop()
            yield number, list(map(as_cell, values))

    def title_of_table(self, wanted: str | None, notes: list[str]) -> str:
        """That of the `wanted` sheet, or else of the only one that holds a table."""
        if wanted in self.titles:
            fitting = [wanted]
        elif wanted:
            fitting = [title for title in self.titles if title.strip().casefold() == wanted.strip().casefold()]
        elif len(self.titles) > 1:
            fitting = list(filter(self._has_table, self.titles)) or self.titles[:1]
        else:
            fitting = self.titles
        if len(fitting) != 1:
            absent = f"it has no sheet {wanted!r}, only" if wanted else "it has the sheets"
            raise DataError(f"{absent} {some(self.titles)}; choose one with {option('sheet', 'NAME')}.")
        if len(self.titles) > 1:
            notes.append(f"read the sheet {fitting[0]!r}")
        return fitting[0]

    def _has_table(self, title: str) -> bool:
        full_rows = [cells for _, cells in islice(self.rows(title), 200) if len(cells) - cells.count("") > 1]
        return len(full_rows) >= 10


def as_cell(value: Any) -> str:
    """A true number is written with an exponent, which no decimal convention can misread."""
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else f"{value:.16e}"
    return "" if value is None else str(value)
