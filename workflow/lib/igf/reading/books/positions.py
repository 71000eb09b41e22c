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
from igf.reading.books.headings import CURRENCIES, PERCENT, spelt
from igf.reading.books.tables import Listing, listing_in
from igf.reading.books.units import unit_of
from igf.reading.containers.formats import naming
from igf.reading.lists import frame_cells, sheets_in
from igf.reading.symbols import Symbols, ticker

_CASH = re.compile(
    rf"^(({CURRENCIES}|net|total) )?cash({CURRENCIES})?\b(?!.*\b(inc|corp|ltd|plc|co|intl|international)\b)"
    rf"|^(liquidit|kasse\b)|\bmoney ?market\b|^({CURRENCIES}|u ?s dollars?)$"
)
#: The first can only be totals, and the second are if they equal a sum.
_TOTAL = re.compile(r"(grand |sub ?|account )?totals?|summe|gesamt")
_MAYBE_TOTAL = re.compile(r"\b((sub)?totals?|sum|summe|gesamt\w*|portfolio|net assets|nav)\b")
#: A total equals a sum to within this share of its parts, which allows for their rounding.
ROUNDING = 0.01
#: Rows that have no prices, or are in doubt, stop the report beyond this share of the gross book.
MOST_LACKING = 0.02


@dataclass(frozen=True)
class Positions:
    """The weights by the panel's own names, and those of the symbols that it lacks."""

    weights: pd.Series
    unknown: dict[str, float]
    #: The share of the gross book, cash aside, that `weights` hold.
    covered: float
    #: What was done, and what the user should check.
    notes: list[str]
    doubts: list[str]
    #: The sum of all rows, cash included.
    total: float
    #: For values in money: its sign, such as $, or "" if the file shows none.
    currency: str | None


def positions_in(
    assets: pd.Index,
    weights: Any,
    dropped: Mapping[str, str],
    column: str | None = None,
    *,
    leave_out: bool = False,
    as_benchmark: bool = False,
) -> Positions:
    """`dropped` says why each asset that had prices is not among the `assets`."""
    book = _read(assets, weights, dropped, column, as_benchmark)
    if book.covered < 1 - MOST_LACKING - 1e-9 and not leave_out:
        raise DataError(
            f"{1 - book.covered:.0%} of the {'benchmark' if as_benchmark else 'book'} has no prices, so its risk is "
            f"not known. {book.doubts[-1]} Spell the symbols as the prices do ({some(assets, 3)}), or add their "
            "prices. --leave-out (option leave_out) gives the risk of the rest."
        )
    return book


def _read(
    assets: pd.Index, weights: Any, dropped: Mapping[str, str], column: str | None, as_benchmark: bool
) -> Positions:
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
    rows = rows.assign(firm="", currency="", words="", has_percent=False, has_price=False)
    return _positions(Listing(rows), symbols, assets, dropped)


def _positions(listing: Listing, symbols: Symbols, assets: pd.Index, dropped: Mapping[str, str]) -> Positions:
    rows = listing.rows
    notes = list(listing.notes)
    doubts = list(listing.doubts)
    label = rows["firm"].where(rows["firm"] != "", rows["words"].str.partition("|")[0])
    label = (label + " (row " + rows.index.map(str) + ")").str.strip()
    rows = rows.assign(place=symbols.places(rows["symbol"]), name=rows["symbol"].where(rows["symbol"] != "", label))
    if rows["has_percent"].any() and PERCENT.search(spelt(listing.heading)):  # some cells lack the sign
        rows = rows.assign(amount=rows["amount"] / np.where(rows["has_percent"], 1, 100))
    is_total = _totals(rows, doubts, must_add_up=not listing.is_product)
    scale, unit = unit_of(listing, rows[~is_total])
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
    book = known["amount"].set_axis(assets[known["place"].to_numpy()]).groupby(level=0, sort=False).sum()
    if not book.any():
        cure = " ".join(left_out) or "Give at least one weight that is not zero."
        raise DataError(f"The book has no position in any of the assets ({some(assets, 3)}). {cure}")
    _check_firms(known, symbols, unit == "money", listing.heading, notes, doubts)
    if left_out:
        doubts.append(" ".join(left_out))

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
    covered = float(gross / (gross + lacking["amount"].abs().sum()))
    return Positions(book.rename(None).rename_axis("asset"), unknown, covered, notes, doubts, total, currency)


