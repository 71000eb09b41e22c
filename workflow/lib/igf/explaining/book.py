"""A book's risk as the user gets it: annual, with names, and in words. `risk/book.py` has the arithmetic."""

import math
import textwrap
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Any

import numpy as np
import pandas as pd

from igf.errors import DataError
from igf.explaining.tables import Tables
from igf.output.records import plain
from igf.output.text import WIDTH, cut, one_line
from igf.reading.books.positions import MOST_LEVERAGE, Positions
from igf.returns.periods import periods_in_a_year
from igf.risk.book import Split, split_variance

#: The most sources of risk that the summary lists, and half as many hedges.
N_SHOWN = 6
#: A smaller share of the variance is not listed.
LEAST_SHOWN = 0.005
#: A larger volatility comes from weights in money or returns in percent, and is shown as it is.
MOST_AS_PERCENT = 2


@dataclass(frozen=True, eq=False, repr=False)
class Risk:
    """The result of `Explanation.risk`. Against a benchmark, all is that of the book less the benchmark.

    Attributes
    ----------
    volatility, annual_volatility : float
        Of one period, from `Explanation.covariance`, and of a year of `periods_in_a_year`. Against a benchmark they
        are the tracking error.
    factors : DataFrame
        Each factor's `label`, the book's `exposure` (the sum of weight times beta), its `share` of the variance, and
        the factor's own annual `volatility`.
    specific_share : float
        What the factors' shares leave of 1.
    positions : DataFrame
        Each position's `weight` and `share` of the variance. These add up to 1, and a hedge's is negative.
    groups : DataFrame or None
        If `explain` was given groups: each label's net `weight`, and the sum of its positions' `share`.
    unknown : dict
        The weights of the book's positions that the panel lacks. Their risk is not included.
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
    periods_in_a_year: float
    specific_share: float
    factors: pd.DataFrame
    positions: pd.DataFrame
    unknown: dict[str, float]
    notes: tuple[str, ...]
    groups: pd.DataFrame | None
    half_life: float | None
    currency: str | None
    book_volatility: float | None = None
    benchmark_volatility: float | None = None

    def to_dict(self) -> dict[str, Any]:
        """The result in plain values, as ``igf explain --weights FILE --json`` prints it under `risk`."""
        return plain(vars(self)) | {"is_forecast": self.half_life is not None}

    def headline(self) -> str:
        what = "The book's volatility" if self.benchmark_volatility is None else "The tracking error"
        return (
            f"{what} is {self._size(self.volatility)} a period and {self._size(self.annual_volatility)} a year. "
            f"Factors give {1 - self.specific_share:.0%} of its variance; {self.specific_share:.0%} is specific."
        )

    def basis(self) -> str:
        """Whether it is a forecast, and what it is set against."""
        sentences = []
        if self.currency == "":
            sentences.append("It is in the money of the book's values.")
        if self.half_life is None:
            sentences.append("It is the whole sample's risk, and no forecast; --half-life auto gives one.")
        else:
            sentences.append(f"It is a forecast, at a half-life of {self.half_life:.3g} periods.")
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
        if self.groups is not None:
            rows = self.largest(self.groups).sort_values("share", ascending=False).iterrows()
            groups = (f"{name or 'no label'} {row.share:.0%} ({self.amount(row.weight)})" for name, row in rows)
            lines += textwrap.wrap(one_line(f"Groups, with their share (and net weight): {', '.join(groups)}."), WIDTH)
        return "\n".join([self.headline(), *lines])

    def __repr__(self) -> str:
        return self.summary()

    def _side_by_side(self, title: str, sign: int, n_rows: int) -> list[str]:
        """The largest factors beside the largest positions, of those whose share has this sign."""
        factors = self.largest(self.factors[sign * self.factors["share"] > 0], n_rows)
        positions = self.largest(self.positions[sign * self.positions["share"] > 0], n_rows)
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


def risk_of(book: Positions, found: Tables) -> Risk:
    split = _split(book, found)
    n_periods, about_the_year = periods_in_a_year(found.factor_returns.index)
    factors = {
        "label": [row.label or " ".join(map(str, row.leading[:4])) for row in found.factors.itertuples()],
        "exposure": split.exposures,
        "share": split.by_factor,
        "volatility": np.sqrt(np.diag(found.factor_covariance) * n_periods),
    }
    positions = pd.DataFrame({"weight": book.weights, "share": split.by_position}).rename_axis("asset")
    groups = positions.groupby(found.groups[positions.index].rename("label")).sum()
    return Risk(
        volatility=split.variance**0.5,
        annual_volatility=(split.variance * n_periods) ** 0.5,
        periods_in_a_year=n_periods,
        specific_share=1 - float(split.by_factor.sum()),
        factors=pd.DataFrame(factors, split.exposures.index),
        positions=positions,
        unknown=book.unknown,
        notes=(*book.notes, *book.doubts, about_the_year),
        groups=groups.sort_values("share", ascending=False) if (found.groups != "").any() else None,
        half_life=found.half_life,
        currency=book.currency,
    )


def _split(book: Positions, found: Tables) -> Split:
    factor_covariance = found.factor_covariance.to_numpy()
    unmeasured = found.unmeasured.to_numpy()
    return split_variance(book.weights, found.covariance_parts, found.betas, factor_covariance, unmeasured)


def risk_against(book: Positions, benchmark: Positions, found: Tables) -> Risk:
    """The tracking error. Money is first divided by its total, cash included."""
    book = _as_fractions(book, "book")
    benchmark = _as_fractions(benchmark, "benchmark")
    active = book.weights.sub(benchmark.weights, fill_value=0)
    if active.abs().sum() < 1e-9 * book.weights.abs().sum():
        raise DataError("The book and the benchmark have the same weights. Give another file as the benchmark.")
    about = " ".join(["The benchmark:", *benchmark.notes, *benchmark.doubts])
    risk = risk_of(replace(book, weights=active, doubts=[*book.doubts, about]), found)
    return replace(
        risk,
        book_volatility=math.sqrt(_split(book, found).variance * risk.periods_in_a_year),
        benchmark_volatility=math.sqrt(_split(benchmark, found).variance * risk.periods_in_a_year),
    )


def _as_fractions(book: Positions, name: str) -> Positions:
    gross = book.weights.abs().sum()
    if book.currency is None and gross <= MOST_LEVERAGE:
        return book
    if book.total * MOST_LEVERAGE < gross:
        raise DataError(
            f"The {name} sums to {book.total:,.0f} of {gross:,.0f} unsigned, which does not say how much capital it "
            "has. Give it as fractions, or add a row of cash."
        )
    return replace(
        book,
        weights=book.weights / book.total,
        unknown={symbol: value / book.total for symbol, value in book.unknown.items()},
        notes=[*book.notes, f"Divided them by the total of {book.total:,.0f}."],
        currency=None,
    )
