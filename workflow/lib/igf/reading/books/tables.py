"""From a book's file to its rows: the sheet and the tables that hold it, and each row's number and sign."""

import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from igf.errors import DataError, some
from igf.reading.books.columns import CALCULATE, CHOOSE, Column, Grid, NoColumnError, best_value, chosen_columns
from igf.reading.books.headings import OWN, Role, is_benchmark, spelt
from igf.reading.lists import Cells, is_value, tables_in
from igf.reading.symbols import Symbols

#: Such a heading above some rows, or word beside one, says that they are long or short.
_SIDE = re.compile(r"(?:securities sold )?(long|short)s?(?: (?:positions?|book|equit\w+|stocks?|holdings))?")
_LETTERS = {"l": "long", "s": "short", "buy": "long", "sell": "short", "b": "long"}
_FIRM = r"\b(name|description|company|issuer|holdings?|bezeichnung)\b"
_CURRENCY = r"\b(currency|ccy|währung)\b"


@dataclass(frozen=True)
class Listing:
    """`rows` has each position's symbol, amount, firm, currency, further words, and whether it was printed with %
    and has a price of its own.
    """

    rows: pd.DataFrame
    heading: str = ""
    role: Role | None = None
    #: Where it was found, in words.
    source: str = ""
    currency_sign: str = ""
    #: Whether another column counts the shares.
    has_quantities: bool = False
    #: Whether the amounts are quantities times prices, which a row of totals does not give.
    is_product: bool = False
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)


def listing_in(sheets: list[Cells], symbols: Symbols, column: str | None, as_benchmark: bool) -> Listing:
    """`column` is a heading, a column's number from 1, a sheet's name, or SHEET!COLUMN."""
    titles = {spelt(sheet.name): sheet for sheet in sheets if sheet.name}
    title, _, heading = (column or "").partition("!")
    if column and spelt(title) in titles:
        sheets = [titles[spelt(title)]]
        column = heading
    grids = [Grid(table, symbols) for sheet in sheets for table in tables_in(sheet, symbols) if table.rows]
    if not (books := [grid for grid in grids if grid.table.n_assets]):
        cause = f"it names none of the assets ({some(symbols.assets, 3)}) beside a number"
        if any(sheet.is_of_workbook for sheet in sheets):
            raise DataError(f"{cause}. Give a symbol and a weight a row, on a sheet that is not hidden. {CALCULATE}")
        raise DataError(f"{cause}. Give a symbol and a weight a row.")
    main, columns = _main_table(sorted(books, key=lambda grid: -grid.table.n_assets), column, as_benchmark)
    wants_benchmark = as_benchmark or is_benchmark(main.table.title)
    sections = _sections(grids, main, columns, wants_benchmark)
    _refuse_repeats(list(sections), symbols)
    if not column and columns[0].role is Role.WEIGHT:
        columns = [_weights_or_values(main, sections)]
        sections = _sections(grids, main, columns, wants_benchmark)
    notes: list[str] = []
    parts_read = [_rows(grid, own, notes) for grid, own in sections.items()]
    skipped = [_place(grid) for grid in grids if grid not in sections and grid.table.n_assets]

    if others := [one for one in main.having(Role.WEIGHT, Role.BENCHMARK, Role.OTHER) if one not in columns]:
        notes.insert(0, f"Did not take {some(others, 8)}.")
    if skipped:
        notes.append(f"Did not read {some(skipped, 8)}.")
    sign = re.search("[$€£¥₹₩]", "".join(main.cells[columns[-1].place]) + columns[-1].heading)
    return Listing(
        rows=pd.concat(parts_read),
        heading=columns[0].heading,
        role=Role.VALUE if len(columns) > 1 else columns[0].role,
        source=_with_sheet(f"the column {' × '.join(map(str, columns))}", main),
        currency_sign=sign[0] if sign else "",
        has_quantities=len(columns) > 1 or any(one not in columns for one in main.having(Role.QUANTITY)),
        is_product=len(columns) > 1,
        notes=notes,
        doubts=_doubts(columns[0], was_asked_for=bool(column)),
    )


def _sections(grids: list[Grid], main: Grid, columns: list[Column], wants_benchmark: bool) -> dict[Grid, list[Column]]:
    """The tables that make the book, each with its columns."""
    found = {grid: columns if grid is main else _as_section(grid, main, columns) for grid in grids}
    return {grid: own for grid, own in found.items() if own and (wants_benchmark or not is_benchmark(grid.table.title))}


