"""From a sheet in any layout to one column for each asset."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from igf.errors import DataError, some
from igf.reading import vocabulary as words
from igf.reading.assemble import assemble
from igf.reading.numbers import is_number, parse_numbers, present
from igf.reading.options import ReadOptions, option
from igf.reading.sheet import Sheet
from igf.reading.vocabulary import key


@dataclass(frozen=True)
class Choice:
    """The columns that hold the values, their assets' names, and the column of symbols in a long table."""

    layout: str
    columns: list[int]
    assets: list[str]
    price_columns: list[str]
    symbol_column: int | None = None


def read_layout(sheet: Sheet, stem: str, options: ReadOptions, notes: list[str]) -> tuple[pd.DataFrame, Choice]:
    """`stem` names the asset if the file has one and does not say which."""
    places = [i for i in range(len(sheet.columns)) if i != sheet.date_column]
    places = [i for i in places if not _is_counter(sheet, i, options)]
    if sheet.header.fields:
        choice = _by_field(sheet, sheet.header.fields, places, options, notes)
    elif (symbol_column := _symbol_column(sheet, places, options)) is not None:
        column = _price_column(sheet, [i for i in places if i != symbol_column], options)
        choice = Choice("long table", [column], [], [sheet.header.names[column]], symbol_column)
    elif options.price_column or _is_one_asset([sheet.header.names[i] for i in places]):
        column = _price_column(sheet, places, options)
        choice = Choice("one asset", [column], [stem], [sheet.header.names[column]])
    else:
        choice = _wide(sheet, places, options, notes)

    columns = [sheet.columns[i] for i in choice.columns]
    values = parse_numbers(columns, options, sheet.delimiter, lambda row, i: sheet.place(row, choice.columns[i]))
    return assemble(sheet, values, choice.assets, choice.symbol_column, options, notes), choice


def _wide(sheet: Sheet, places: list[int], options: ReadOptions, notes: list[str]) -> Choice:
    names = sheet.header.names
    texts = [i for i in places if _is_text(sheet.columns[i], options)]
    if texts:
        notes.append(f"skipped the column(s) of text {some(repr(names[i]) for i in texts)}")
    columns = [i for i in sorted(set(places) - set(texts)) if names[i] or len(present(sheet.columns[i], options))]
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


def _price_column(sheet: Sheet, places: list[int], options: ReadOptions) -> int:
    names = sheet.header.names
    if (best := _best(sheet, places, names, options)) is not None:
        return best
    numeric = [i for i in places if not _is_text(sheet.columns[i], options)]
    if len(numeric) == 1 and not options.price_column and key(names[numeric[0]]) not in words.FIELDS:
        return numeric[0]
    raise _no_price_column([names[i] for i in places])


def _best(sheet: Sheet, places: list[int], names: list[str], options: ReadOptions) -> int | None:
    """The most preferred of these columns that is not empty."""
    wanted: tuple[str, ...] = words.RETURNS if options.returns else words.ADJUSTED + words.CLOSES
    if options.price_column:
        wanted = (key(options.price_column),)
    found = [i for name in wanted for i in places if key(names[i]) == name]
    return next((i for i in found if len(present(sheet.columns[i], options))), found[0] if found else None)


def _no_price_column(names: list[str]) -> DataError:
    return DataError(
        f"it has the columns {some(names, 10)}; name the one to use with {option('price_column', 'NAME')}."
    )


def _symbol_column(sheet: Sheet, places: list[int], options: ReadOptions) -> int | None:
    keys = {key(sheet.header.names[i]): i for i in reversed(places)}
    if options.symbol_column:
        if key(options.symbol_column) not in keys:
            raise DataError(f"there is no column {options.symbol_column!r}. Check {option('symbol_column', 'NAME')}.")
        return keys[key(options.symbol_column)]
    if sheet.date_column is None:
        return None
    dates = sheet.columns[sheet.date_column]
    dates_repeat = len(dates.unique()) < 0.7 * len(dates)
    has_prices = any(name in keys for name in words.ADJUSTED + words.CLOSES + words.RETURNS)
    # ID and CODE can be tickers in a wide table, so the name alone is not enough.
    for name in words.SYMBOLS:
        if name in keys and (dates_repeat or has_prices) and (dates_repeat or _is_label(sheet.columns[keys[name]])):
            return keys[name]
    texts = [i for i in places if _is_text(sheet.columns[i], options)] if dates_repeat else []
    if len(texts) > 1:
        names = some(sheet.header.names[i] for i in texts)
        raise DataError(f"the symbols may be in {names}; say which with {option('symbol_column', 'NAME')}.")
    return texts[0] if texts else None


def _is_one_asset(names: list[str]) -> bool:
    """LOW and OPEN are tickers too, so it takes a close, or three fields, to make a table one asset's."""
    keys = [key(name) for name in names if name]
    fields = [name for name in keys if name in words.FIELDS]
    has_close = any(name not in words.OTHER_FIELDS for name in fields)
    return (has_close and len(fields) >= min(3, len(keys) / 2)) or len(fields) >= max(3, len(keys) / 2)


def _is_label(column: pa.Array) -> bool:
    return len(column.unique()) == 1 or not any(is_number(str(cell)) for cell in column[:20].to_pylist())


def _is_text(column: pa.Array, options: ReadOptions) -> bool:
    """Whether a column holds words and nothing like a number, so that skipping it loses no price."""
    if not pa.types.is_large_string(column.type) or is_number(column[len(column) // 2].as_py()):
        return False
    cells = present(column, options).unique()
    if not len(cells) or pc.any(pc.match_substring_regex(cells, r"\d[.,]\d")).as_py():
        return False
    return sum(map(is_number, cells.to_pylist())) < len(cells) / 2


def _is_counter(sheet: Sheet, place: int, options: ReadOptions) -> bool:
    """Whether a column only numbers the rows, as pandas and R write it."""
    name = key(sheet.header.names[place])
    if name not in words.COUNTERS or name == key(options.symbol_column or "none"):
        return False
    numbers = pd.to_numeric(sheet.columns[place].to_pandas(), errors="coerce").to_numpy(float)
    if name in ("", "unnamed0", "index") and place == 0:
        return bool(np.all(numbers % 1 == 0))
    return bool(np.all(np.abs(np.diff(numbers)) == 1))
