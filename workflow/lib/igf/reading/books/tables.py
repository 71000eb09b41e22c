"""From a book's file to its rows: the sheet and the tables that hold it, and each row's number and sign."""

import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from igf.errors import DataError, some
from igf.reading.books.columns import Column, Grid, NoColumnError, chosen_columns
from igf.reading.books.headings import OWN, Role, is_benchmark, spelt
from igf.reading.lists import Cells, is_value, tables_in
from igf.reading.symbols import Symbols

#: Such a heading above some rows, or word beside one, says that they are long or short.
_SIDE = re.compile(r"(?:securities sold )?(long|short)s?(?: (?:positions?|book|equit\w+|stocks?|holdings))?")
_LETTERS = {"l": "long", "s": "short", "buy": "long", "sell": "short", "b": "long"}
_FIRM, _CURRENCY = r"\b(name|description|company|issuer|holdings?|bezeichnung)\b", r"\b(currency|ccy|währung)\b"


@dataclass(frozen=True)
class Listing:
    """`rows` has each position's symbol, amount, firm, currency, further words, and whether it was printed with %."""

    rows: pd.DataFrame
    heading: str = ""
    role: Role | None = None
    #: Where it was found, in words.
    source: str = ""
    currency_sign: str = ""
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)


def listing_in(sheets: list[Cells], symbols: Symbols, column: str | None, as_benchmark: bool) -> Listing:
    """`column` is a heading, a column's number from 1, a sheet's name, or SHEET!COLUMN."""
    titles = {spelt(sheet.name): sheet for sheet in sheets if sheet.name}
    if column and spelt((parts := column.partition("!"))[0]) in titles:
        sheets, column = [titles[spelt(parts[0])]], parts[2]
    grids = [Grid(table, symbols) for sheet in sheets for table in tables_in(sheet, symbols) if table.rows]
    if not (books := [grid for grid in grids if grid.table.n_assets]):
        raise DataError(
            f"it names none of the assets ({some(symbols.assets, 3)}) beside a number. Give a symbol and a weight a "
            "row, on a sheet that is not hidden."
        )
    main, columns = _main_table(sorted(books, key=lambda grid: -grid.table.n_assets), column, as_benchmark)
    parts_read, skipped, notes, doubts = [], [], list[str](), list[str]()
    for grid in grids:
        own = columns if grid is main else _as_section(grid, main, columns)
        if own and is_benchmark(grid.table.title) <= max(is_benchmark(main.table.title), as_benchmark):
            parts_read.append(_rows(grid, own, notes))
        elif grid.table.n_assets:
            skipped.append(_place(grid))
    _refuse_repeats(parts_read, symbols)

    source = " × ".join(map(str, columns))
    source = f"the column {source}" + f" of the sheet {main.table.sheet.name!r}" * bool(main.table.sheet.name)
    if others := [one for one in main.having(Role.WEIGHT, Role.BENCHMARK, Role.OTHER) if one not in columns]:
        notes.insert(0, f"Did not take {some(others, 8)}.")
    notes += [f"Did not read {some(skipped, 8)}."] * bool(skipped)
    values = main.having(Role.VALUE)
    if columns[0].role is Role.WEIGHT and values and not any(main.in_proportion(columns[0], one) for one in values):
        doubts.append(f"The weights in {columns[0]} are not in proportion to the values in {values[0]}. Check both.")
    if columns[0].role is Role.NEVER and not column:
        doubts.append(
            f"Took {columns[0]} for the weights only because it adds up as they do. Check that it holds them."
        )
    sign = re.search("[$€£¥₹₩]", "".join(main.cells[columns[-1].place]) + columns[-1].heading)
    role = Role.VALUE if len(columns) > 1 else columns[0].role
    return Listing(pd.concat(parts_read), columns[0].heading, role, source, sign[0] if sign else "", notes, doubts)


def _main_table(grids: list[Grid], column: str | None, as_benchmark: bool) -> tuple[Grid, list[Column]]:
    """Of the tables that name assets, the largest first. Another sheet with as good a claim is a reason to stop."""
    fits, errors = [], []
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
        listed = some(grids[0].columns, 12)
        raise errors[0] if errors else DataError(f"it has no column of numbers {column!r}, only {listed}. Name one.")

    def claim(fit: tuple[Grid, list[Column]]) -> tuple[bool, ...]:
        table, role = fit[0].table, fit[1][0].role
        is_theirs = is_benchmark(f"{table.sheet.name} {table.title * (len(fits) > 1)}") or role is Role.BENCHMARK
        is_named = role in (Role.WEIGHT, Role.VALUE, Role.BENCHMARK)
        return is_theirs == as_benchmark, is_named, bool(OWN.search(spelt(table.sheet.name)))

    main, columns = max(fits, key=claim)
    ours = set(zip(main.cells[main.table.symbols], main.cells[columns[0].place], strict=True))
    for grid, own in fits:
        is_part = set(zip(*(grid.cells[i][grid.is_asset] for i in (grid.table.symbols, own[0].place)), strict=True))
        is_rival = claim((grid, own)) == claim((main, columns)) and not is_part <= ours
        if is_rival and not _as_section(grid, main, columns):
            cure = "--weights-column 'SHEET!' (option column)" if grid.table.sheet is not main.table.sheet else ""
            raise DataError(
                f"{_place(main)} and {_place(grid)} could each be the book. Choose one with "
                f"{cure or '--weights-column NAME (option column)'}, or delete the other."
            )
    return main, columns


