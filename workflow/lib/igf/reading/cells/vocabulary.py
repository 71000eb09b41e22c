"""The words that vendors put above their columns."""

import re
from functools import lru_cache

#: In order of preference.
ADJUSTED = (
    *"adjclose adjustedclose adjusted closeadj closeadjusted adjprice adjustedprice".split(),
    "totreturnindexgrossdvds",
)
CLOSES = (
    *"close closelast closeprice closingprice last lastprice pxlast price prc dlyprc mthprc prccd prccm value".split(),
    *"último ultimo cierre fechamento chiusura clôture dernier schluss schlusskurs zuletzt zamkniecie".split(),
    *"zamknięcie ostatnio slot 收盘 收盘价 終値 종가 закрытие цена".split(),
)
#: These may be an asset's name too.
AMBIGUOUS = ("value", "slot")
#: CRSP's, in its older layout and its newer one.
TOTAL_RETURNS = ("ret", "dlyret", "mthret")
RETURNS = ("return", "returns", *TOTAL_RETURNS, "logreturn", "logreturns", "logret", "value")
#: A PERMNO stays with its share, while a ticker may pass to another firm.
SYMBOLS = ("permno", "symbol", "ticker", "tic", "ric", "isin", "code", "asset", "stock", "security", "id", "name")
DATES = (
    *"date datetime timestamp tradedate datadate sasdate dlycaldt mthcaldt caldt datum fecha day time month".split(),
    "dates",
    "yyyymm",
    "yyyymmdd",
)
OTHER_FIELDS = frozenset(
    "open high low volume vol change changepercent dividends dividend stocksplits splits capitalgains openint "
    "adjopen adjhigh adjlow adjvolume exdividend splitratio vwap turnover per time currency repaired "
    "pxopen pxhigh pxlow pxvolume apertura abertura ouverture eröffnung otwarcie 开盘 开盘价 始値 "
    "pxbid pxask pxmid peratio curmktcap erster hoch tief stücke volumen umsatz máximo mínimo "
    "máxima mínima massimo minimo 最高 最低 成交量 高値 安値 出来高".split()
)
FIELDS = frozenset({*ADJUSTED, *CLOSES, *RETURNS, *OTHER_FIELDS})
#: Names of a column that only numbers the rows.
COUNTERS = frozenset({"", "unnamed0", "index", "row", "obs", "observation", "no", "n", "t", "id", "period", *DATES})


@lru_cache(maxsize=4096)
def key(name: str) -> str:
    """A column's name without case, spaces or punctuation: ``Adj. Close*`` becomes ``adjclose``."""
    return re.sub(r"[\W_]+", "", re.sub(r"(?<=\w) *\((\W|[A-Z]{3})\)$", "", name).lower())


def place_of(wanted: str, names: list[str]) -> int | None:
    """The column that a user means by its name or, failing that, by its number from 1."""
    keys = [key(name) for name in names]
    wanted = key(str(wanted))
    if wanted in keys:
        return keys.index(wanted)
    number = wanted.removeprefix("column")
    return int(number) - 1 if number.isdecimal() and 0 < int(number) <= len(names) else None
