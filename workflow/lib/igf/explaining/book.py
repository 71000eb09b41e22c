"""A book's risk as the user gets it: annual, with names, and in words. `book_risk.py` computes it."""

import math
import textwrap
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

import pandas as pd

from igf.output.records import plain
from igf.output.text import WIDTH, cut, one_line
from igf.reading.books.units import MOST_LEVERAGE

#: The most sources of risk that the summary lists, and half as many hedges.
N_SHOWN = 6
#: A smaller share of the variance is not listed.
LEAST_SHOWN = 0.005
#: A larger volatility comes from weights in money, and is shown as it is.
MOST_AS_PERCENT = 2


@dataclass(frozen=True, eq=False, repr=False)
class Risk:
    """The result of `Explanation.risk`. Against a benchmark, all is that of the book less the benchmark.

    Attributes
    ----------
    volatility, annual_volatility : float
        Of one period, and of a year of `periods_in_a_year`, in the book's own units. They are a forecast unless
        `half_life` is None. Against a benchmark they are the tracking error.
    whole_sample_volatility : float
        The annual volatility over the whole sample.
    variance_ratio : float
        What autocorrelation in the book's returns multiplies a year's variance by.
    factors : DataFrame
        Each factor's `label`, the book's `exposure` (the sum of weight times beta), its `share` of the variance, the
        factor's own annual `volatility`, and whether it is `confirmed`. The exposure to one that is not says little.
    specific_share : float
        What the factors' shares leave of 1.
    positions : DataFrame
        Each position's `weight` and `share` of the variance. These add up to 1, and a hedge's is negative.
    groups : DataFrame or None
        If `explain` was given groups: each label's net `weight`, and the sum of its positions' `share`.
    unknown : dict
        The weights of the book's positions that the panel lacks. Their risk is not included.
    covered, benchmark_covered : float
        The share of the gross book that the risk is of; and that of the benchmark, or None.
    notes : tuple of str
        What was read, assumed or left out.
    half_life : float or None
        That of the forecast, in periods. It is None for the whole sample's risk.
    currency : str or None
        None unless the book is in money. Then it is the sign in the file, or "".
    book_volatility, benchmark_volatility : float or None
        Against a benchmark, the annual volatility of each by itself.

    Examples
    --------
    >>> import igf
    >>> prices, sectors = igf.example_market()  # synthetic
    >>> found = igf.explain(igf.log_returns(prices), groups=sectors)
    >>> risk = found.risk({"BANK01": 0.5, "BANK02": 0.5}, benchmark=dict.fromkeys(prices, 1 / 160))
    >>> risk.groups["share"].idxmax()
    'Banks'
    """

    volatility: float
    annual_volatility: float
    whole_sample_volatility: float
    periods_in_a_year: float
    variance_ratio: float
    specific_share: float
    factors: pd.DataFrame
    positions: pd.DataFrame
    unknown: dict[str, float]
    covered: float
    notes: tuple[str, ...]
    groups: pd.DataFrame | None
    half_life: float | None
    currency: str | None
    book_volatility: float | None
    benchmark_volatility: float | None
    benchmark_covered: float | None

    def to_dict(self) -> dict[str, Any]:
        """The result in plain values, as ``igf explain --weights FILE --json`` prints it under `risk`."""
        return plain(vars(self)) | {"is_forecast": self.half_life is not None}

    def headline(self) -> str:
        return f"{self.figure()}. {self.split()}"

    def figure(self) -> str:
        """The first sentence of the headline, which says what part of the book it covers, if not all."""
        what = "The book's volatility" if self.benchmark_volatility is None else "The tracking error"
        figure = f"{what} is {self._size(self.volatility)} a period and {self._size(self.annual_volatility)} a year"
        shares = {"book": self.covered, "benchmark": self.benchmark_covered or 1}
        parts = [f"{math.floor(100 * share + 1e-9)}% of the {name}" for name, share in shares.items() if share < 1]
        return f"{figure}, for {' and '.join(parts)}" if parts else figure

    def split(self) -> str:
        """The second sentence of the headline."""
        return f"Factors give {1 - self.specific_share:.0%} of its variance; {self.specific_share:.0%} is specific."

    def unconfirmed(self) -> str:
        """What the factors that are not confirmed give together, if that is half a percent or more."""
        shares = self.factors["share"][~self.factors["confirmed"]]
        if abs(shares.sum()) < LEAST_SHOWN:
            return ""
        return f"{len(shares)} factor(s) that are not confirmed give {shares.sum():.0%} together."

    def listed(self, sign: int, n_rows: int) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The largest confirmed factors and the largest positions, of those whose share has this sign."""
        factors = self.factors[self.factors["confirmed"] & (sign * self.factors["share"] > 0)]
        return self.largest(factors, n_rows), self.largest(self.positions[sign * self.positions["share"] > 0], n_rows)

    def basis(self) -> str:
        """Whether it is a forecast, and what it is set against."""
        sentences = []
        if self.currency == "":
            sentences.append("It is in the money of the book's values.")
        if self.half_life is None:
            sentences.append("It is the whole sample's risk, and no forecast.")
        else:
            sentences.append(f"It is a forecast, at a half-life of {self.half_life:.3g} periods.")
            sentences.append(f"The whole sample has {self._size(self.whole_sample_volatility)} a year.")
        if self.book_volatility is not None and self.benchmark_volatility is not None:
            book, benchmark = map(self._size, (self.book_volatility, self.benchmark_volatility))
            sentences.append(f"The book has {book} a year and the benchmark {benchmark}. Weights are their difference.")
        return " ".join(sentences)

    def amount(self, weight: float) -> str:
        """A weight or an exposure as text."""
        if self.currency is not None:
            return f"{'-' if weight < 0 else '+'}{self.currency}{abs(weight):,.0f}"
        return f"{weight:+z.1%}" if self.positions["weight"].abs().sum() <= MOST_LEVERAGE else f"{weight:+z,.4g}"

    def largest(self, table: pd.DataFrame, n_rows: int = N_SHOWN) -> pd.DataFrame:
        """The rows of `factors` or `positions` with the largest shares, if those are half a percent or more."""
        sizes = table["share"].abs().nlargest(n_rows)
        return table.loc[sizes.index[sizes >= LEAST_SHOWN]]

    def summary(self) -> str:
        """The volatility, and the factors, positions and groups that matter most."""
        lines = textwrap.wrap(one_line(" ".join([self.basis(), *self.notes])), WIDTH, break_on_hyphens=False)
        lines += self._side_by_side("Sources", 1, N_SHOWN)
        lines += self._side_by_side("Hedges", -1, N_SHOWN // 2)
        if unconfirmed := self.unconfirmed():
            lines.append(unconfirmed)
        if self.groups is not None:
            rows = self.largest(self.groups).sort_values("share", ascending=False).iterrows()
            groups = (f"{name or 'no label'} {row.share:.0%} ({self.amount(row.weight)})" for name, row in rows)
            lines += textwrap.wrap(one_line(f"Groups, with their share (and net weight): {', '.join(groups)}."), WIDTH)
        return "\n".join([*textwrap.wrap(self.headline(), WIDTH), *lines])

    def __repr__(self) -> str:
        return self.summary()

    def _side_by_side(self, title: str, sign: int, n_rows: int) -> list[str]:
        """The largest factors beside the largest positions, of those whose share has this sign."""
        factors, positions = self.listed(sign, n_rows)
        if factors.empty and positions.empty:
            return []
        left = [f"{title + ':':<9}share    exposure  factor"]
        for name, row in factors.iterrows():
            left.append(" " * 9 + self._row(row.share, row.exposure, cut(f"{name} {row.label}", 43)))
        right = ["share      weight  position"]
        for name, row in positions.iterrows():
            right.append(self._row(row.share, row.weight, cut(str(name), 19)))
        return [f"{one:<72}{other}".rstrip() for one, other in zip_longest(left, right, fillvalue="")]

    def _row(self, share: float, weight: float, name: str) -> str:
        return f"{share:z5.0%} {self.amount(weight):>11}  {name}"

    def _size(self, volatility: float) -> str:
        if self.currency is not None:
            return f"{self.currency}{volatility:,.{0 if volatility >= 100 else 2}f}"
        return f"{volatility:,.2f}" if self.annual_volatility > MOST_AS_PERCENT else f"{volatility:.2%}"
