"""Which column of one table holds the book. Its heading makes a guess, which the numbers must bear out."""

import re
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from statistics import median_low

import numpy as np
import pandas as pd
import pyarrow as pa

from igf.core.linalg import Array
from igf.errors import DataError, some
from igf.reading.books.headings import GAIN_OR_COST, OWN, Role, role_of, spelt
from igf.reading.cells.numbers import MISSING, parse_numbers, shown_decimal_mark
from igf.reading.cells.vocabulary import key
from igf.reading.lists import Table, is_value
from igf.reading.options import ReadOptions
from igf.reading.symbols import Symbols

#: Two columns are in proportion if they differ by less than this share, and this much a row, as weights to 0.01% do.
PROPORTION, ROUNDED = 0.02, 5e-5
_DATE = r"\d{1,4}[-/.]\d{1,2}[-/.]\d{2,4}"
_TRADE = r"(?i)\b(?:buy|sell|bought|sold)\b"
_ACCOUNT = r"\b(account|acct|portfolio|fund)\b"
CHOOSE = "Choose one with --weights-column NAME (option column), or delete the others."
CALCULATE = "If it holds formulas that were never calculated, open the workbook in a spreadsheet and save it."


class NoColumnError(DataError):
    """The table is no book."""


@dataclass(frozen=True)
class Column:
    place: int
    heading: str
    role: Role

    def __str__(self) -> str:
        return repr(self.heading) if self.heading else f"number {self.place + 1}"


