"""The risk of a book of positions w, and where it comes from.

With the covariance Σ, the betas B and the factors' covariance Ω, the exposures are x = Bᵀw. Of the variance wᵀΣw,
factor k has xₖ·(Ωx)ₖ and position i has wᵢ·(Σw)ᵢ. Of what the factors leave, a small share uₖ is factor k's too, since
the betas have errors. The rest is specific to the assets.
"""

import textwrap
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from igf.output.names import WIDTH, cut
from igf.reading.positions import Positions
from igf.risk.factor_form import factor_shares
from igf.spectral.linalg import Array

#: The periods in a year, where no dates say.
TRADING_DAYS = 252
#: The most factors, and positions, that the summary lists.
N_SHOWN = 6
#: A larger volatility comes from weights in money or returns in percent, and is shown as it is.
MOST_AS_PERCENT = 2


@dataclass(frozen=True, eq=False, repr=False)
class Risk:
    """The result of `Explanation.risk`.

    Attributes
    ----------
    volatility, annual_volatility : float
        Of one period, from `Explanation.covariance`, and of a year of `periods_in_a_year`.
    factors : DataFrame
        Each factor's `label`, the book's `exposure` (the sum of weight times beta) and its `share` of the variance.
    specific_share : float
        What the factors' shares leave of 1.
    positions : DataFrame
        Each position's `weight` and `share` of the variance. These add up to 1, and a hedge's is negative.
    unknown : dict
        The weights of the positions that the panel lacks. Their risk is not included.
    notes : tuple of str
        What was assumed or left out.
    """

    volatility: float
    annual_volatility: float
    periods_in_a_year: float
    specific_share: float
    factors: pd.DataFrame
    positions: pd.DataFrame
    unknown: dict[str, float]
    notes: tuple[str, ...]

    def headline(self) -> str:
        form = ",.2f" if self.annual_volatility > MOST_AS_PERCENT else ".2%"
        return (
            f"The book's volatility is {self.volatility:{form}} a period and {self.annual_volatility:{form}} a year. "
            f"Factors give {1 - self.specific_share:.0%} of its variance; {self.specific_share:.0%} is specific."
        )

    def largest(self, table: pd.DataFrame, n_rows: int = N_SHOWN) -> pd.DataFrame:
        """The rows of `factors` or `positions` with the largest shares, if those are half a percent or more."""
        sizes = table["share"].abs().nlargest(n_rows)
        return table.loc[sizes.index[sizes >= 0.005]]

    def summary(self) -> str:
        """The volatility, and the factors and positions that matter most."""
        factors = [
            f"{name:<4}{row.share:z5.0%} {row.exposure:+z9.2f}  {cut(row.label, 42)}"
            for name, row in self.largest(self.factors).iterrows()
        ]
        positions = [
            f"{row.share:z5.0%} {row.weight:+8.3g}  {cut(str(name), 28)}"
            for name, row in self.largest(self.positions).iterrows()
        ]
        left, right = ["    share  exposure  factor", *factors], ["share   weight  position", *positions]
        left, right = (side + [""] * (max(len(left), len(right)) - len(side)) for side in (left, right))
        table = [f"{one:<66}{other}".replace("\n", " ").rstrip() for one, other in zip(left, right, strict=True)]
        return "\n".join([self.headline(), *textwrap.wrap(" ".join(self.notes), WIDTH), *table])

    def __repr__(self) -> str:
        return self.summary()


@dataclass(frozen=True, eq=False)
class Factors:
    """B, Ω and u, the factors' labels, and the dates of the sample."""

    betas: pd.DataFrame
    covariance: pd.DataFrame
    unmeasured: Array
    labels: list[str]
    dates: pd.Index


def risk_of(book: Positions, covariance_times: Callable[[Array], Array], factors: Factors) -> Risk:
    weights = book.weights.reindex(factors.betas.index, fill_value=0)
    by_position = weights * covariance_times(weights.to_numpy(float))
    variance, exposures = float(by_position.sum()), factors.betas.T @ weights
    in_a_row = exposures.to_numpy()[None], factors.covariance.to_numpy(), np.array([variance])
    shares = factor_shares(*in_a_row, factors.unmeasured)[0]
    n_periods, about_the_year = _year(factors.dates)
    return Risk(
        volatility=variance**0.5,
        annual_volatility=(variance * n_periods) ** 0.5,
        periods_in_a_year=n_periods,
        specific_share=1 - float(shares.sum()),
        factors=pd.DataFrame({"label": factors.labels, "exposure": exposures, "share": shares}, exposures.index),
        positions=pd.DataFrame(
            {"weight": book.weights, "share": by_position[book.weights.index] / variance}
        ).rename_axis("asset"),
        unknown=book.unknown,
        notes=(*book.notes, about_the_year),
    )


def _year(dates: pd.Index) -> tuple[float, str]:
    if not isinstance(dates, pd.DatetimeIndex):
        return TRADING_DAYS, f"There are no dates, so a year is taken to have {TRADING_DAYS} periods."
    n_periods = float(np.round((len(dates) - 1) * (pd.Timedelta(days=365.25) / (dates[-1] - dates[0]))))
    return max(n_periods, 1), f"The dates give {max(n_periods, 1):.0f} periods a year."
