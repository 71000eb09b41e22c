"""A file that gives each symbol labels, such as a list of an index's members with their sectors."""

from pathlib import Path

import pandas as pd

from igf.errors import DataError
from igf.reading.cells.vocabulary import SYMBOLS, key
from igf.reading.containers import limits
from igf.reading.containers.text import as_text
from igf.reading.containers.workbook import OLD_EXCEL, workbook_rows

_LABELS = ("label", "group", "sector", "gicssector", "industry", "gicssubindustry", "category", "country", "region")


def read_groups(path: Path) -> pd.DataFrame:
    """The labels by symbol, with the main kind first.

    The columns are known by their names. Failing that, the symbols come first and the main labels last.
    """
    try:
        limits.unpacked_size(path)
        content = path.read_bytes()
        is_workbook = content.startswith((limits.ZIP, OLD_EXCEL))
        found = workbook_rows(content, None, []) if is_workbook else as_text(content, None, []).rows()
        rows = [[cell.strip() for cell in cells] for _, cells in found if len(cells) > 1]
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
