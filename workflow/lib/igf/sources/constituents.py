"""The members of the S&P 500 in December 2022, and what has become of their symbols.

constituents.csv has their symbols, in Yahoo's spelling, and their GICS sectors on 2022-12-24. Those are from the
repository datasets/s-and-p-500-companies at commit 2f8dc5e, which is in the public domain (ODC-PDDL 1.0).
"""

from pathlib import Path

import pandas as pd

from igf.errors import DataError
from igf.output.files import StrPath
from igf.reading.containers.text import as_text

SP500 = Path(__file__).with_suffix(".csv")

#: Later symbols of the same company, newest first; Yahoo moves the history to the new one.
#: FISV is absent because it became FI and then FISV again. WRK and AVB are absent because the
#: symbols that succeeded them carry the history of the other party to the merger.
RENAMED = {
    "ABC": ("COR",),
    "BK": ("BNY",),
    "CDAY": ("DAY",),
    "EQR": ("VMRK",),
    "FBHS": ("FBIN",),
    "FLT": ("CPAY",),
    "MMC": ("MRSH",),
    "PARA": ("SKYD", "PSKY"),
    "PEAK": ("DOC",),
    "PKI": ("RVTY",),
    "RE": ("EG",),
}
#: Members acquired, taken private or failed from 2023 to 2026, by public reports. Not checked against Yahoo.
DELISTED = [
    "ANSS",
    "ATVI",
    "AVB",
    "CDAY",
    "CMA",
    "CTLT",
    "CTRA",
    "DFS",
    "DISH",
    "EA",
    "FRC",
    "HES",
    "HOLX",
    "IPG",
    "JNPR",
    "K",
    "MRO",
    "PXD",
    "QRVO",
    "SBNY",
    "SEE",
    "SIVB",
    "WBA",
    "WBD",
    "WRK",
]
#: These now belong to another company, whose history Yahoo would serve without a word.
_REUSED = {"PARA"}
_SHARE_CLASSES = {"BRK.B": "BRK-B", "BF.B": "BF-B"}


def yahoo_spellings(symbol: str, *, as_in_2022: bool = True) -> tuple[str, ...]:
    """The symbols under which to ask Yahoo for a company, in order. Otherwise a symbol means what it does today."""
    later = RENAMED.get(symbol, ())
    if not as_in_2022:
        return (symbol, *later)
    return later if symbol in _REUSED else (*later, symbol)


def read_constituents(path: StrPath) -> pd.Series:
    """Sector by symbol, in Yahoo's spelling. The sector is empty if the file gives none."""
    try:
        table = pd.read_csv(path, dtype=str, keep_default_na=False, encoding_errors="replace")
    except (pd.errors.ParserError, pd.errors.EmptyDataError) as error:
        raise DataError(f"{path} is not a CSV table; save it as one, with a Symbol column.") from error
    table.columns = table.columns.str.strip().str.lower().str.removeprefix("gics ")
    if "symbol" not in table:
        raise DataError(f"{path} has no Symbol column; put that word above the symbols.")
    table["symbol"] = table["symbol"].str.strip().str.upper().replace(_SHARE_CLASSES)
    table = table[table["symbol"] != ""].drop_duplicates("symbol")
    if table.empty:
        raise DataError(f"{path} lists no symbols; give one a row.")
    return table.assign(sector=table.get("sector", "")).set_index("symbol")["sector"]


def read_symbols(path: StrPath) -> list[str]:
    """From a table with a Symbol or Ticker column, or from a bare list."""
    rows = [[cell.strip().upper() for cell in cells] for _, cells in as_text(Path(path).read_bytes(), None, []).rows()]
    rows = [cells for cells in rows if any(cells) and not cells[0].startswith("#")]
    column = next((rows[0].index(name) for name in ("SYMBOL", "TICKER") if rows and name in rows[0]), None)
    if column is None:
        symbols = [symbol for cells in rows for cell in cells for symbol in cell.split()]
    else:
        symbols = [cells[column] for cells in rows[1:] if column < len(cells)]
    return [_SHARE_CLASSES.get(symbol, symbol) for symbol in symbols if symbol]
