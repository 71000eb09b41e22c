"""CSV tables whose text a spreadsheet will not run as a formula."""

import re
from collections.abc import Iterable
from typing import Any

import pandas as pd

from igf.output.files import StrPath, write_text
from igf.output.text import one_line

_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@]")


def _as_text(cell: Any) -> Any:
    if not isinstance(cell, str):
        return cell
    text = one_line(cell)
    return f"'{text}" if _FORMULA.match(text) else text


def from_text(cell: str) -> str:
    """Without the apostrophe that `to_csv` gave it."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell[1:]) else cell


def to_csv(table: pd.DataFrame) -> str:
    """Render the columns, not the index. Text that starts like a formula gains a leading apostrophe.

    Control characters are spelt out.
    """
    safe = table.copy()
    for name in table.select_dtypes(exclude=["number", "bool", "datetime"]):
        safe[name] = table[name].astype(object).map(_as_text)
    return safe.rename(columns=_as_text).to_csv(index=False, float_format="%.10g", lineterminator="\n")


def write_table(path: StrPath, table: pd.DataFrame) -> None:
    write_text(path, to_csv(table))


def read_results(paths: Iterable[str]) -> dict[str, pd.DataFrame]:
    """Tables by their place under results/, such as ``empirical/counts``."""
    return {path.removeprefix("results/").removesuffix(".csv"): read_table(path) for path in paths}


def read_table(path: StrPath) -> pd.DataFrame:
    """Read a table of ours. Only an empty cell is missing, since NA is a ticker."""
    return pd.read_csv(path, keep_default_na=False, na_values=[""])
