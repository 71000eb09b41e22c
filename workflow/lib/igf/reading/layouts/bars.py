"""Finding the close among open, high, low and close from the numbers, whatever the header says."""

from contextlib import suppress
from itertools import permutations

import numpy as np

from igf.errors import DataError
from igf.reading.cells.dates import parse_dates
from igf.reading.cells.numbers import parse_numbers
from igf.reading.options import ReadOptions
from igf.reading.table.sheet import Sheet

_MOST_COLUMNS, _LEAST_ROWS, _MOST_ROWS = 16, 10, 250


def close_among(sheet: Sheet, places: list[int], rows: np.ndarray, options: ReadOptions) -> int | None:
    """The column of the close, adjusted if there is one; None unless these `rows` are one asset's bars."""
    if not 4 <= len(places) <= _MOST_COLUMNS:
        return None
    rows, columns = _in_order(sheet, rows[:_MOST_ROWS], options), {}
    for place in places:
        with suppress(DataError):  # such as a volume of 4.1M
            values = parse_numbers([sheet.columns[place].take(rows)], options, sheet.delimiter, lambda *_: "")[:, 0]
            if (values > 0).sum() >= max(_LEAST_ROWS, 0.8 * len(rows)):
                columns[place] = np.log(np.where(values > 0, values, np.nan))
    for high, low in permutations(columns, 2):
        if len(inside := _between(columns, high, low)) > 1 and _are_bars(columns, high, low, *inside[:2]):
            first, second = inside[:2]
            # An open follows the day before's close. Where that does not show, the close is written after the open.
            close = (
                first if _gap(columns[first], columns[second]) < 0.8 * _gap(columns[second], columns[first]) else second
            )
            others = [place for place in columns if place not in (high, low, first, second)]
            return next((place for place in others if _moves_alike(columns[place], columns[close])), close)
    return None


def _in_order(sheet: Sheet, rows: np.ndarray, options: ReadOptions) -> np.ndarray:
    if sheet.date_column is not None:
        with suppress(DataError):  # reported when the whole column is read
            moments = parse_dates(sheet.columns[sheet.date_column].take(rows), options.date_order, str)[1]
            return rows[np.argsort(moments, kind="stable")]
    return rows


def _between(columns: dict[int, np.ndarray], high: int, low: int) -> list[int]:
    return [
        place
        for place, values in columns.items()
        if place not in (high, low) and np.mean((values > columns[high]) | (values < columns[low])) < 0.03
    ]


def _are_bars(columns: dict[int, np.ndarray], high: int, low: int, first: int, second: int) -> bool:
    """Four assets may be in order of price too, but not within a few days' moves of each other, and crossing daily."""
    daily_move = np.nanmean(np.abs(np.diff(columns[second])))
    crossings = np.mean(np.diff(columns[first] > columns[second]))
    return bool(np.nanmedian(columns[high] - columns[low]) < 8 * daily_move and crossings > 0.2)


def _gap(close: np.ndarray, next_open: np.ndarray) -> float:
    return float(np.nanmean(np.abs(next_open[1:] - close[:-1])))


def _moves_alike(adjusted: np.ndarray, close: np.ndarray) -> bool:
    return bool(np.nanmedian(np.abs(np.diff(adjusted - close))) < 0.05 * np.nanmedian(np.abs(np.diff(close))))
