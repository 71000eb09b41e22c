"""The cleaned panel of returns that the empirical rules share, and its file."""

import numpy as np
import pandas as pd

from igf.errors import DataError, FormatError, OptionError
from igf.output.files import StrPath, replacing
from igf.paper.common.settings import REGIONS, Settings, yahoo_dates
from igf.reading.folders import Reading
from igf.reading.loading import load
from igf.reading.options import ReadOptions
from igf.returns.cleaning import REPORT_COLUMNS, Cleaned, Cleaning, summarise
from igf.sources.cache import PriceCache
from igf.sources.french import regional_portfolios
from igf.sources.snapshot import FTSE, obtain, snapshot_prices, sp500_files

FORMAT_VERSION = 1


def _the_papers(max_missing: float) -> Cleaning:
    return Cleaning(fill=True, max_missing=max_missing, keep_bad_prints=True)


def _from_file(path: StrPath, options: ReadOptions, cleaning: Cleaning, **dates: str) -> tuple[Cleaned, Reading]:
    loaded = load(path, options, cleaning, dates.get("start"), dates.get("end"), as_logs=True)
    if not isinstance(loaded.reading.table.index, pd.DatetimeIndex):
        raise DataError(f"{path}: no column holds dates. Name it with reading.date_column.")
    return loaded.cleaned, loaded.reading


def _own(manifest: Settings, settings: Settings, cache_root: str, cleaning: Cleaning) -> tuple[Cleaned, list[str]]:
    """The returns of the prices that `manifest` describes, and what reading them took."""
    price_column = settings["cleaning"]["price_column"]
    if manifest["kind"] == "file":
        options = ReadOptions(price_column=None if price_column == "auto" else price_column, **settings["reading"])
        cleaned, reading = _from_file(settings["prices"], options, cleaning, **settings["dates"])
        return cleaned, [*reading.notes, *(f"used the column {name}" for name in reading.price_columns)]
    if price_column.lower() not in ("auto", "close", "adj close"):
        raise OptionError("With Yahoo's prices or the snapshot, cleaning.price_column must be auto or close.")
    adjusted = price_column.lower() != "close"
    period = yahoo_dates(settings["dates"])
    if manifest["kind"] == "yahoo":
        prices = PriceCache(cache_root, **period).prices(manifest["symbols"], adjusted=adjusted)
    else:
        prices = snapshot_prices(sp500_files(), cache_root, **period, adjusted=adjusted)
    return cleaning.of_prices(prices), []


def build_panel(manifest: Settings, settings: Settings, cache_root: str) -> Cleaned:
    """The paper's cleaning of the run's prices. The archive has none, and gives an empty panel."""
    if manifest["kind"] == "archive":
        return Cleaned(pd.DataFrame(), pd.DataFrame(columns=REPORT_COLUMNS))
    cleaned, notes = _own(manifest, settings, cache_root, _the_papers(settings["cleaning"]["max_missing"]))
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
    """The run's returns as `log_returns` gives them."""
    if manifest["kind"] == "archive":
        return pd.DataFrame()
    return _own(manifest, settings, cache_root, Cleaning())[0].returns


def _other(market: Settings, settings: Settings, cache_root: str, cleaning: Cleaning) -> tuple[pd.DataFrame, list[str]]:
    """The log returns of one of `other_markets`, empty if there is none, and what reading and cleaning took."""
    mirror = settings["snapshot"]["mirror"]
    notes = []
    if market["path"]:
        options = ReadOptions(returns=market["returns"], **settings["reading"])
        cleaned, reading = _from_file(market["path"], options, cleaning)
        notes = reading.notes
    elif market["pinned"] == REGIONS:
        cleaned = cleaning.of_returns(np.log1p(regional_portfolios(mirror, cache_root)))
    elif market["pinned"] == "snapshot":
        obtain([FTSE], mirror, cache_root)
        cleaned, _ = _from_file(FTSE.path(cache_root), ReadOptions(), cleaning)
    else:
        return pd.DataFrame(), []
    return cleaned.returns, [*notes, *summarise(cleaned.report)]


def other_panel(market: Settings, settings: Settings, cache_root: str) -> tuple[pd.DataFrame, list[str]]:
    max_missing = settings["cleaning"]["max_missing"] if market["max_missing"] is None else market["max_missing"]
    return _other(market, settings, cache_root, _the_papers(max_missing))


def other_with_gaps(market: Settings, settings: Settings, cache_root: str) -> pd.DataFrame:
    return _other(market, settings, cache_root, Cleaning())[0]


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
