"""Finding the close among open, high, low and close from the numbers, whatever the header says."""

from contextlib import suppress
from itertools import permutations

import numpy as np

from igf.errors import DataError
from igf.reading.cells.dates import parse_dates
from igf.reading.options import ReadOptions
from igf.reading.table.sheet import Sheet

_MOST_COLUMNS = 16
_LEAST_ROWS = 10
#: The share of the rows in which faulty data may put an open or a close outside the day's range.
_FAULTY = 0.03
#: On some date an adjusted close is within this factor of the close.
_MOST_ADJUSTMENT = 10


def close_among(sheet: Sheet, places: list[int], rows: np.ndarray, options: ReadOptions) -> int | None:
    """The column of the close, adjusted if there is one; None unless these `rows` are one asset's bars."""
    if not 4 <= len(places) <= _MOST_COLUMNS:
        return None
    logs = {}
    for place in places:
        with suppress(DataError):  # such as a volume of 4.1M
            values = sheet.numbers(place, options)[rows, 0]
            if (values > 0).sum() >= max(_LEAST_ROWS, 0.8 * len(rows)):
                logs[place] = np.log(np.where(values > 0, values, np.nan))
    in_order = _order(sheet, rows, options)
    is_under = {pair: np.mean(logs[pair[0]] > logs[pair[1]]) < _FAULTY for pair in permutations(logs, 2)}
    for high, low in permutations(logs, 2):
        inside = [place for place in logs if is_under.get((place, high)) and is_under.get((low, place))]
        # Where only a close was known, vendors repeat it in all four. Such rows show nothing.
        shown = in_order[logs[high][in_order] > logs[low][in_order]] if len(inside) > 1 else ()
        if len(shown) >= _LEAST_ROWS and _are_bars(*(logs[place][shown] for place in (high, low, *inside[:2]))):
            return _close({place: values[shown] for place, values in logs.items() if place not in (high, low)}, inside)
    return None


def _close(logs: dict[int, np.ndarray], inside: list[int]) -> int:
    """An open follows the day before's close. Where that does not show, the close is written after the open."""
    first, second = inside[:2]
    close = first if _gap(logs[first], logs[second]) < 0.8 * _gap(logs[second], logs[first]) else second
    return next((place for place in logs if place not in inside[:2] and _moves_alike(logs[place], logs[close])), close)


def _order(sheet: Sheet, rows: np.ndarray, options: ReadOptions) -> np.ndarray:
    """What sorts the `rows` by date."""
    if sheet.date_column is not None:
        with suppress(DataError):  # reported when the whole column is read
            moments = parse_dates(sheet.columns[sheet.date_column].take(rows), options.date_order, str)[1]
            return np.argsort(moments, kind="stable")
    return np.arange(len(rows))


def _are_bars(high: np.ndarray, low: np.ndarray, first: np.ndarray, second: np.ndarray) -> bool:
    """Four assets may be in order of price too, but not within a few days' moves of each other, and crossing daily."""
    daily_move = np.nanmean(np.abs(np.diff(second)))
    crossings = np.mean(np.diff(first > second))
    return bool(np.nanmedian(high - low) < 8 * daily_move and crossings > 0.2)


def _gap(close: np.ndarray, next_open: np.ndarray) -> float:
    return float(np.nanmean(np.abs(next_open[1:] - close[:-1])))


def _moves_alike(adjusted: np.ndarray, close: np.ndarray) -> bool:
    """The market value moves with the close too, but is of another size."""
    if not (np.abs(adjusted - close) < np.log(_MOST_ADJUSTMENT)).any():
        return False
    return bool(np.nanmedian(np.abs(np.diff(adjusted - close))) < 0.05 * np.nanmedian(np.abs(np.diff(close))))
