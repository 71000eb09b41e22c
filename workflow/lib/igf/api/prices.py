"""`read_prices` and `log_returns`."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from igf.api.panel import as_frame
from igf.errors import CleaningWarning, warn
from igf.output.files import StrPath
from igf.reading.frames import is_frame
from igf.reading.options import ReadOptions
from igf.reading.reader import read
from igf.returns.cleaning import Cleaning
from igf.returns.plausibility import refuse_non_prices, remarks
from igf.returns.units import from_prices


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
    """Read a file of prices, or a folder of them, whatever its layout.

    Nothing is cleaned. The options from `date_column` to `table` are needed only where the file leaves doubt, and an
    error then names the one to give. docs/files.md lists the layouts.

    Parameters
    ----------
    path : str or Path
        A file, a folder or a zip archive.
    start, end : str or date, optional
        The first and the last date to keep.
    returns : bool, default False
        The file holds returns, which are given as they are. Zeros that pad a column's start or end become NaN.
    differences : bool, default False
        The file holds levels such as yields, and the result is their changes.
    date_column, symbol_column, price_column : str, optional
        Which column is which, by name or by number from 1.
    date_order : {"dmy", "mdy", "ymd"}, optional
        How to read 01/02/2024, when no row has a day above 12.
    decimal : {".", ","}, optional
        How to read 1,234, when no cell shows which mark is the decimal one.
    duplicates : {"first", "last"}, optional
        Which to keep of a date or a name that occurs twice with different values.
    missing : sequence of str
        More words that mean a missing value.
    encoding : str, optional
        The code page of a text file.
    sheet : str, optional
        The sheet of a workbook.
    table : str or int, optional
        One of several stacked tables, by number or by words of its title; or a matrix in a MATLAB or NumPy file.
    progress : bool, default False
        Show a progress bar.

    Returns
    -------
    DataFrame of shape (n_dates, n_assets)
        Oldest first, with NaN for a missing price. Its `attrs` give the `layout`, the `price_columns` used, whether
        those say that they are `adjusted`, and `notes` on what was skipped, which also come as a warning.

    Examples
    --------
    >>> import igf
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "prices.csv")
    ...     _ = path.write_text("Date;AAA;BBB\\n31.01.2024;10,5;20,25\\n01.02.2024;10,7;20,5")
    ...     igf.read_prices(path).to_dict("list")
    {'AAA': [10.5, 10.7], 'BBB': [20.25, 20.5]}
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
        warn(CleaningWarning, f"{path}: {'; '.join(reading.notes)}.")
    reading.table.attrs = {"layout": reading.layout, "price_columns": reading.price_columns, "notes": reading.notes}
    reading.table.attrs["adjusted"] = reading.is_adjusted
    return reading.table


def log_returns(
    prices: Any, *, max_missing: float | None = None, fill: bool = False, frequency: str | None = None
) -> Any:
    """Clean prices and take their log returns.

    A `CleaningWarning` says what was dropped, filled or flagged. docs/gaps.md has the rules.

    Parameters
    ----------
    prices : array or DataFrame of shape (n_dates, n_assets)
        A table of polars or xarray will do too, and so will a long one.
    max_missing : float, optional
        Drop an asset that misses this share of its prices. By default every asset with enough returns is kept, or
        with `fill` those that miss under 0.05.
    fill : bool, default False
        Interpolate the gaps, as the paper does. Otherwise they are NaN, and the move across one is the return of the
        date that ends it. Every method then applies its own rule.
    frequency : {"weekly", "monthly"}, optional
        Take the last price of each such period.

    Returns
    -------
    array or DataFrame
        A row for each date after the first. An array gives an array.

    Examples
    --------
    >>> import igf
    >>> prices, sectors = igf.example_market()  # synthetic: 3 global factors and 8 sectors
    >>> igf.log_returns(prices).shape
    (999, 160)
    """
    frame = as_frame(prices, "prices")
    doubts = [doubt for doubt in refuse_non_prices(frame) if doubt not in frame.attrs.get("notes", ())]
    cleaned = Cleaning(fill=fill, max_missing=max_missing, frequency=frequency).of_prices(frame)
    notes = [*doubts, *remarks(cleaned, frame)]
    if notes:
        warn(CleaningWarning, f"Cleaning {'; '.join(notes)}.")
    cleaned.returns.attrs |= {"notes": [*frame.attrs.get("notes", ()), *notes], "dropped": cleaned.dropped}
    cleaned.returns.attrs |= from_prices(cleaned.returns, frame.attrs.get("adjusted", False))
    return cleaned.returns if is_frame(prices) else cleaned.returns.to_numpy()