def _as_section(grid: Grid, main: Grid, columns: list[Column]) -> list[Column] | None:
    """Its columns with the same headings, if it is a further section of the `main` table, such as bonds or cash."""
    own = [one for column in columns for one in grid.columns if one.heading == column.heading != ""]
    symbols = main.names[main.table.symbols]
    is_alike = grid.table.sheet is main.table.sheet and len(own) == len(columns) and symbols in grid.names
    if is_alike and not grid.table.n_assets:
        grid.table.symbols = grid.names.index(symbols)
    return own if is_alike else None


def _place(grid: Grid) -> str:
    sheet = f" of the sheet {grid.table.sheet.name!r}" * bool(grid.table.sheet.name)
    return f"the table from row {grid.cells.index[0]}{sheet}"


def _refuse_ragged(grid: Grid) -> None:
    if grid.ragged:
        raise DataError(
            f"row {grid.ragged[0]} has more cells than the table's {len(grid.names)}. Write its numbers without "
            "thousands, and a name that holds a comma in quotation marks."
        )


def _refuse_repeats(parts: list[pd.DataFrame], symbols: Symbols) -> None:
    """Tables that list the same assets are other dates or other accounts, and not sections of one book."""
    held = [set(symbols.places(part["symbol"])) - {-1} for part in parts]
    for later in range(len(parts)):
        for earlier in range(later):
            if 2 * len(held[earlier] & held[later]) > min(len(held[earlier]), len(held[later])):
                raise DataError(
                    f"the tables from the rows {parts[earlier].index[0]} and {parts[later].index[0]} list the same "
                    "assets. Delete one, or the header between them to add them up."
                )


def _rows(grid: Grid, columns: list[Column], notes: list[str]) -> pd.DataFrame:
    _refuse_ragged(grid)
    symbols, amounts = grid.cells[grid.table.symbols], np.prod([grid.numbers(column) for column in columns], axis=0)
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
    firms, currencies = grid.words(_FIRM), grid.words(_CURRENCY)
    rows = {
        "symbol": symbols,
        "amount": np.where(is_short, -np.abs(amounts), amounts),
        "firm": "" if firms is None else firms,
        "currency": "" if currencies is None else currencies,
        "words": words,
        "has_percent": grid.cells[columns[0].place].str.contains("%"),
    }
    return pd.DataFrame(rows)[~empty]


def _shorts(grid: Grid, amounts: np.ndarray, notes: list[str]) -> np.ndarray:
    """The rows that a word beside them, a heading above them or a negative quantity calls short."""
    headings = pd.Series([" ".join(row) for row in grid.cells.to_numpy()]).where(~grid.has_values)
    sides = pd.concat([pd.Series([grid.table.title]), headings]).map(_side, na_action="ignore").ffill()[1:].to_numpy()
    for place, name in enumerate(grid.names):
        is_side = bool(re.fullmatch(r"side|direction|l s|ls|long short|buy sell|position( type)?", spelt(name)))
        own = np.array([_side(cell) or _LETTERS.get(cell.lower(), "") * is_side for cell in grid.cells[place]])
        is_used = grid.is_asset & (grid.cells[place] != "").to_numpy()
        if place != grid.table.symbols and is_used.any() and (own[is_used] != "").all():
            sides = np.where(own != "", own, sides)
        elif is_side and spelt(name) != "position type" and (own == "short").any():
            raise DataError(f"its column {name!r} has other words than Long and Short. Correct them.")
    if (wrong := (sides == "long") & (amounts < 0) & grid.is_asset).any():
        raise DataError(f"{some(grid.cells[grid.table.symbols][wrong])} is called long, but is negative. Correct it.")
    is_short = sides == "short"
    for column in grid.having(Role.QUANTITY)[:1]:
        is_short |= grid.cells[column.place].str.match(r"[-−(]\d").to_numpy(bool)
    if n_turned := (is_short & (amounts > 0)).sum():
        notes.append(f"Made {n_turned} short position(s) negative.")
    return is_short


def _side(cell: str) -> str:
    return found[1] if (found := _SIDE.fullmatch(spelt(cell))) else ""
