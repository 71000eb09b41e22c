"""The cleaned panel of returns that the empirical rules share, and its file."""

import numpy as np
import pandas as pd

from igf.errors import DataError, FormatError, OptionError
from igf.output.files import replacing
from igf.paper.common.settings import REGIONS, Settings, yahoo_dates
from igf.reading.options import ReadOptions
from igf.reading.reader import read
from igf.returns.cleaning import REPORT_COLUMNS, Cleaned, clean, clean_returns, summarise
from igf.sources.cache import PriceCache
from igf.sources.french import regional_portfolios
from igf.sources.snapshot import FTSE, obtain, snapshot_prices, sp500_files

FORMAT_VERSION = 1


def build_panel(manifest: Settings, settings: Settings, cache_root: str) -> Cleaned:
    """Read and clean the prices that `manifest` describes. The archive has none, and gives an empty panel."""
    cleaning = settings["cleaning"]
    dates = settings["dates"]
    if manifest["kind"] == "archive":
        return Cleaned(pd.DataFrame(), pd.DataFrame(columns=REPORT_COLUMNS))
    notes: list[str] = []
    if manifest["kind"] in ("yahoo", "snapshot"):
        if cleaning["price_column"].lower() not in ("auto", "close", "adj close"):
            raise OptionError("With Yahoo's prices or the snapshot, cleaning.price_column must be auto or close.")
        adjusted = cleaning["price_column"].lower() != "close"
        period = yahoo_dates(dates)
        if manifest["kind"] == "yahoo":
            prices = PriceCache(cache_root, **period).prices(manifest["symbols"], adjusted=adjusted)
        else:
            prices = snapshot_prices(sp500_files(), cache_root, **period, adjusted=adjusted)
    else:
        column = None if cleaning["price_column"] == "auto" else cleaning["price_column"]
        reading = read(settings["prices"], ReadOptions(price_column=column, **settings["reading"]), **dates)
        prices = reading.table
        notes = [*reading.notes, *(f"used the column {c}" for c in reading.price_columns)]
        if not isinstance(prices.index, pd.DatetimeIndex):
            raise DataError(f"{settings['prices']}: no column holds dates. Name it with reading.date_column.")
    cleaned = clean(prices, max_missing=cleaning["max_missing"])
    if cleaned.returns.shape[1] < 10:
        raise DataError(
            f"Only {cleaned.returns.shape[1]} assets are left after cleaning, and Onatski's test needs 10. "
            "Add assets, narrow the dates or raise cleaning.max_missing."
        )
    gone = [
        (record["symbol"], "dropped", "delisted", 0, "", "Yahoo has no prices for the period")
        for record in manifest.get("symbols", ())
        if record["fate"] == "delisted"
    ]
    remarks = [("", "noted", "reading", 0, "", note) for note in notes]
    report = pd.DataFrame([*gone, *remarks, *cleaned.report.itertuples(index=False)], columns=REPORT_COLUMNS)
    return Cleaned(cleaned.returns, report)


def other_panel(market: Settings, settings: Settings, cache_root: str) -> tuple[pd.DataFrame, list[str]]:
    """The log returns of one of `other_markets`, empty if there is none, and what reading and cleaning them took."""
    are_returns = market["returns"]
    mirror = settings["snapshot"]["mirror"]
    if market["path"]:
        reading = read(market["path"], ReadOptions(returns=are_returns, **settings["reading"]))
        table = reading.table
        notes = reading.notes
    elif market["pinned"] == REGIONS:
        table = regional_portfolios(mirror, cache_root)
        notes = []
        are_returns = True
    elif market["pinned"] == "snapshot":
        obtain([FTSE], mirror, cache_root)
        table = read(FTSE.path(cache_root), ReadOptions()).table
        notes = []
    else:
        return pd.DataFrame(), []
    if not isinstance(table.index, pd.DatetimeIndex):
        raise DataError(f"{market['path']}: no column holds dates. Name it with reading.date_column.")
    max_missing = settings["cleaning"]["max_missing"] if market["max_missing"] is None else market["max_missing"]
    if not are_returns:
        cleaned = clean(table, max_missing=max_missing)
    elif (table <= -1).any(axis=None):
        raise DataError(f"{market['path']}: it has returns of -1 or less. Give them as fractions, not percent.")
    else:
        cleaned = clean_returns(np.log1p(table), max_missing=max_missing, fill=True)
    return cleaned.returns, [*notes, *summarise(cleaned.report)]


def save_returns(path: str, returns: pd.DataFrame) -> None:
    stamped = returns.copy()
    stamped.attrs = {"format_version": FORMAT_VERSION}
    with replacing(path) as temporary:
        stamped.to_parquet(temporary)


def load_returns(path: str) -> pd.DataFrame:
    """The panel; empty when the run has no raw prices."""
    returns = pd.read_parquet(path)
    if returns.attrs.pop("format_version", None) != FORMAT_VERSION:
        raise FormatError(f"{path} is in a format this release does not know; delete it and rerun.")
    return returns
