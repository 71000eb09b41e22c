"""The cleaned panel of returns that the empirical rules share, and its file."""

import numpy as np
import pandas as pd

from igf.errors import DataError, FormatError, OptionError
from igf.output.files import replacing
from igf.paper.common.settings import REGIONS, Settings, yahoo_dates
from igf.reading.options import ReadOptions
from igf.reading.reader import read
from igf.returns.cleaning import REPORT_COLUMNS, Cleaned, clean, clean_returns, summarise, unfilled
from igf.returns.plausibility import without_copies
from igf.sources.cache import PriceCache
from igf.sources.french import regional_portfolios
from igf.sources.snapshot import FTSE, obtain, snapshot_prices, sp500_files

FORMAT_VERSION = 1


def _own_prices(manifest: Settings, settings: Settings, cache_root: str) -> tuple[pd.DataFrame, list[str]]:
    """The prices that `manifest` describes, and what reading them took."""
    price_column = settings["cleaning"]["price_column"]
    if manifest["kind"] == "file":
        options = ReadOptions(price_column=None if price_column == "auto" else price_column, **settings["reading"])
        reading = read(settings["prices"], options, **settings["dates"])
        _require_dates(reading.table, settings["prices"])
        return reading.table, [*reading.notes, *(f"used the column {name}" for name in reading.price_columns)]
    if price_column.lower() not in ("auto", "close", "adj close"):
        raise OptionError("With Yahoo's prices or the snapshot, cleaning.price_column must be auto or close.")
    adjusted = price_column.lower() != "close"
    period = yahoo_dates(settings["dates"])
    if manifest["kind"] == "yahoo":
        return PriceCache(cache_root, **period).prices(manifest["symbols"], adjusted=adjusted), []
    return snapshot_prices(sp500_files(), cache_root, **period, adjusted=adjusted), []


def _require_dates(table: pd.DataFrame, path: str) -> None:
    if not isinstance(table.index, pd.DatetimeIndex):
        raise DataError(f"{path}: no column holds dates. Name it with reading.date_column.")


def build_panel(manifest: Settings, settings: Settings, cache_root: str) -> Cleaned:
    """The paper's cleaning of the run's prices. The archive has none, and gives an empty panel."""
    if manifest["kind"] == "archive":
        return Cleaned(pd.DataFrame(), pd.DataFrame(columns=REPORT_COLUMNS))
    prices, notes = _own_prices(manifest, settings, cache_root)
    cleaned = clean(prices, max_missing=settings["cleaning"]["max_missing"])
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


def own_with_gaps(manifest: Settings, settings: Settings, cache_root: str) -> pd.DataFrame:
    """The run's returns as `igf rolling` gives them to robust-igf, on the dates of `build_panel`."""
    if manifest["kind"] == "archive":
        return pd.DataFrame()
    prices, _ = _own_prices(manifest, settings, cache_root)
    return without_copies(unfilled(prices).returns)


def _other_table(market: Settings, settings: Settings, cache_root: str) -> tuple[pd.DataFrame, list[str]]:
    """The prices of one of `other_markets`, or its log returns if it has `returns`, and what reading them took."""
    mirror = settings["snapshot"]["mirror"]
    if market["path"]:
        reading = read(market["path"], ReadOptions(returns=market["returns"], **settings["reading"]))
        _require_dates(reading.table, market["path"])
        if not market["returns"]:
            return reading.table, reading.notes
        if (reading.table <= -1).any(axis=None):
            raise DataError(f"{market['path']}: it has returns of -1 or less. Give them as fractions, not percent.")
        return np.log1p(reading.table), reading.notes
    if market["pinned"] == REGIONS:
        return np.log1p(regional_portfolios(mirror, cache_root)), []
    if market["pinned"] == "snapshot":
        obtain([FTSE], mirror, cache_root)
        return read(FTSE.path(cache_root), ReadOptions()).table, []
    return pd.DataFrame(), []


def other_panel(market: Settings, settings: Settings, cache_root: str) -> tuple[pd.DataFrame, list[str]]:
    """The paper's cleaning of one of `other_markets`, empty if there is none, and what reading and cleaning took."""
    table, notes = _other_table(market, settings, cache_root)
    if table.empty:
        return table, []
    max_missing = settings["cleaning"]["max_missing"] if market["max_missing"] is None else market["max_missing"]
    if market["returns"]:
        cleaned = clean_returns(table, max_missing=max_missing, fill=True)
    else:
        cleaned = clean(table, max_missing=max_missing)
    return cleaned.returns, [*notes, *summarise(cleaned.report)]


def other_with_gaps(market: Settings, settings: Settings, cache_root: str) -> pd.DataFrame:
    table, _ = _other_table(market, settings, cache_root)
    if table.empty:
        return table
    cleaned = clean_returns(table, max_missing=1, fill=False) if market["returns"] else unfilled(table)
    return without_copies(cleaned.returns)


def refuse_short_market(market: Settings, settings: Settings, cache_root: str) -> None:
    """One whose windows are to be drawn."""
    n_returns = len(other_panel(market, settings, cache_root)[0])
    if n_returns < (length := settings["windows"]["length"]):
        raise DataError(
            f"The market {market['name']} has {n_returns} returns, fewer than one window of {length}. Give it a longer "
            f"history, or set windows.length for all markets: --config 'windows={{length: {n_returns // 2}}}'"
        )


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
