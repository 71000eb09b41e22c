"""Whether a book's amounts are fractions, percent or money. Where nothing settles that, the book is refused."""

import re

import pandas as pd

from igf.errors import DataError, some
from igf.reading.books.headings import CURRENCIES, PERCENT, Role, spelt
from igf.reading.books.tables import Listing

#: Fractions sum, unsigned, to no more than this leverage. Money sums to at least the second.
MOST_LEVERAGE, LEAST_MONEY = 10, 1000
#: A whole book sums to within this share of 1, or of 100.
NEAR_WHOLE = 0.2
#: Under a heading with %, fractions have an unsigned sum of at most this, as a spreadsheet stores them.
MOST_AS_FRACTIONS = 4
_MONEY_OR_SHARES = re.compile(r"(\w+ )?(amount|betrag)")


def unit_of(listing: Listing, rows: pd.DataFrame) -> tuple[float, str]:
    """What the amounts must be multiplied by, and their unit."""
    heading = spelt(listing.heading)
    sizes = rows["amount"].abs()
    gross = sizes.sum()
    net = rows["amount"].sum()
    is_whole_book = abs(net - 1) < NEAR_WHOLE
    if not listing.source or "fraction" in heading:
        return 1, "fractions"
    if rows["has_percent"].any():
        if not PERCENT.search(heading) and (odd := rows["name"][~rows["has_percent"] & (sizes > 1)]).size:
            raise DataError(f"the weight of {some(odd)} has no %, and others have. Write them all alike.")
        return 1, "percent"
    if PERCENT.search(heading):
        if sizes.max() > 1 or gross > MOST_AS_FRACTIONS:
            return 0.01, "percent"
        if is_whole_book:
            return 1, "fractions"
        raise DataError(
            f"{listing.source} sums to {net:.4g}, and may be percent or fractions. Write % after each number, or give "
            "it the heading Fraction."
        )
    if listing.currency_sign or (gross > MOST_LEVERAGE and re.search(rf"\b({CURRENCIES})\b", heading)):
        return 1, "money"

    may_count_shares = (sizes % 1 == 0).all() and not listing.has_quantities
    is_value = listing.role is Role.VALUE and not (may_count_shares and _MONEY_OR_SHARES.fullmatch(heading))
    if is_value and gross > MOST_LEVERAGE:
        return 1, "money"
    if gross <= MOST_LEVERAGE and (sizes.max() <= 1 or is_whole_book):
        return 1, "fractions"
    if listing.role is not Role.VALUE and min(abs(net / 100 - 1), abs(gross / 100 - 1)) < NEAR_WHOLE:
        return 0.01, "percent"
    if gross < LEAST_MONEY and abs(net - 1) < 0.01:
        return 1, "fractions"
    if gross >= LEAST_MONEY and not may_count_shares:
        return 1, "money"
    raise DataError(
        f"{listing.source} sums to {net:,.6g}, and nothing says in what unit. Give it the heading Weight (%), Fraction "
        "or Value; or Quantity, beside a column of prices."
    )
