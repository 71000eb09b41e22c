"""The cleaned panel of returns that the empirical rules share."""

import pandas as pd

from igf.cleaning import REPORT_COLUMNS, Cleaned, clean
from igf.errors import DataError, OptionError
from igf.reading.options import ReadOptions
from igf.reading.reader import read
from igf.replication.run.settings import Settings, yahoo_dates
from igf.sources.cache import PriceCache


def build_panel(manifest: Settings, settings: Settings, cache_root: str) -> Cleaned:
    """Read and clean the prices that `manifest` describes. The archive has none, and gives an empty panel."""
    cleaning, dates = settings["cleaning"], settings["dates"]
    if manifest["kind"] == "archive":
        return Cleaned(pd.DataFrame(), pd.DataFrame(columns=REPORT_COLUMNS))
    notes: list[str] = []
    if manifest["kind"] == "yahoo":
        if cleaning["price_column"].lower() not in ("auto", "close", "adj close"):
            raise OptionError("With Yahoo's prices, cleaning.price_column must be auto or close.")
        cache = PriceCache(cache_root, **yahoo_dates(dates))
        prices = cache.prices(manifest["symbols"], adjusted=cleaning["price_column"].lower() != "close")
    else:
        column = None if cleaning["price_column"] == "auto" else cleaning["price_column"]
        reading = read(settings["prices"], ReadOptions(price_column=column, **settings["reading"]), **dates)
        prices, notes = reading.table, [*reading.notes, *(f"used the column {c}" for c in reading.price_columns)]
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
