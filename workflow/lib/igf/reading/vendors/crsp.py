"""The conventions of CRSP's stock files, in the older layout (RET, PRC) and the newer (DlyRet, DlyPrc)."""

from dataclasses import replace

import numpy as np
import pandas as pd

from igf.reading.cells.vocabulary import key
from igf.reading.options import ReadOptions
from igf.reading.table.sheet import Sheet

_PRICES = ("prc", "dlyprc", "mthprc")
_SPLIT_FACTORS = ("cfacpr", "dlycumfacpr", "mthcumfacpr")
#: Each says why a return is missing.
_LETTERS = tuple(prefix + letter for prefix in ("", ".") for letter in "abcdest")


def is_crsp(sheet: Sheet) -> bool:
    return any(key(name) in ("permno", *_PRICES) for name in sheet.header.names)


def with_letter_codes(options: ReadOptions) -> ReadOptions:
    return replace(options, missing=(*options.missing, *_LETTERS))


def true_prices(values: np.ndarray, sheet: Sheet, column: int, options: ReadOptions, notes: list[str]) -> np.ndarray:
    """A minus marks a midpoint of bid and ask, and a zero no price. Splits are applied if the file has them."""
    keys = [key(name) for name in sheet.header.names]
    if keys[column] not in _PRICES:
        return values
    if n_midpoints := int((values < 0).sum()):
        notes.append(f"took {n_midpoints} negative price(s) as CRSP's midpoints of bid and ask")
    place = next((keys.index(name) for name in _SPLIT_FACTORS if name in keys), None)
    if place is None:
        notes.append("CRSP's prices are not adjusted for splits or dividends; its returns (RET) are")
        return np.abs(np.where(values == 0, np.nan, values))
    notes.append(f"adjusted for splits by {sheet.header.names[place]}, but not for dividends")
    factors = sheet.numbers(place, options)
    return np.abs(np.where(values == 0, np.nan, values)) / np.where(factors > 0, factors, np.nan)


def with_delistings(returns: np.ndarray, sheet: Sheet, options: ReadOptions, notes: list[str]) -> np.ndarray:
    """The older layout keeps a share's last return apart, in DLRET. Codes for a missing one are under −1."""
    keys = [key(name) for name in sheet.header.names]
    if "dlret" not in keys:
        return returns
    last = sheet.numbers(keys.index("dlret"), options)
    if (is_known := last >= -1).any():
        notes.append(f"compounded {is_known.sum()} delisting return(s) from DLRET")
    return np.where(is_known, (1 + np.where(returns >= -1, returns, 0)) * (1 + last) - 1, returns)


def compounded(returns: pd.DataFrame) -> pd.DataFrame:
    """The value of a unit held in each asset, whose log differences are its returns where it has them."""
    prices = (1 + returns.fillna(0)).cumprod()
    return prices.where(returns.notna() | returns.notna().shift(-1, fill_value=False) & ~returns.notna().cummax())
