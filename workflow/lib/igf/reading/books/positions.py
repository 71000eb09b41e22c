"""A book's weights, from a file or a mapping, matched to the assets of a panel. A note tells of every change."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from igf.errors import DataError, OptionError, some
from igf.reading.books.headings import PERCENT, Role, spelt
from igf.reading.books.tables import Listing, listing_in
from igf.reading.containers.formats import naming
from igf.reading.lists import frame_cells, sheets_in
from igf.reading.symbols import Symbols, ticker

_CURRENCIES = "usd|eur|gbp|chf|jpy|cad|aud|hkd|sek|nok|dkk|cny|inr"
_CASH = re.compile(
    rf"^(({_CURRENCIES}|net|total) )?cash({_CURRENCIES})?\b(?!.*\b(inc|corp|ltd|plc|co|intl|international)\b)"
    rf"|^(liquidit|kasse\b)|\bmoney ?market\b|^({_CURRENCIES}|u ?s dollars?)$"
)
#: The first can only be totals, and the second are if they equal a sum.
_TOTAL = re.compile(r"(grand |sub ?|account )?totals?|summe|gesamt")
_MAYBE_TOTAL = re.compile(r"\b((sub)?totals?|sum|summe|gesamt\w*|portfolio|net assets|nav)\b")
#: A total equals a sum to within this share of its parts, which allows for their rounding.
ROUNDING = 0.01
#: Fractions sum, unsigned, to no more than this leverage. Money sums to at least the second.
MOST_LEVERAGE, LEAST_MONEY = 10, 1000
#: Percent sums to within this of 100, signed or unsigned.
NEAR_HUNDRED = 20
#: Under a heading with %, numbers up to 1 whose unsigned sum is at most this are fractions, as in a spreadsheet.
MOST_AS_FRACTIONS = 4


@dataclass(frozen=True)
class Positions:
    """The weights by the panel's own names, and those of the symbols that it lacks."""

    weights: pd.Series
    unknown: dict[str, float]
    #: What was done, and what the user should check.
    notes: list[str]
    doubts: list[str]
    #: The sum of all rows, cash included.
    total: float
    #: For values in money: its sign, such as $, or "" if the file shows none.
    currency: str | None


def positions_in(
    assets: pd.Index, weights: Any, dropped: Mapping[str, str], column: str | None = None, *, as_benchmark: bool = False
) -> Positions:
    """`dropped` says why each asset that had prices is not among the `assets`."""
    symbols = Symbols(assets.append(pd.Index([name for name in dropped if name not in assets], object)))
    if isinstance(weights, pd.DataFrame):
        return _positions(listing_in([frame_cells(weights)], symbols, column, as_benchmark), symbols, assets, dropped)
    if isinstance(weights, str | os.PathLike):
        sheets = sheets_in(Path(weights), symbols)
        with naming(Path(weights)):
            return _positions(listing_in(sheets, symbols, column, as_benchmark), symbols, assets, dropped)
    if not isinstance(weights, pd.Series | dict) or not len(weights) or column:
        raise OptionError(
            "weights must be a Series or dict by symbol, or else a DataFrame or a path, which alone take a column."
        )
    given = pd.to_numeric(pd.Series(weights), errors="coerce").astype(float)
    if (bad := ~np.isfinite(given.to_numpy())).any():
        raise DataError(f"The weight of {some(given.index[bad])} is not a number. Correct it, or leave it out.")
    rows = pd.DataFrame({"symbol": list(map(str, given.index)), "amount": given.to_numpy()})
    return _positions(Listing(rows.assign(firm="", currency="", words="", has_percent=False)), symbols, assets, dropped)


