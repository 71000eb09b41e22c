"""`read_prices` and `log_returns`."""

import warnings
from collections.abc import Sequence
from typing import Any

import pandas as pd

from igf.api.panel import as_frame
from igf.errors import CleaningWarning
from igf.output.files import StrPath
from igf.reading.frames import is_frame
from igf.reading.options import ReadOptions
from igf.reading.reader import read
from igf.returns.cleaning import clean, summarise, unfilled
from igf.returns.plausibility import heavy_filling, jumps, refuse_non_prices


def read_prices(
    path: StrPath,
    *,
    start: Any = None,
    end: Any = None,
    returns: bool = False,
    differences: bool = False,
    date_column: str | None = None,
    symbol_column: str | None = None,
    price_column: str | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    duplicates: str | None = None,
    missing: Sequence[str] = (),
    encoding: str | None = None,
    sheet: str | None = None,
    table: str | int | None = None,
    progress: bool = False,
) -> pd.DataFrame:
    """Read a file, or a folder of them, into a table of dates (oldest first) by assets.

    Nothing is cleaned: a missing price is NaN. With `returns`, the file holds returns. With `differences` it holds
    levels such as yields, and the result is their changes. The
    other options settle what a file leaves in doubt; docs/files.md describes them. The result's `attrs` give
    the `layout`, the `price_columns` used, and `notes` on what was skipped, which also come as a warning.
    """
    options = ReadOptions(
        returns=returns,
        differences=differences,
        date_column=date_column,
        symbol_column=symbol_column,
        price_column=price_column,
        date_order=date_order,
        decimal=decimal,
        duplicates=duplicates,
        missing=missing,
        encoding=encoding,
        sheet=sheet,
        table=table,
    )
    reading = read(path, options, start, end, progress=progress)
    if reading.notes:
        warnings.warn(f"{path}: {'; '.join(reading.notes)}.", CleaningWarning, stacklevel=2)
    reading.table.attrs = {"layout": reading.layout, "price_columns": reading.price_columns, "notes": reading.notes}
    return reading.table


def log_returns(prices: Any, *, max_missing: float = 0.05, fill: bool = True, frequency: str | None = None) -> Any:
    """Log returns of `prices`, of shape (n_dates, n_assets), cleaned as the paper does (Sec. V).

    An asset that misses `max_missing` of its prices is dropped and other gaps are interpolated; a
    `CleaningWarning` says which. With `fill=False` a return in or across a gap is NaN, and every asset with enough
    returns is kept, whatever `max_missing`: that is for `explain`, robust-igf and `rolling`. `frequency`, "weekly" or
    "monthly", takes the last price of each period. A table of pandas, polars or xarray gives a DataFrame, and an array
    an array.
    """
    frame = as_frame(prices, "prices")
    doubts = [doubt for doubt in refuse_non_prices(frame) if doubt not in frame.attrs.get("notes", ())]
    cleaned = (clean if fill else unfilled)(frame, max_missing=max_missing if fill else 1, frequency=frequency)
    notes = [*doubts, *summarise(cleaned.report), *jumps(cleaned.returns), *heavy_filling(cleaned.share_filled)]
    if notes:
        warnings.warn(f"Cleaning {'; '.join(notes)}.", CleaningWarning, stacklevel=2)
    cleaned.returns.attrs = {"notes": [*frame.attrs.get("notes", ()), *notes]}
    return cleaned.returns if is_frame(prices) else cleaned.returns.to_numpy()
