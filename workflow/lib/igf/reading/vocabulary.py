"""The words that vendors put above their columns."""

import re

#: In order of preference.
ADJUSTED = ("adjclose", "adjustedclose", "adjusted", "closeadj", "closeadjusted", "adjprice", "adjustedprice")
CLOSES = ("close", "closelast", "closeprice", "closingprice", "last", "lastprice", "pxlast", "price", "prc", "value")
RETURNS = ("return", "returns", "ret", "logreturn", "logreturns", "logret", "value")
SYMBOLS = ("symbol", "ticker", "tic", "permno", "ric", "isin", "code", "asset", "stock", "security", "id", "name")
DATES = ("date", "datetime", "timestamp", "tradedate", "datadate", "sasdate", "datum", "fecha", "day", "time", "month")
OTHER_FIELDS = frozenset(
    "open high low volume vol change changepercent dividends dividend stocksplits splits capitalgains openint "
    "adjopen adjhigh adjlow adjvolume exdividend splitratio vwap turnover per time currency repaired".split()
)
FIELDS = frozenset({*ADJUSTED, *CLOSES, *RETURNS, *OTHER_FIELDS})
#: Names of a column that only numbers the rows.
COUNTERS = frozenset({"", "unnamed0", "index", "row", "obs", "observation", "no", "n", "t", "id", "period", *DATES})


def key(name: str) -> str:
    """A column's name without case, spaces or punctuation: ``Adj. Close*`` becomes ``adjclose``."""
    return re.sub(r"[\W_]+", "", re.sub(r"(?<=\w) *\((\W|[A-Z]{3})\)$", "", name).lower())
