"""From a sheet in any layout to one column for each asset."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from igf.errors import DataError, some
from igf.reading.cells import vocabulary as words
from igf.reading.cells.columns import (
    has_values,
    is_calendar,
    is_code,
    is_counter,
    is_label,
    is_no_price,
    is_text,
    names_assets,
    with_shown_mark,
    with_times,
)
from igf.reading.cells.dates import CLOCK, is_written_date
from igf.reading.cells.numbers import parse_numbers, without_codes
from igf.reading.cells.vocabulary import key, place_of
from igf.reading.layouts.assemble import assemble
from igf.reading.layouts.bars import close_among
from igf.reading.options import ReadOptions, option
from igf.reading.table.sheet import Sheet
from igf.reading.vendors import adjustments, crsp


@dataclass(frozen=True)
class Choice:
    """The columns that hold the values, their assets' names, and the column of symbols in a long table."""

    layout: str
    columns: list[int]
    assets: list[str]
    price_columns: list[str]
    symbol_column: int | None = None
    is_crsp_returns: bool = False


def read_layout(sheet: Sheet, stem: str, options: ReadOptions, notes: list[str]) -> tuple[pd.DataFrame, Choice]:
    """`stem` names the asset if the file has one and does not say which."""
    sheet, times = with_times(sheet)
    options = with_shown_mark(sheet, options)
    places = [i for i in range(len(sheet.header.names)) if i not in (sheet.date_column, times)]
    choice = _choose(sheet, [i for i in places if not is_counter(sheet, i, options)], stem, options, notes)
    is_crsp = bool(choice.price_columns) and crsp.is_crsp(sheet)
    options = crsp.with_letter_codes(options) if is_crsp else options
    columns = [sheet.columns[i] for i in choice.columns]
    values = parse_numbers(columns, options, sheet.delimiter, lambda row, i: sheet.place(row, choice.columns[i]))
    if is_crsp:
        values = crsp.true_prices(values, sheet, choice.columns[0], options, notes)
    if is_crsp and key(choice.price_columns[0]) in words.TOTAL_RETURNS:
        choice = replace(choice, is_crsp_returns=True)
        if not options.returns:
            notes.append(f"used the returns in {choice.price_columns[0]}, since CRSP's prices are not adjusted")
        values = crsp.with_delistings(values, sheet, options, notes)
    table = assemble(sheet, values, choice.assets, choice.symbol_column, options, notes)
    if choice.layout != "one asset" and not options.symbol_column:
        _refuse_dates_as_names(table.columns, choice)
    table = table if sheet.codes else without_codes(table, notes)
    if len(choice.columns) == 1 and choice.price_columns and key(choice.price_columns[0]) in words.CLOSES:
        for place in places:
            if key(name := sheet.header.names[place]) in (*adjustments.CUMULATIVE, adjustments.ON_THE_DAY):
                values = sheet.numbers(place, options)
                factors = assemble(sheet, values, choice.assets, choice.symbol_column, options, [])
                table = adjustments.adjusted(table, factors, key(name))
                notes.append(f"adjusted {choice.price_columns[0]} by the factors in {name}")
    return table, choice


