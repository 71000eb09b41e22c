"""Files with a row for each symbol, such as a list of an index's members with their sectors."""

import zipfile
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np
import pandas as pd

from igf.errors import DataError
from igf.output.csv_tables import from_text
from igf.reading.cells.dates import read_stamp
from igf.reading.cells.numbers import is_number
from igf.reading.cells.vocabulary import SYMBOLS, key
from igf.reading.containers import limits
from igf.reading.containers.text import as_text
from igf.reading.containers.workbook import OLD_EXCEL, every_sheet

_LABELS = ("label", "group", "sector", "gicssector", "industry", "gicssubindustry", "category", "country", "region")


def read_groups(path: Path) -> pd.DataFrame:
    """The labels by symbol, with the main kind first.

    The columns are known by their names. Failing that, the symbols come first and the main labels last.
    """
    try:
        limits.unpacked_size(path)
        content = path.read_bytes()
        is_workbook = content.startswith((limits.ZIP, OLD_EXCEL))
        found = _sheet_of_labels(content) if is_workbook else (cells for _, cells in as_text(content, None, []).rows())
        rows = [[cell.strip() for cell in cells] for cells in found if len(cells) > 1]
    except DataError as error:
        raise DataError(f"{path}: {error}") from None
    if not rows:
        raise DataError(f"{path}: it needs two columns, a symbol and its label.")
    names = [key(cell) for cell in rows[0]]
    symbol = next((names.index(name) for name in SYMBOLS if name in names), 0)
    label = next((names.index(name) for name in _LABELS if name in names), len(names) - 1)
    table = pd.DataFrame(rows).fillna("")
    # A column of names, dates or numbers says little of any one factor.
    others = [i for i in table if i not in (symbol, label) and table[i].nunique() < len(table) / 2]
    return table[[label, *others]].set_axis(table[symbol])


def every_table(path: Path) -> tuple[list[pd.DataFrame], str]:
    """The cells of a text file, or of each sheet of a workbook, without empty rows; and the text's delimiter."""
    try:
        limits.unpacked_size(path)
        content = path.read_bytes()
        text = None if content.startswith((limits.ZIP, OLD_EXCEL)) else as_text(content, None, [])
        sheets = [(cells for _, cells in text.rows())] if text else every_sheet(content)
        rows = [[[from_text(cell.strip()) for cell in cells] for cells in sheet if any(cells)] for sheet in sheets]
    except (DataError, zipfile.BadZipFile) as error:
        raise DataError(f"{path}: {error}") from None
    return [pd.DataFrame(sheet, dtype=object).fillna("") for sheet in rows if sheet], text.delimiter if text else ""


def read_loadings(path: Path) -> pd.DataFrame:
    """What `igf explain --loadings` wrote."""
    table = next(iter(every_table(path)[0]), pd.DataFrame([["", ""]]))
    return pd.DataFrame(table.iloc[1:, 1:].to_numpy(), table.iloc[1:, 0], table.iloc[0, 1:])


def places_among(symbols: pd.Index, assets: pd.Index) -> np.ndarray:
    """Each symbol's place among the `assets`, or −1. It may be spelt otherwise, if that fits only one of them."""
    spellings = Counter(map(ticker, assets))
    loosely = {ticker(asset): place for place, asset in enumerate(assets) if spellings[ticker(asset)] == 1}
    exactly = {str(asset): place for place, asset in enumerate(assets)}
    return np.array([exactly.get(str(symbol), loosely.get(ticker(symbol), -1)) for symbol in symbols], int)


def _sheet_of_labels(content: bytes) -> Iterator[list[str]]:
    """The sheet whose header names symbols and labels, or else the one with the most words."""

    def likeness(rows: Iterator[list[str]]) -> tuple[bool, float]:
        head = [cells for cells in islice(rows, 20) if sum(map(bool, cells)) > 1]
        names = {key(cell) for cells in head[:1] for cell in cells}
        is_word = [not (is_number(cell) or read_stamp(cell)) for cells in head for cell in cells if cell]
        return bool(names & set(SYMBOLS) and names & set(_LABELS)), sum(is_word) / max(len(is_word), 1)

    marks = list(map(likeness, every_sheet(content)))
    return next(islice(every_sheet(content), marks.index(max(marks)), None))


def ticker(symbol: object) -> str:
    """One spelling for each share, so that lists can be matched: BRK.B, brk/b and BRK-B all give BRK-B."""
    return str(symbol).strip().upper().replace(".", "-").replace("/", "-")