def _positions(listing: Listing, symbols: Symbols, assets: pd.Index, dropped: Mapping[str, str]) -> Positions:
    rows = listing.rows
    notes = list(listing.notes)
    doubts = list(listing.doubts)
    label = rows["firm"].where(rows["firm"] != "", rows["words"].str.partition("|")[0])
    label = (label + " (row " + rows.index.map(str) + ")").str.strip()
    rows = rows.assign(place=symbols.places(rows["symbol"]), name=rows["symbol"].where(rows["symbol"] != "", label))
    if rows["has_percent"].any() and PERCENT.search(spelt(listing.heading)):  # some cells lack the sign
        rows = rows.assign(amount=rows["amount"] / np.where(rows["has_percent"], 1, 100))
    is_total = _totals(rows, doubts)
    scale, unit = _unit(listing, rows[~is_total], doubts)
    rows = rows.assign(amount=rows["amount"] * scale)
    form = "+,.0f" if unit == "money" else "+.4g"
    rows = rows.assign(shown=[f"{one.name} ({one.amount:{form}})" for one in rows.itertuples()])
    totals = rows[is_total]
    rows = rows[~is_total]
    total = float(rows["amount"].sum())
    is_cash = _cash(rows, symbols, bool(listing.source), doubts)
    cash = rows[is_cash]
    rows = rows[~is_cash]
    is_known = rows["place"].between(0, len(assets) - 1)
    known = rows[is_known]
    lacking = rows[~is_known & (rows["amount"] != 0)]

    reasons = [dropped[symbols.assets[place]] if place >= 0 else "" for place in lacking["place"]]
    left_out = [
        f"Left out {some(group['shown'], 50)}: {reason}." if reason else f"The panel lacks {some(group['shown'], 50)}."
        for reason, group in lacking.groupby(np.array(reasons, object), sort=False)
    ]
    if lacking["amount"].abs().sum() > known["amount"].abs().sum():
        raise DataError(
            f"Most of the book is not among the assets ({some(assets, 3)}). {' '.join(left_out)} Spell the symbols "
            "alike, or add their prices."
        )
    book = known["amount"].set_axis(assets[known["place"].to_numpy()]).groupby(level=0, sort=False).sum()
    if not book.any():
        raise DataError("The book has no position in any asset. Give at least one weight that is not zero.")
    _check_firms(known, symbols, unit == "money", listing.heading, notes, doubts)
    if left_out:
        doubts.append(" ".join([*left_out, "The risk of those is not included."]))

    net = round(book.sum(), 9)
    gross = book.abs().sum()
    form = form.replace("+", "z")
    taken = f"Took {listing.source}, as {unit}." if listing.source else "The weights are used as given."
    notes.insert(0, f"{taken} The positions sum to {net:{form}}, and to {gross:{form}} unsigned.")
    if len(cash):
        notes.append(f"Took {some(cash['shown'], 20)} for cash, with no risk.")
    if len(totals):
        notes.append(f"Skipped the total(s) {some(totals['shown'], 20)}.")
    unknown = lacking.groupby("name", sort=False)["amount"].sum().to_dict()
    currency = listing.currency_sign if unit == "money" else None
    return Positions(book.rename(None).rename_axis("asset"), unknown, notes, doubts, total, currency)


def _totals(rows: pd.DataFrame, doubts: list[str]) -> np.ndarray:
    """Those that may be one by their name, and equal the sum of the rows just above or below them, or of all."""
    amounts = rows["amount"].to_numpy()
    names = rows["symbol"].map(spelt)
    is_asset = (rows["place"] >= 0).to_numpy()
    may_be = np.array([not name or bool(_MAYBE_TOTAL.search(name)) for name in names], bool)
    is_last = np.arange(len(rows)) == len(rows) - 1
    may_be &= ~is_asset | (is_last & names.isin(["total", "sum"]).to_numpy())
    is_total = np.zeros(len(rows), bool)
    for row in np.flatnonzero(may_be).tolist():
        is_plain = not is_asset[row] and bool(_TOTAL.fullmatch(names.iloc[row]))
        for parts in _possible_parts(row, may_be, is_total):
            is_sum = abs(amounts[parts].sum() - amounts[row]) < ROUNDING * np.abs(amounts[parts]).sum()
            is_total[row] |= is_sum and (len(parts) > 1 or is_plain)
        if is_plain and not is_total[row]:
            is_total[row] = True
            doubts.append(
                f"The total {rows['name'].iloc[row]!r} is not the sum of the rows. Check that none is missing."
            )
        elif is_total[row] and is_asset[row]:
            doubts.append(f"Took {rows['name'].iloc[row]} for a total, since it equals one, and not for the asset.")
    return is_total


def _possible_parts(row: int, may_be_total: np.ndarray, is_total: np.ndarray) -> list[np.ndarray]:
    """The sets of rows that this one could be the sum of. `is_total` is known for the rows above it."""
    above = np.flatnonzero(~is_total[:row])
    last_total = np.flatnonzero(is_total[:row]).max(initial=-1)
    below = row + 1 + np.flatnonzero(~may_be_total[row + 1 :])
    next_total = row + 1 + np.append(may_be_total[row + 1 :], True).argmax()
    return [above, above[above > last_total], below[below < next_total], below]


