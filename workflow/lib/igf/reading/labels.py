"""Files of labels, such as a list of an index's members with their sectors, and files of loadings."""

from pathlib import Path

import pandas as pd

from igf.errors import DataError
from igf.reading.cells.dates import read_stamp
from igf.reading.cells.numbers import is_number
from igf.reading.cells.vocabulary import SYMBOLS, key
from igf.reading.containers.text import Row
from igf.reading.lists import sheets_in, symbol_column
from igf.reading.symbols import Symbols

_LABELS = ("label", "group", "sector", "gicssector", "industry", "gicssubindustry", "category", "country", "region")


def read_groups(path: Path, assets: pd.Index) -> pd.DataFrame:
    """The labels by symbol, with the main kind first. That is known by its name, or else is the last column."""
    symbols = Symbols(assets)
    sheets = [[row for row in sheet.rows if len(row[1]) > 1] for sheet in sheets_in(path, symbols)]
    if not (rows := max(sheets, key=lambda rows: _likeness(rows, symbols), default=[])):
        raise DataError(f"{path}: it needs two columns, a symbol and its label.")
    start = _header_of(rows)
    names = list(map(key, rows[start][1]))
    table = pd.DataFrame([cells for _, cells in rows[start:]]).fillna("")
    symbol, n_assets = symbol_column(rows[start:], symbols)
    symbol = symbol if n_assets > 1 else next((names.index(name) for name in SYMBOLS if name in names), 0)
    filled = [i for i in table if i != symbol and (table[i][:2] != "").any()] or [1]
    label = next((names.index(name) for name in _LABELS if name in names), filled[-1])
    # A column of names, dates or numbers says little of any one factor.
    others = [i for i in filled if i != label and table[i].nunique() < len(table) / 2]
    places = symbols.places(table[symbol])
    return table[[label, *others]].set_axis(table[symbol].where(places < 0, assets[places].map(str)))


def _header_of(rows: list[Row]) -> int:
    """The first of the top rows that names the symbols, or else the first with two cells."""
    full = [index for index, (_, cells) in enumerate(rows[:20]) if sum(map(bool, cells)) > 1]
    named = [index for index in full if {*map(key, rows[index][1])} & {*SYMBOLS}]
    return (named or full or [0])[0]


def _likeness(rows: list[Row], symbols: Symbols) -> tuple[bool, bool, float]:
    """A sheet of labels has a column of assets, and a header that names symbols and labels, or else the most words."""
    names = set(map(key, rows[_header_of(rows)][1])) if rows else set()
    is_word = [not (is_number(cell) or read_stamp(cell)) for _, cells in rows[:20] for cell in cells if cell]
    is_named = bool(names & set(SYMBOLS) and names & set(_LABELS))
    return symbol_column(rows[:200], symbols)[1] > 1, is_named, sum(is_word) / max(len(is_word), 1)


def read_loadings(path: Path, assets: pd.Index) -> pd.DataFrame:
    """What `igf explain --loadings` wrote."""
    rows = [cells for sheet in sheets_in(path, Symbols(assets))[:1] for _, cells in sheet.rows]
    table = pd.DataFrame(rows or [["", ""]], dtype=object).fillna("")
    return pd.DataFrame(table.iloc[1:, 1:].to_numpy(), table.iloc[1:, 0], table.iloc[0, 1:])
