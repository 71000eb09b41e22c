"""Putting values under their dates and symbols, and dealing with what occurs twice."""

import unicodedata
from functools import partial

import numpy as np
import pandas as pd
import pyarrow as pa

from igf.errors import DataError, some
from igf.reading.cells.dates import (
    DAY_NUMBER,
    DAY_ORIGINS,
    EPOCH_TIME,
    TIME_ORIGINS,
    are_eastern_midnights,
    parse_dates,
    refuse_two_origins,
    shift_to_origin,
)
from igf.reading.cells.vocabulary import DATES, key
from igf.reading.containers.limits import check_cells
from igf.reading.options import ReadOptions, option
from igf.reading.table.sheet import Sheet


def assemble(
    sheet: Sheet,
    values: np.ndarray,
    assets: list[str],
    symbol_column: int | None,
    options: ReadOptions,
    notes: list[str],
) -> pd.DataFrame:
    """The wide table, oldest date first. `values` has a row for each of the sheet's."""
    if (date_column := sheet.date_column) is None:
        if symbol_column is not None:
            raise DataError(f"a long table needs dates; name their column with {option('date_column', 'NAME')}.")
        if not options.returns:
            notes.append("there are no dates, so the rows are taken in the file's order")
        return without_twin_columns(pd.DataFrame(values, columns=assets), options, notes)

    if symbol_column is None:
        codes = np.zeros(len(values), int)
        symbols = assets
    else:
        codes, symbols = _symbols(sheet, symbol_column, notes)
    place = partial(sheet.place, column=date_column)
    days, moments = parse_dates(sheet.columns[date_column], options.date_order, place)
    shift = _guessed_shift(sheet, date_column, days, options, notes)
    days = days + shift
    moments = moments + shift
    if not shift and EPOCH_TIME.fullmatch(str(sheet.columns[date_column][0])):
        refuse_two_origins(moments)
    if symbol_column is None and (merged := _merged_by_day(values, days, moments, notes)) is not None:
        return without_twin_columns(merged.set_axis(assets, axis=1), options, notes)
    # Times matter only where assets have several a day. Otherwise a price belongs to its day, in any time zone.
    is_intraday = not days.equals(moments) and _n_distinct(codes, moments) > 1.5 * _n_distinct(codes, days)
    if not (is_intraday or days.equals(moments)) and (is_early := are_eastern_midnights(days, moments, codes)).any():
        notes.append("took the times for midnights east of Greenwich, written in UTC, and so for the next day")
        days = days.where(~is_early, days + pd.Timedelta(days=1))
    dates = (moments if is_intraday else days).rename("Date")

    if symbol_column is None and dates.is_unique:
        return without_twin_columns(pd.DataFrame(values, dates, assets, copy=False), options, notes).sort_index()
    rows, index = pd.factorize(dates, sort=True)
    keep = _without_twin_rows(pd.Index(rows * (codes.max() + 1) + codes), dates, values, sheet, options, notes)
    if symbol_column is None:
        return without_twin_columns(pd.DataFrame(values[keep], dates[keep], assets), options, notes).sort_index()
    check_cells(len(index), len(symbols))
    wide = np.full((len(index), len(symbols)), np.nan)
    wide[rows[keep], codes[keep]] = values[keep, 0]
    return pd.DataFrame(wide, index.rename("Date"), symbols, copy=False)


def _guessed_shift(
    sheet: Sheet, column: int, days: pd.DatetimeIndex, options: ReadOptions, notes: list[str]
) -> pd.Timedelta:
    """Say what was guessed about the dates, and give what a day number's origin adds to them."""
    name = sheet.header.names[column]
    first = str(sheet.columns[column][0])
    is_named = options.date_column or key(name) in DATES
    if not is_named and (column or (first.isdecimal() and len(first) != 8)):
        settle = option("date_column", "NAME")
        notes.append(f"took column {name or column + 1!r} for the dates; if they are in another, use {settle}")
    if DAY_NUMBER.fullmatch(first):
        return shift_to_origin(days, DAY_ORIGINS, notes)
    if EPOCH_TIME.fullmatch(first):
        return shift_to_origin(days, TIME_ORIGINS, notes)
    return pd.Timedelta(0)