def _unit(listing: Listing, rows: pd.DataFrame, doubts: list[str]) -> tuple[float, str]:
    """What the amounts must be multiplied by, and their unit."""
    heading = spelt(listing.heading)
    sizes = rows["amount"].abs()
    gross = sizes.sum()
    net = rows["amount"].sum()
    if not listing.source or "fraction" in heading:
        return 1, "fractions"
    if rows["has_percent"].any():
        if not PERCENT.search(heading) and (odd := rows["name"][~rows["has_percent"] & (sizes > 1)]).size:
            raise DataError(f"the weight of {some(odd)} has no %, and others have. Write them all alike.")
        return 1, "percent"
    if PERCENT.search(heading):
        if sizes.max() > 1 or gross > MOST_AS_FRACTIONS:
            return 0.01, "percent"
        if abs(net - 1) > NEAR_HUNDRED / 100:
            doubts.append(f"The column {listing.heading!r} is so small that it was taken for fractions. If not, add %.")
        return 1, "fractions"
    if listing.currency_sign or (listing.role is Role.VALUE and gross > MOST_LEVERAGE and heading != "value"):
        return 1, "money"
    if gross <= MOST_LEVERAGE:
        if sizes.max() > 2:
            doubts.append(f"The weights are fractions, so the largest is {sizes.max():.0%}. If not, add % to them.")
        return 1, "fractions"
    if listing.role is Role.VALUE:
        return 1, "money"
    if min(abs(net - 100), abs(gross - 100)) < NEAR_HUNDRED:
        return 0.01, "percent"
    if gross < LEAST_MONEY and abs(net - 1) < ROUNDING:
        doubts.append(f"The weights sum to 1, so they were taken for fractions, at a leverage of {gross:.0f}.")
        return 1, "fractions"
    if gross < LEAST_MONEY:
        raise DataError(
            f"{listing.source} sums to {net:.4g}, and may be percent or money. Give it the heading Weight (%), Value "
            "or Fraction."
        )
    doubts.append(f"Took {listing.source} for money. If it counts shares, give their values instead.")
    return 1, "money"


def _cash(rows: pd.DataFrame, symbols: Symbols, is_file: bool, doubts: list[str]) -> np.ndarray:
    """An asset may be called CASH or USD too. A row is that asset only if it is spelt exactly so."""
    by_name = np.array([bool(_CASH.search(spelt(name))) for name in rows["symbol"]], bool)
    by_words = rows["words"].str.contains(r"(?i)(?:^|\|)cash(?: (?:&|and)[^|]*)?(?:$|\|)|money market").to_numpy(bool)
    is_cash = (by_name | by_words) & (rows["place"] < 0).to_numpy()
    has_currencies = sum(bool(_CASH.search(spelt(str(asset)))) for asset in symbols.assets) > 2
    if has_currencies:
        return is_cash
    for row in np.flatnonzero(by_name & ~is_cash):
        symbol = rows["symbol"].iloc[row]
        asset = str(symbols.assets[rows["place"].iloc[row]])
        is_cash[row] = symbol != asset or by_words[row]
        if is_cash[row]:
            doubts.append(f"Took {symbol} for cash. If it is the asset, write {asset}.")
        elif is_file:
            doubts.append(f"Took {symbol} for the asset of that name. If it is cash, write Cash balance.")
    return is_cash


def _check_firms(
    rows: pd.DataFrame, symbols: Symbols, is_money: bool, heading: str, notes: list[str], doubts: list[str]
) -> None:
    """One symbol may stand for other firms in other countries."""
    assets = symbols.assets[rows["place"].to_numpy()].map(str)
    if (respelt := rows["symbol"].map(ticker) != assets.map(ticker)).any():
        pairs = (
            f"{symbol} for {asset}" for symbol, asset in zip(rows["symbol"][respelt], assets[respelt], strict=True)
        )
        notes.append(f"Took {some(pairs, 3)}.")
    repeated = rows[rows["place"].duplicated(keep=False)]
    if len(repeated):
        notes.append(f"Added up the rows of {some(repeated.drop_duplicates('place')['symbol'], 20)}.")
    for _, same in repeated.groupby("place"):
        firms = same["firm"][~same["firm"].map(spelt).duplicated() & (same["firm"] != "")]
        if len(firms) > 1:
            doubts.append(
                f"{same['symbol'].iloc[0]} stands for both {' and '.join(firms)}, and their rows were added up. If "
                "they are different firms, correct the symbol of one."
            )
    currencies = rows["currency"][rows["currency"] != ""].value_counts()
    if is_money and len(currencies) > 1 and not re.search(rf"\b(base|{_CURRENCIES})\b", spelt(heading)):
        raise DataError(
            f"its values may be in several currencies ({some(currencies.index)}). Give weights, or name the one "
            "currency in the heading, as in Value (USD)."
        )
    abroad = rows["symbol"].map(symbols.is_abroad).astype(bool) & respelt
    has_home_currency = len(currencies) > 1 and currencies.iloc[0] > 0.8 * currencies.sum()
    if has_home_currency:
        abroad |= ~rows["currency"].isin(["", currencies.index[0]])
    if abroad.any():
        named = (f"{one.symbol} {one.firm} {one.currency}".strip() for one in rows[abroad].itertuples())
        doubts.append(f"Check that these foreign listings are the firms whose prices you gave: {some(named, 20)}.")
