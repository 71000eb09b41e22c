"""Who was in the S&P 500 on a given day, and five years of prices of those who were, delisted since or not.

members.csv pins the files as snapshot.csv does: the dates of membership first, then a file of prices for each symbol.
"""

from pathlib import Path

import pandas as pd

from igf.errors import FormatError
from igf.output.files import StrPath
from igf.sources.snapshot import Pinned, pinned_in

MANIFEST = Path(__file__).with_suffix(".csv")

#: The table of members takes a change of symbol for one firm leaving and another joining. These are the earlier symbols
#: of the firms in the paper's panel: the table hands over on one day, or the two price sources have the same returns.
FORMER_SYMBOLS = {
    "BALL": ["BLL"],
    "BBWI": ["LB"],
    "BKR": ["BHGE"],
    "CTRA": ["COG"],
    "DD": ["DWDP"],
    "ELV": ["ANTM"],
    "GEN": ["NLOK", "SYMC"],
    "GL": ["TMK"],
    "J": ["JEC"],
    "LHX": ["HRS"],
    "LIN": ["PX"],
    "LUMN": ["CTL"],
    "PEAK": ["HCP"],
    "RTX": ["UTX"],
    "TFC": ["BBT"],
    "TT": ["IR"],
    "VTRS": ["MYL"],
    "WBD": ["DISCA"],
    "WTW": ["WLTW"],
}
#: These two files have their dates in another order and form, and go on for years after the symbol left the index.
_FAULTY = {"LIFE", "WLP"}


def member_files() -> list[Pinned]:
    return pinned_in(MANIFEST)


def read_members(files: list[Pinned], cache: StrPath) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The spells of membership (ticker, start_date, end_date), and the closes, days by symbols."""
    if gone := [file for file in files if not file.is_in(cache)]:
        raise FormatError(f"{gone[0].path(cache)} is gone or has changed. Add --forcerun members to fetch it again.")
    membership, *prices = files
    spells = pd.read_csv(membership.path(cache), keep_default_na=False, na_values="", parse_dates=[1, 2])
    closes = {
        file.symbol: pd.read_csv(file.path(cache), index_col="date", parse_dates=True)["close"]
        for file in prices
        if file.symbol not in _FAULTY
    }
    return spells, pd.DataFrame(closes).sort_index()


def members_on(day: pd.Timestamp, spells: pd.DataFrame, symbols: pd.Index) -> pd.Index:
    """Those of `symbols`, in Yahoo's spelling, that were members on `day`. A spell ends before its `end_date`."""
    current = spells[(spells["start_date"] <= day) & ~(spells["end_date"] <= day)]
    tickers = set(current["ticker"].str.replace(".", "-"))
    return symbols[[not tickers.isdisjoint([symbol, *FORMER_SYMBOLS.get(symbol, [])]) for symbol in symbols]]
