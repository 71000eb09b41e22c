"""A book's weights, from a file or a mapping, matched to the assets of a panel. A note tells of every change."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from igf.errors import DataError, OptionError, some
from igf.reading.cells.numbers import is_number, parse_numbers
from igf.reading.cells.vocabulary import key
from igf.reading.labels import every_table, places_among
from igf.reading.options import ReadOptions

_WEIGHTS = ("weight", "gewicht", "poids", "peso", "allocation", "%")
_CASH = ("cash", "liquidit", "kasse", "moneymarket")
_TOTALS = ("total", "grandtotal", "subtotal", "sum", "summe", "gesamt")


@dataclass(frozen=True)
class Positions:
    """The weights by the panel's own names, those of the symbols that it lacks, and what was done."""

    weights: pd.Series
    unknown: dict[str, float]
    notes: list[str]


def positions_in(assets: pd.Index, weights: Any) -> Positions:
    notes: list[str] = []
    given = _read(Path(weights), assets, notes) if isinstance(weights, str | os.PathLike) else _as_series(weights)
    places = places_among(given.index, assets)
    known, others = given[places >= 0].set_axis(assets[places[places >= 0]]), given[(places < 0) & (given != 0)]
    names = [key(str(name)) for name in others.index]
    is_cash = np.array([name.startswith(_CASH) for name in names], bool)
    # A last row without a name is a total if it is the sum of the rest, to within their rounding.
    adds_up = places[-1] < 0 and abs(given.iloc[:-1].sum() - given.iloc[-1]) < 0.01 * given.iloc[:-1].abs().sum()
    is_total = np.array([name in _TOTALS or (name == "" and adds_up) for name in names], bool)
    unknown = others[~(is_cash | is_total)].groupby(level=0, sort=False).sum()
    listed = some((f"{name} ({weight:+.4g})" for name, weight in unknown.items()), 50)
    if unknown.abs().sum() > known.abs().sum():
        raise DataError(
            f"Most of the book is not among the assets ({some(assets, 3)}): {listed}. Spell the symbols alike, or add "
            "their prices."
        )
    if not (book := known.groupby(level=0, sort=False).sum()).any():
        raise DataError("The book has no position in any asset. Give at least one weight that is not zero.")
    net, gross = round(book.sum(), 9), book.abs().sum()
    notes.append(f"The weights are used as given: they sum to {net:z.4g}, and to {gross:.4g} unsigned.")
    notes += [f"Added up the rows of {some(known.index[known.index.duplicated()].unique())}."] * (
        len(book) < len(known)
    )
    notes += [f"Took {name} ({weight:+.4g}) for cash, with no risk." for name, weight in others[is_cash].items()]
    notes += [f"Skipped a total of {weight:.4g}." for weight in others[is_total]]
    notes += [f"Left out, since the panel lacks them: {listed}."] * bool(len(unknown))
    return Positions(book.rename_axis("asset"), {str(name): float(size) for name, size in unknown.items()}, notes)


def _as_series(weights: Any) -> pd.Series:
    if not isinstance(weights, pd.Series | dict) or not len(weights):
        raise OptionError("weights must be a Series or dict of each position's weight by its symbol, or a file's path.")
    given = pd.to_numeric(pd.Series(weights), errors="coerce").astype(float)
    if (bad := ~np.isfinite(given.to_numpy())).any():
        raise DataError(f"The weight of {some(given.index[bad])} is not a number. Correct it, or leave it out.")
    return given


def _read(path: Path, assets: pd.Index, notes: list[str]) -> pd.Series:
    """The symbols are the column, or row, that names the most assets. The weights are the numbers beside them."""
    tables, delimiter = every_table(path)
    ways = [(way, place) for table in tables for way in (table, table.T) for place in way]
    n_named = [(places_among(pd.Index(way[place]), assets) >= 0).sum() for way, place in ways]
    if not any(n_named):
        raise DataError(f"{path}: it names none of the assets ({some(assets, 3)}). Give a symbol and a weight a row.")
    table, place = ways[int(np.argmax(n_named))]
    symbols, cells = table[place], table.drop(columns=place)
    is_numeric = cells.map(is_number)
    # Titles may hold numbers too, so the header is the last row of words before the first asset.
    first = int(np.argmax(places_among(pd.Index(symbols), assets) >= 0))
    above = [row for row in range(first) if not is_numeric.iloc[row].any() and (cells.iloc[row] != "").any()]
    header = cells.iloc[above[-1]] if above else pd.Series("", cells.columns)
    is_body = np.arange(len(table)) > (above[-1] if above else -1)
    numeric = [column for column in cells if is_numeric[column][is_body].mean() >= 1 / 2]
    named = [column for word in _WEIGHTS for column in numeric if word in header[column].lower()]
    if not named and len(numeric) != 1:
        raise DataError(f"{path}: it has {len(numeric)} columns of numbers. Give one, or call one of them weight.")
    column = (named or numeric)[0]
    symbols, texts = symbols[is_body], cells[column][is_body]
    if len(bad := symbols[~is_numeric[column][is_body]]):
        raise DataError(f"{path}: the weight of {some(bad)} is not a number. Correct it, or leave it out.")
    try:
        columns = [pa.array(texts.tolist(), pa.large_string())]
        values = parse_numbers(columns, ReadOptions(), delimiter, lambda row, _: f"{symbols.iloc[row]}'s weight")[:, 0]
    except DataError as error:
        cause = str(error).partition(". ")[0]
        raise DataError(f"{path}: {cause}. Write the weights with one decimal mark and no thousands.") from None
    if "%" in header[column] and not texts.str.contains("%").any() and np.abs(values).sum() > 10:
        notes.append(f"Took the column {header[column]!r} for percent.")
        values = values / 100
    return _as_series(pd.Series(values, symbols.tolist()))