def _totals(rows: pd.DataFrame, doubts: list[str], *, must_add_up: bool) -> np.ndarray:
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
        is_total[row] |= is_plain and not must_add_up
        if is_plain and not is_total[row]:
            raise DataError(
                f"the total {rows['name'].iloc[row]!r} is not the sum of its rows, so some may be missing. Add them, "
                "or delete the total."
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


def _cash(rows: pd.DataFrame, symbols: Symbols, is_file: bool, doubts: list[str]) -> np.ndarray:
    """An asset may be called CASH or USD too. A row is that asset only if it is spelt exactly so.

    The word Cash beside a row may be its account's type. So it counts only if the row has no price of its own, and if
    no asset has that word too.
    """
    by_name = np.array([bool(_CASH.search(spelt(name))) for name in rows["symbol"]], bool)
    says_cash = rows["words"].str.contains(r"(?i)(?:^|\|)cash(?: (?:&|and)[^|]*)?(?:$|\|)").to_numpy(bool)
    by_words = rows["words"].str.contains("(?i)money market").to_numpy(bool)
    if not (says_cash & ~by_name & ~by_words & (rows["place"] >= 0)).any():
        by_words = by_words | (says_cash & ~rows["has_price"].to_numpy(bool))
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
        elif is_file and not rows["has_price"].iloc[row] and not rows["firm"].iloc[row]:
            raise DataError(
                f"{symbol} may be cash, or the asset of that name. Write Cash balance for the first. For the second, "
                "give its firm in a column called Name."
            )
        elif is_file and _CASH.search(spelt(rows["firm"].iloc[row])):
            is_cash[row] = True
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
        names = sorted(firms.map(spelt), key=len)
        if not all(name.startswith(names[0]) for name in names):  # a lot's description may add to the firm's name
            message = f"{same['symbol'].iloc[0]} stands for both {' and '.join(firms)}."
            parts = same["amount"].abs()
            if parts.sum() - parts.max() > MOST_LACKING * rows["amount"].abs().sum():
                raise DataError(f"{message} Correct the symbol of one, or give them one name if they are one firm.")
            doubts.append(f"{message} Their rows were added up.")
    currencies = rows["currency"][rows["currency"] != ""].value_counts()
    if is_money and len(currencies) > 1 and not re.search(rf"\b(base|{CURRENCIES})\b", spelt(heading)):
        raise DataError(
            f"its values may be in several currencies ({some(currencies.index)}). Give weights, or name the one "
            "currency in the heading, as in Value (USD)."
        )
    abroad = rows["symbol"].map(symbols.is_abroad).astype(bool) & respelt
    has_home_currency = len(currencies) > 1 and currencies.iloc[0] > 0.8 * currencies.sum()
    sizes = rows["amount"].abs()
    if MOST_LACKING < sizes[abroad].sum() / sizes.sum() < 1 / 2:
        raise DataError(
            f"{some(rows['symbol'][abroad], 20)} name another exchange than the rest, where they may be other firms "
            "than those whose prices you gave. If they are the same, write their symbols as the prices do."
        )
    if has_home_currency:
        abroad |= ~rows["currency"].isin(["", currencies.index[0]])
    if abroad.any():
        named = (f"{one.symbol} {one.firm} {one.currency}".strip() for one in rows[abroad].itertuples())
        doubts.append(f"Check that these foreign listings are the firms whose prices you gave: {some(named, 20)}.")