def _weights_or_values(main: Grid, sections: dict[Grid, list[Column]]) -> Column:
    """Percentages belong to one account. Where they add up to the whole more than once, the values are the book."""
    (weights,) = sections[main]
    values = main.having(Role.VALUE)
    if sum(grid.n_accounts(own[0]) for grid, own in sections.items()) > 1:
        if not values:
            raise DataError(
                f"its weights in {weights} are those of several accounts, whose sizes it does not give. Add a column "
                "of values, or give one account."
            )
        return best_value(main)
    currencies = main.words(_CURRENCY)
    in_one_currency = currencies is None or currencies[main.is_asset].nunique() < 2
    if values and in_one_currency and not any(main.in_proportion(weights, one) for one in values):
        raise DataError(f"its weights in {weights} are not in proportion to its values in {values[0]}. {CHOOSE}")
    return weights


def _doubts(taken: Column, *, was_asked_for: bool) -> list[str]:
    if taken.role is Role.NEVER and not was_asked_for:
        return [f"Took {taken} for the weights only because it adds up as they do. Check that it holds them."]
    return []


def _main_table(grids: list[Grid], column: str | None, as_benchmark: bool) -> tuple[Grid, list[Column]]:
    """Of the tables that name assets, the largest first. Another sheet with as good a claim is a reason to stop."""
    fits = []
    errors = []
    for grid in grids:
        try:
            if not column:
                fits.append((grid, chosen_columns(grid, as_benchmark)))
            elif found := grid.named(column):
                fits.append((grid, [found]))
        except NoColumnError as error:
            errors.append(error)
    if not fits:
        _refuse_ragged(grids[0])
        if errors:
            raise errors[0]
        raise DataError(f"it has no column of numbers {column!r}, only {some(grids[0].columns, 12)}. Name one.")

    def claim(fit: tuple[Grid, list[Column]]) -> tuple[bool, ...]:
        grid, columns = fit
        table = grid.table
        role = columns[0].role
        titles = f"{table.sheet.name} {table.title}" if len(fits) > 1 else table.sheet.name
        is_theirs = is_benchmark(titles) or role is Role.BENCHMARK
        is_named = role in (Role.WEIGHT, Role.VALUE, Role.BENCHMARK)
        return is_theirs == as_benchmark, is_named, bool(OWN.search(spelt(table.sheet.name)))

    main, columns = max(fits, key=claim)
    ours = set(zip(main.cells[main.table.symbols], main.cells[columns[0].place], strict=True))
    for grid, own in fits:
        held = grid.cells[grid.is_asset]
        theirs = set(zip(held[grid.table.symbols], held[own[0].place], strict=True))
        is_rival = claim((grid, own)) == claim((main, columns)) and not theirs.issubset(ours)
        if is_rival and not _as_section(grid, main, columns):
            choice = "NAME" if grid.table.sheet is main.table.sheet else "'SHEET!'"
            raise DataError(
                f"{_place(main)} and {_place(grid)} could each be the book. Choose one with "
                f"--weights-column {choice} (option column), or delete the other."
            )
    return main, columns


def _as_section(grid: Grid, main: Grid, columns: list[Column]) -> list[Column] | None:
    """Its columns with the same headings, if it is a further section of the `main` table, such as bonds or cash."""
    own = [one for column in columns for one in grid.columns if one.heading and one.heading == column.heading]
    symbols = main.names[main.table.symbols]
    is_alike = grid.table.sheet is main.table.sheet and len(own) == len(columns) and symbols in grid.names
    if is_alike and not grid.table.n_assets:
        grid.table.symbols = grid.names.index(symbols)
    return own if is_alike else None


def _place(grid: Grid) -> str:
    return _with_sheet(f"the table from row {grid.cells.index[0]}", grid)


def _with_sheet(words: str, grid: Grid) -> str:
    name = grid.table.sheet.name
    return f"{words} of the sheet {name!r}" if name else words


def _refuse_ragged(grid: Grid) -> None:
    if grid.ragged:
        raise DataError(
            f"row {grid.ragged[0]} has more cells than the table's {len(grid.names)}. Write its numbers without "
            "thousands, and a name that holds a comma in quotation marks."
        )