def _refuse_dates_as_names(assets: pd.Index, choice: Choice) -> None:
    if len(assets) and all(is_written_date(name) or CLOCK.fullmatch(name) for name in assets[len(assets) // 2 :][:4]):
        named = f"If they are symbols, say so with {option('symbol_column', 'NAME')}."
        cure = "Put the dates down one side, and name the assets in words." if choice.symbol_column is None else named
        raise DataError(f"its assets would be called {some(assets, 3)}, which are dates or times. {cure}")


def _choose(sheet: Sheet, places: list[int], stem: str, options: ReadOptions, notes: list[str]) -> Choice:
    names = sheet.header.names
    if sheet.header.fields:
        return _by_field(sheet, sheet.header.fields, places, options, notes)
    if (symbol_column := _symbol_column(sheet, places, options, notes)) is not None:
        column = _price_column(sheet, [i for i in places if i != symbol_column], symbol_column, options, notes)
        return Choice("long table", [column], [], [names[column]], symbol_column)
    has_close = any(key(names[i]) in words.ADJUSTED + words.CLOSES for i in places)
    has_amounts = has_close and not options.returns and any(is_no_price(sheet.columns[i]) for i in places)
    if options.price_column or has_amounts or is_one_asset([names[i] for i in places]):
        column = _price_column(sheet, places, None, options, notes)
    elif (close := _close_by_numbers(sheet, places, None, options, notes)) is None:
        return _wide(sheet, places, options, notes)
    else:
        column = close
    return Choice("one asset", [column], [stem], [names[column]])


def _wide(sheet: Sheet, places: list[int], options: ReadOptions, notes: list[str]) -> Choice:
    names = sheet.header.names
    dates = [i for i in places if is_calendar(sheet, i)]
    texts = [i for i in places if i not in dates and is_text(sheet.columns[i], options)]
    if sheet.date_column is None and (named := [names[i] for i in texts if key(names[i]) in words.DATES]):
        raise DataError(f"the column {named[0]!r} holds no dates that can be read. Write them as 2024-12-31.")
    for kind, skipped in (("dates", dates), ("text", texts)):
        if skipped:
            notes.append(f"skipped the column(s) of {kind} {some(repr(names[i]) for i in skipped)}")
    columns = [i for i in sorted(set(places) - {*texts, *dates}) if names[i] or has_values(sheet.columns[i], options)]
    if not columns:
        raise DataError("no column holds numbers.")
    return Choice("wide table", columns, [names[i] or f"column {i + 1}" for i in columns], [])


def _by_field(sheet: Sheet, fields: list[str], places: list[int], options: ReadOptions, notes: list[str]) -> Choice:
    by_symbol: dict[str, list[int]] = {}
    for i in places:
        if sheet.header.names[i] and fields[i]:
            by_symbol.setdefault(sheet.header.names[i], []).append(i)
    columns = []
    for symbol, own in by_symbol.items():
        if (best := _best(sheet, own, fields, options)) is None:
            notes.append(f"skipped {symbol!r}, which has no column of prices")
        else:
            columns += [i for i in own if fields[i] == fields[best]]
    if not columns:
        raise _no_price_column(list(dict.fromkeys(fields[i] for i in places)))
    assets = [sheet.header.names[i] for i in columns]
    return Choice("symbols and fields", columns, assets, sorted({fields[i] for i in columns}))


def _price_column(sheet: Sheet, places: list[int], symbols: int | None, options: ReadOptions, notes: list[str]) -> int:
    names = sheet.header.names
    if (best := _best(sheet, places, names, options)) is not None:
        return best
    if options.price_column:
        if (place := place_of(options.price_column, names)) in places:
            return place
        raise _no_price_column([names[i] for i in places])
    numeric = [i for i in places if not is_text(sheet.columns[i], options)]
    if symbols is not None and len(numeric) > 1:  # a code has one value for each asset, so it is no price
        n_assets = len(sheet.columns[symbols].unique())
        numeric = [i for i in numeric if len(sheet.columns[i].unique()) > n_assets and not is_calendar(sheet, i)]
        if len(numeric) == 1:
            notes.append(f"took {names[numeric[0]]!r} for the values, since no other column varies")
    if len(numeric) == 1 and key(names[numeric[0]]) not in words.FIELDS:
        return numeric[0]
    if options.returns and _best(sheet, places, names, replace(options, returns=False)) is not None:
        raise DataError(
            f"it has prices and no column called returns. Leave out --returns (option returns), or name the column "
            f"with {option('price_column', 'NAME')}."
        )
    if (close := _close_by_numbers(sheet, numeric, symbols, options, notes)) is None:
        raise _no_price_column([names[i] for i in numeric or places])
    return close


def _close_by_numbers(
    sheet: Sheet, places: list[int], symbols: int | None, options: ReadOptions, notes: list[str]
) -> int | None:
    rows = np.arange(len(sheet.row_numbers))
    if symbols is not None:
        rows = np.flatnonzero(pc.equal(sheet.columns[symbols], sheet.columns[symbols][0]).fill_null(False))
    if (close := close_among(sheet, places, rows, options)) is not None:
        notes.append(
            f"the numbers are open, high, low and close, and {sheet.header.names[close]!r} looks like the close; "
            f"if it is not, use {option('price_column', 'NAME or NUMBER')}"
        )
    return close


def _best(sheet: Sheet, places: list[int], names: list[str], options: ReadOptions) -> int | None:
    """The most preferred of these columns that is not empty."""
    wanted: tuple[str, ...] = words.RETURNS
    if options.price_column:
        wanted = (key(options.price_column),)
    elif not options.returns:
        total_returns = words.TOTAL_RETURNS if names is sheet.header.names and crsp.is_crsp(sheet) else ()
        wanted = words.ADJUSTED + total_returns + words.CLOSES
    found = [i for name in wanted for i in places if key(names[i]) == name]
    return next((i for i in found if has_values(sheet.columns[i], options)), found[0] if found else None)


def _no_price_column(names: list[str]) -> DataError:
    return DataError(
        f"it has the columns {some(names, 10)}; name the one to use with {option('price_column', 'NAME')}."
    )


def _symbol_column(sheet: Sheet, places: list[int], options: ReadOptions, notes: list[str]) -> int | None:
    names = sheet.header.names
    keys = {key(names[i]): i for i in reversed(places)}
    if options.symbol_column and (place := place_of(options.symbol_column, names)) in places:
        return place
    if options.symbol_column:
        raise DataError(
            f"there is no column {options.symbol_column!r} among {some(names, 10)}. "
            f"Check {option('symbol_column', 'NAME')}."
        )
    has_prices = any(name in keys for name in words.ADJUSTED + words.CLOSES + words.RETURNS)
    if sheet.date_column is None:
        return next((keys[name] for name in words.SYMBOLS if name in keys and has_prices), None)
    dates = sheet.columns[sheet.date_column]
    dates_repeat = len(dates.unique()) < 0.7 * len(dates)
    # ID and CODE can be tickers in a wide table, so the name alone is not enough.
    for name in words.SYMBOLS:
        if name in keys and (dates_repeat or has_prices) and (dates_repeat or is_label(sheet.columns[keys[name]])):
            return keys[name]
    if not dates_repeat:
        return None
    texts = [i for i in places if is_text(sheet.columns[i], options)]
    found = [i for i in (*texts, *(i for i in places[:20] if is_code(sheet.columns[i]))) if names_assets(sheet, i)]
    # Columns that have equally many values, such as a code and a name, part the rows alike.
    if len({len(sheet.columns[i].unique()) for i in found if i in texts or not texts}) > 1:
        choices = some(names[i] for i in found)
        raise DataError(f"the symbols may be in {choices}; say which with {option('symbol_column', 'NAME')}.")
    if found and len({*texts, *found}) > 1:
        notes.append(f"took {names[found[0]]!r} for the symbols; for another, use {option('symbol_column', 'NAME')}")
    return next(iter(found or texts), None)


def is_one_asset(names: list[str]) -> bool:
    """LOW and OPEN are tickers too, so it takes a close, or three fields, to make a table one asset's."""
    keys = [key(name) for name in names if name]
    fields = [name for name in keys if name in words.FIELDS]
    has_close = any(name not in words.OTHER_FIELDS for name in fields)
    return (has_close and len(fields) >= min(3, len(keys) / 2)) or len(fields) >= max(3, len(keys) / 2)