class Grid:
    """A table's `cells` by row number and column place, and its `columns` of numbers."""

    def __init__(self, table: Table, symbols: Symbols) -> None:
        self.table = table
        lengths = [len(cells) for _, cells in table.rows if any(map(is_value, cells))]
        width = max(len(table.names) or median_low(lengths), table.symbols + 1)
        self.ragged = [number for number, cells in table.rows if any(map(is_value, cells[width:]))]
        self.names = (table.names + [""] * width)[:width]
        rows = {number: (cells + [""] * width)[:width] for number, cells in table.rows}
        self.cells = pd.DataFrame(list(rows.values()), list(rows), dtype=object)
        self.is_asset = symbols.places(self.cells[table.symbols]) >= 0
        self._is_value = self.cells.map(is_value).drop(columns=table.symbols)
        self.has_values = self._is_value.any(axis=1).to_numpy()
        judged = self.is_asset & self.has_values
        if not judged.any():
            judged = self.has_values
        self.columns = [
            Column(place, self.names[place], role_of(self.names[place], self._is_whole(place)))
            for place, is_number in self._is_value.items()
            if is_number[judged].mean() >= 1 / 2
        ]

    def _is_whole(self, place: int) -> bool:
        numbers = self.cells[place][self._is_value[place]]
        has_parts = numbers.str.contains(r"[.,]\d*[1-9]\d*e|\.0*[1-9]|,(?!\d{3}\b)0*[1-9]|%").any()
        return not has_parts and not numbers.str.fullmatch(r"[-+−]?[01](\.0*)?").all()

    @cached_property
    def _decimal(self) -> str | None:
        return shown_decimal_mark(cell for column in self.columns for cell in self.cells[column.place])

    def numbers(self, column: Column) -> Array:
        """NaN where a row has none. What is printed as <0.01 is 0."""
        texts = self.cells[column.place].where(self._is_value[column.place], "")
        texts = texts.str.replace(r"^<[^%]*", "0", regex=True)
        decimal = shown_decimal_mark(texts) or self._decimal
        delimiter = self.table.sheet.delimiter
        if column.role in (Role.VALUE, Role.QUANTITY):  # in these, 15,000 has thousands
            decimal = decimal or ("," if delimiter == ";" else ".")
        cells = [pa.array(texts.tolist(), pa.large_string())]
        options = ReadOptions(decimal=decimal)
        try:
            return parse_numbers(cells, options, delimiter, lambda row, _: f"row {texts.index[row]}")[:, 0]
        except DataError as error:
            cause = str(error).partition(". ")[0]
            raise DataError(f"{cause}. Write the column {column} with one decimal mark and no thousands.") from None

    def having(self, *roles: Role) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    def named(self, name: str) -> Column | None:
        """By its heading or, failing that, by its number from 1."""
        for spell in (str, spelt, key):
            wanted = spell(name.strip())
            found = [column for column in self.columns if spell(column.heading) == wanted]
            if wanted and found:
                return _only(found)
        return next((column for column in self.columns if str(column.place + 1) == name.strip()), None)

    def words(self, headings: str) -> pd.Series | None:
        """The first column of text whose heading has one of these words, given as a pattern."""
        taken = {self.table.symbols, *(column.place for column in self.columns)}
        places = [i for i, name in enumerate(self.names) if i not in taken and re.search(headings, spelt(name))]
        return self.cells[places[0]] if places else None

    def has_price(self) -> Array:
        """The rows that are worth something other than 1 a unit, as cash is."""
        prices = np.ones(len(self.cells))
        with suppress(DataError, IndexError), np.errstate(divide="ignore", invalid="ignore"):
            if given := self.having(Role.PRICE):
                prices = self.numbers(given[0])
            else:
                prices = self.numbers(self.having(Role.VALUE)[0]) / self.numbers(self.having(Role.QUANTITY)[0])
        return (
            np.isfinite(prices) & (prices != 0) & ~np.isclose(np.abs(prices)[:, None], [1, 100], PROPORTION).any(axis=1)
        )

    def is_product(self, value: Column) -> bool:
        """Whether it is some quantity times some price, for every asset."""
        with suppress(DataError):
            for quantity, price in product(self.having(Role.QUANTITY), self.having(Role.PRICE)):
                worth = self.numbers(quantity) * self.numbers(price)
                if np.isclose(self.numbers(value), worth, PROPORTION / 4)[self.is_asset].all():
                    return True
        return False

    def n_accounts(self, weights: Column) -> int:
        """How many times these weights run up to the whole, if they are all long and end there. Otherwise 0."""
        is_total = self.cells.apply(lambda cells: cells.str.contains("(?i)total")).any(axis=1) & ~self.is_asset
        numbers = np.nan_to_num(self.numbers(weights))[~is_total.to_numpy()]
        if not len(numbers) or numbers.min() < 0 or not 0 < numbers.max() <= 100:
            return 0
        sums = numbers.cumsum() / (100 if numbers.max() > 1 else 1)
        wholes = np.arange(1, round(sums[-1]) + 1)
        is_reached = (np.abs(sums[:, None] - wholes) < PROPORTION / 4).any(axis=0)
        if not is_reached.all() or abs(sums[-1] - len(wholes)) > PROPORTION:
            return 0
        if self.words(_ACCOUNT) is None and not self.having(Role.VALUE):  # then it is one book, with leverage
            return min(len(wholes), 1)
        return len(wholes)

    @property
    def is_of_trades(self) -> bool:
        """Whether its assets are bought and sold, on several dates."""
        columns = [cells for _, cells in self.cells[self.is_asset].items()]
        has_dates = any(cells.str.match(_DATE).all() and cells.nunique() > 1 for cells in columns)
        return has_dates and any(cells.str.contains(_TRADE).mean() > 1 / 2 for cells in columns)

    def is_blank(self, column: Column) -> Array:
        return self.cells[column.place].str.lower().isin(MISSING).to_numpy()

    def in_proportion(self, one: Column, other: Column) -> bool:
        """Among the assets, and but for their signs."""
        with suppress(DataError):
            ours, theirs = (np.abs(np.nan_to_num(self.numbers(column)[self.is_asset])) for column in (one, other))
            errors = np.abs(ours - theirs * ours.sum() / (theirs.sum() + 1e-300))
            return bool(errors.sum() < (PROPORTION + len(ours) * ROUNDED) * ours.sum())
        return False