def _refuse_repeats(parts: list[Grid], symbols: Symbols) -> None:
    """Tables that list the same assets are other dates or other accounts, and not sections of one book."""
    held = [set(symbols.places(part.cells[part.table.symbols])) - {-1} for part in parts]
    for later in range(len(parts)):
        for earlier in range(later):
            if 2 * len(held[earlier] & held[later]) > min(len(held[earlier]), len(held[later])):
                raise DataError(
                    f"the tables from the rows {parts[earlier].cells.index[0]} and {parts[later].cells.index[0]} "
                    "list the same assets. Delete one, or the header between them to add them up."
                )


def _rows(grid: Grid, columns: list[Column], notes: list[str]) -> pd.DataFrame:
    _refuse_ragged(grid)
    symbols = grid.cells[grid.table.symbols]
    amounts = np.prod([grid.numbers(column) for column in columns], axis=0)
    texts = grid.cells.map(lambda cell: "" if is_value(cell) else cell).drop(columns=grid.table.symbols)
    words = pd.Series(["|".join(filter(None, row)) for row in texts.to_numpy()], symbols.index, dtype=object)
    is_narrow = len(grid.names) < 3 and symbols.str.fullmatch(r"[A-Z\d.-]+").to_numpy(bool)
    is_garbled = grid.has_values & ~grid.is_blank(columns[0]) & (symbols != "").to_numpy()
    if (bad := ~np.isfinite(amounts) & (grid.is_asset | is_narrow | is_garbled)).any():
        raise DataError(f"the weight of {some(symbols[bad])} is not a number. Correct it, or leave it out.")
    is_short = _shorts(grid, amounts, notes)
    if (empty := np.isnan(amounts)).any():
        names = (symbols.where(symbols != "", words)[empty]).str[:30]
        notes.append(f"Skipped {some((f'row {row} ({name!r})' for row, name in names.items()), 8)}, with no number.")
    if n_tiny := grid.cells[columns[0].place].str.startswith("<").sum():
        notes.append(f"Took {n_tiny} weight(s) that are printed with < for 0.")
    notes += [f"{note[0].upper()}{note[1:]}." for note in grid.table.notes]
    firms = grid.words(_FIRM)
    currencies = grid.words(_CURRENCY)
    rows = {
        "symbol": symbols,
        "amount": np.where(is_short, -np.abs(amounts), amounts),
        "firm": "" if firms is None else firms,
        "currency": "" if currencies is None else currencies,
        "words": words,
        "has_percent": grid.cells[columns[0].place].str.contains("%"),
        "has_price": grid.has_price(),
    }
    return pd.DataFrame(rows)[~empty]


def _shorts(grid: Grid, amounts: np.ndarray, notes: list[str]) -> np.ndarray:
    """The rows that a word beside them, a heading above them or a negative quantity calls short."""
    headings = pd.Series([" ".join(row) for row in grid.cells.to_numpy()]).where(~grid.has_values)
    sides = pd.concat([pd.Series([grid.table.title]), headings]).map(_side, na_action="ignore").ffill()[1:].to_numpy()
    for place, name in enumerate(grid.names):
        is_side = bool(re.fullmatch(r"side|direction|l s|ls|long short|buy sell|position( type)?", spelt(name)))
        letters = _LETTERS if is_side else {}
        own = np.array([_side(cell) or letters.get(cell.lower(), "") for cell in grid.cells[place]])
        is_used = grid.is_asset & (grid.cells[place] != "").to_numpy()
        if place != grid.table.symbols and is_used.any() and (own[is_used] != "").all():
            sides = np.where(own != "", own, sides)
        elif is_side and spelt(name) != "position type" and (own == "short").any():
            raise DataError(f"its column {name!r} has other words than Long and Short. Correct them.")
    if (wrong := (sides == "long") & (amounts < 0) & grid.is_asset).any():
        raise DataError(f"{some(grid.cells[grid.table.symbols][wrong])} is called long, but is negative. Correct it.")
    is_short = sides == "short"
    if quantities := grid.having(Role.QUANTITY):
        is_short |= grid.cells[quantities[0].place].str.match(r"[-−(]\d").to_numpy(bool)
    if n_turned := (is_short & (amounts > 0)).sum():
        notes.append(f"Made {n_turned} short position(s) negative.")
    return is_short


def _side(cell: str) -> str:
    return found[1] if (found := _SIDE.fullmatch(spelt(cell))) else ""