def _n_distinct(codes: np.ndarray, dates: pd.DatetimeIndex) -> int:
    return len(pd.unique(pd.factorize(dates)[0] * (codes.max() + 1) + codes))


def _merged_by_day(
    values: np.ndarray, days: pd.DatetimeIndex, moments: pd.DatetimeIndex, notes: list[str]
) -> pd.DataFrame | None:
    """One row a day, if each exchange's prices have rows of their own, as when pandas joins two time zones."""
    if days.is_unique or not np.isnan(values).any():
        return None
    # In UTC a midnight east of Greenwich falls on the day before, which shows as trading on Sundays.
    nearest = moments.round("D")
    days = nearest if (nearest.day_of_week > 4).sum() < (days.day_of_week > 4).sum() else days
    by_day = pd.DataFrame(values).groupby(days.rename("Date"))
    if by_day.count().max(axis=None) > 1:
        return None
    notes.append(f"joined {len(values)} rows into {by_day.ngroups} days, since no asset has two values on one day")
    return by_day.first()


def without_twin_columns(table: pd.DataFrame, options: ReadOptions, notes: list[str]) -> pd.DataFrame:
    if table.columns.is_unique:
        return table
    for name in table.columns[table.columns.duplicated()].unique():
        twins = table[name].to_numpy()
        if not options.duplicates and not _same(twins, twins[:, :1]).all():
            raise DataError(
                f"{name!r} occurs twice, with different values. Rename one, or choose with "
                f"{option('duplicates', 'first or last')}."
            )
        notes.append(f"{name!r} occurs more than once; kept the {options.duplicates or 'first'}")
    return table.loc[:, ~table.columns.duplicated(options.duplicates or "first")]


def _symbols(sheet: Sheet, column: int, notes: list[str]) -> tuple[np.ndarray, list[str]]:
    encoded = sheet.columns[column].cast(pa.large_string()).fill_null("").dictionary_encode()
    codes = encoded.indices.to_numpy()
    symbols = encoded.dictionary.to_pylist()
    if "" in symbols:
        raise DataError(f"{sheet.place(int(np.argmax(codes == symbols.index(''))), column)} has no symbol. Fill it in.")
    spellings = pd.Series([key(unicodedata.normalize("NFKC", symbol)) for symbol in symbols], symbols)
    if len(alike := spellings[spellings.duplicated(keep=False)].sort_values(kind="stable")):
        notes.append(f"kept {some(map(repr, alike.index), 6)} as different assets, though they are spelt alike")
    return codes, symbols


def _without_twin_rows(
    keys: pd.Index, dates: pd.DatetimeIndex, values: np.ndarray, sheet: Sheet, options: ReadOptions, notes: list[str]
) -> np.ndarray:
    """Which rows to keep. `keys` are equal where both the date and the symbol are."""
    if np.diff(np.sort(keys.to_numpy())).all():
        return np.ones(len(keys), bool)
    keep = ~keys.duplicated(options.duplicates or "first")
    twins = np.flatnonzero(~keep)
    if len(twins) and not options.duplicates:
        originals = np.flatnonzero(keep)[keys[keep].get_indexer(keys[twins])]
        differ = ~_same(values[twins], values[originals]).all(axis=1)
        if differ.any():
            first, second = originals[differ.argmax()], twins[differ.argmax()]
            cure = f"Remove one, or choose with {option('duplicates', 'first or last')}."
            if differ.sum() > max(len(keys) / 3, 20):  # too many for slips
                cure = f"So do {differ.sum()} rows. Add a column of symbols or times that tells them apart."
            raise DataError(
                f"rows {sheet.row_numbers[first]} and {sheet.row_numbers[second]} give different values for "
                f"{dates[first]:%Y-%m-%d}. {cure}"
            )
    if len(twins):
        notes.append(
            f"dropped {len(twins)} row(s) that repeat a date, the first being row {sheet.row_numbers[twins[0]]}"
        )
    return keep


def _same(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    return (one == other) | (np.isnan(one) & np.isnan(other))