def chosen_columns(grid: Grid, is_benchmark: bool) -> list[Column]:
    """One column, or those whose product is each position's value."""
    if grid.is_of_trades:
        raise NoColumnError("it lists trades on several dates, and no positions. Give what is held today.")
    _refuse_uncalculated(grid)
    values = grid.having(Role.VALUE)
    if is_benchmark and (theirs := grid.having(Role.BENCHMARK)):
        return [_best([one for one in theirs if _adds_up(grid, one)] or theirs, grid)]
    weights = grid.having(Role.WEIGHT) or _unnamed_weights(grid)
    if len(weights) > 1:
        weights = [one for one in weights if any(grid.in_proportion(one, value) for value in values)] or weights
    if weights or values:
        return [_best(weights, grid) if weights else best_value(grid)]
    quantities = grid.having(Role.QUANTITY)
    quantities = [one for one in quantities if "volume" not in spelt(one.heading)] or quantities  # else the market's
    prices = grid.having(Role.PRICE)
    if quantities and prices:
        return [_best(quantities, grid), _best(prices, grid), *grid.having(Role.MULTIPLIER)[:1]]
    if quantities:
        raise NoColumnError(
            f"its column {quantities[0]} counts shares, which says nothing of their worth. Add a column of prices, "
            "values or weights."
        )
    left = grid.having(Role.UNKNOWN, Role.OTHER, Role.BENCHMARK)
    if len(left) == 1 and (left[0].role is Role.UNKNOWN or len(grid.columns) == 1 or _adds_up(grid, left[0])):
        return left
    # A portfolio's name, such as min_volatility, may sound like a statistic.
    if len(grid.columns) == 1:
        (only,) = grid.columns
        if not GAIN_OR_COST.search(spelt(only.heading)) and _adds_up(grid, only):
            return [only]
    raise NoColumnError(
        f"none of its {len(grid.columns)} columns of numbers ({some(grid.columns, 12)}) is plainly a weight or a "
        "value. Call one of them so, or choose it with --weights-column NAME (option column)."
    )


def best_value(grid: Grid) -> Column:
    """Today's value is a quantity times a price. Beside a column of currencies, that may be the local value."""
    values = grid.having(Role.VALUE)
    try:
        return _best(values, grid)
    except DataError:
        products = [one for one in values if grid.is_product(one)]
        if len(products) == 1 and not any(
            grid.cells[place].str.fullmatch("USD|EUR|GBP|JPY|CHF").any() for place in grid.cells
        ):
            return products[0]
        raise


def _refuse_uncalculated(grid: Grid) -> None:
    """A formula that was saved without its value reads as an empty cell, and another column would be taken instead."""
    if not grid.table.sheet.is_of_workbook or grid.having(Role.WEIGHT):
        return
    for place, heading in enumerate(grid.names):
        is_empty = (grid.cells[place][grid.is_asset] == "").all()
        if is_empty and role_of(heading, is_whole=False) in (Role.WEIGHT, Role.VALUE):
            raise DataError(f"the column {heading!r} has no numbers. {CALCULATE} Otherwise delete that column.")


def _unnamed_weights(grid: Grid) -> list[Column]:
    """A heading that we do not know is a weight's if its numbers add up as weights do."""
    unknown = grid.having(Role.UNKNOWN)
    adding_up = [one for one in unknown if _adds_up(grid, one)]
    if values := grid.having(Role.VALUE):
        return [one for one in adding_up if any(grid.in_proportion(one, value) for value in values)]
    if len(unknown) > 1 and not all(grid.names):  # without headings, any of them may add up by chance
        return []
    return adding_up


def _adds_up(grid: Grid, column: Column) -> bool:
    """To 1 or 100, with or without a last row of totals."""
    with suppress(DataError):
        numbers = grid.numbers(column)
        sums = np.array([np.nansum(numbers), np.nansum(numbers[:-1]), np.nansum(numbers[grid.is_asset])])
        return bool((np.abs(sums[:, None] / [1, 100] - 1) < PROPORTION).any())
    return False


def _best(columns: list[Column], grid: Grid) -> Column:
    """Copies of one column count as one. Otherwise the heading must tell the book's from the rest."""
    if len(columns) > 1 and all(grid.cells[one.place].equals(grid.cells[columns[0].place]) for one in columns):
        return columns[0]
    bare = [one for one in columns if spelt(one.heading).strip("% ") in ("weight", "weights", "value", "price")]
    own = [one for one in columns if OWN.search(spelt(one.heading))]
    return _only(bare or own or columns)


def _only(columns: list[Column]) -> Column:
    if len(columns) > 1:
        raise DataError(f"its columns {' and '.join(map(str, columns))} fit alike. {CHOOSE}")
    return columns[0]
