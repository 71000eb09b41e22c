"""From a book's positions to its `Risk`: a forecast beside the whole sample's figure, or a refusal."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from igf.core.linalg import Array
from igf.errors import DataError, some
from igf.explaining.book import Risk
from igf.explaining.tables import Tables
from igf.output.text import label
from igf.reading.books.positions import Positions
from igf.reading.books.units import MOST_LEVERAGE
from igf.returns.splits import sudden_jumps
from igf.risk.book import split_variance
from igf.risk.factor_form import FactorForm
from igf.risk.memory import SLOW_HALF_LIFE, HalfLife
from igf.risk.model import RiskModel
from igf.risk.year import Year, year_of

#: Jumps that may be splits stop the report if they move its figure by more than this share.
MOST_FROM_JUMPS = 0.1
#: The report tells of autocorrelation that moves the annual figure by more than this share.
NOTABLE = 0.05


@dataclass(frozen=True)
class Asked:
    half_life: HalfLife
    #: "keep", "drop" or None.
    jumps: str | None


def risk_of(book: Positions, benchmark: Positions | None, found: Tables, asked: Asked) -> Risk:
    """Against a `benchmark` it is the tracking error. Money is then first divided by its total, cash included."""
    scale = _to_fractions(found)
    both = [] if benchmark is None else [_as_fractions(book, "book"), _as_fractions(benchmark, "benchmark")]
    if both:
        book = _active(*both)
    weights = _on_all_assets(book, found)
    year = year_of(weights, found.fit.returns)
    model, about_jumps = _model_for(weights, year, found, asked)
    covariance = model.covariance(asked.half_life)
    form = FactorForm(covariance, found.fit.portfolios)
    betas = pd.DataFrame(form.betas, found.betas.index, found.betas.columns)
    split = split_variance(book.weights, covariance, betas, form.factor_covariance, found.unmeasured.to_numpy())
    factors = {
        "label": [row.label or _by_its_ends(row) for row in found.factors.itertuples()],
        "exposure": split.exposures,
        "share": split.by_factor,
        "volatility": scale * np.sqrt(np.diag(form.factor_covariance) * year.n_periods),
        "confirmed": found.factors["confirmed"],
    }
    positions = pd.DataFrame({"weight": book.weights, "share": split.by_position}).rename_axis("asset")
    groups = positions.groupby(found.groups[positions.index].rename("label")).sum()
    alone = [scale * year_of(_on_all_assets(one, found), found.fit.returns).volatility(covariance) for one in both]
    about_the_unit = ["The returns were taken for percent."] if scale != 1 else []
    return Risk(
        volatility=scale * split.variance**0.5,
        annual_volatility=scale * year.volatility(covariance),
        whole_sample_volatility=scale * year.volatility(model.covariance()),
        periods_in_a_year=year.n_periods,
        variance_ratio=year.variance_ratio,
        specific_share=1 - float(split.by_factor.sum()),
        factors=pd.DataFrame(factors, split.exposures.index),
        positions=positions,
        unknown=book.unknown,
        covered=book.covered,
        notes=(*book.notes, *book.doubts, *about_the_unit, *about_jumps, *_about(year)),
        groups=groups.sort_values("share", ascending=False) if (found.groups != "").any() else None,
        half_life=covariance.half_life,
        currency=book.currency,
        book_volatility=alone[0] if both else None,
        benchmark_volatility=alone[1] if both else None,
        benchmark_covered=both[1].covered if both else None,
    )


def _to_fractions(found: Tables) -> float:
    if found.fit.unit is None:
        raise DataError(
            "The size of the returns does not tell whether they are fractions or percent, which differ a hundredfold "
            "in risk. Give the prices. Or divide percent by 100, or multiply fractions by 100: either settles it."
        )
    return 0.01 if found.fit.unit == "percent" else 1


def _on_all_assets(book: Positions, found: Tables) -> Array:
    return book.weights.reindex(found.betas.index, fill_value=0).to_numpy(float)


def _model_for(weights: Array, year: Year, found: Tables, asked: Asked) -> tuple[RiskModel, list[str]]:
    """The fit's own, or one without the jumps of held assets that look like splits; and a note on those."""
    fit = found.fit
    if fit.unit == "changes" or (fit.is_adjusted and asked.jumps != "drop"):
        return fit.model, []
    rows, columns, moves = _splits(fit.panel.to_numpy() * _to_fractions(found), weights)
    if not len(rows):
        return fit.model, []
    named = some(f"{fit.panel.columns[k]} on {label(fit.panel.index[t])}" for t, k in zip(rows, columns, strict=True))
    if asked.jumps == "keep":
        return fit.model, [f"Kept the jump(s) of {named}."]

    # No fit weighs a day more than this, so most jumps are cleared without a second one.
    day_weights = 1 / np.minimum(len(fit.panel) - rows + SLOW_HALF_LIFE / 4, fit.panel.iloc[:, columns].count() / 2)
    at_most = day_weights @ np.square(weights[columns] * moves / _to_fractions(found))
    covariances = fit.model.covariance(asked.half_life), fit.model.covariance()
    if asked.jumps is None and at_most < MOST_FROM_JUMPS * min(weights @ (one @ weights) for one in covariances):
        return fit.model, []
    values = fit.panel.to_numpy(copy=True)
    values[rows, columns] = np.nan
    without = RiskModel(values)
    if asked.jumps == "drop":
        return without, [f"Left out the jump(s) of {named}."]
    ratio = max(
        year.volatility(fit.model.covariance(half_life)) / year.volatility(without.covariance(half_life))
        for half_life in (asked.half_life, None)
    )
    if ratio > 1 + MOST_FROM_JUMPS:
        raise DataError(
            f"The jump(s) of {named} look like splits that the prices were not adjusted for, and make the risk "
            f"{ratio:.2f} times as large. Give adjusted prices. Or add --jumps drop if they are splits, and --jumps "
            "keep if they are true moves (option jumps)."
        )
    return fit.model, []


def _splits(returns: Array, weights: Array) -> tuple[Array, Array, Array]:
    """The rows, columns and sizes of those in held assets. The returns may be log returns or simple ones."""
    is_split = np.zeros(returns.shape, bool)
    for log_returns in (returns, np.log1p(np.maximum(returns, -0.999))):
        rows, columns, is_near = sudden_jumps(log_returns)
        is_split[rows[is_near], columns[is_near]] = True
    rows, columns = np.nonzero(is_split & (weights != 0))
    return rows, columns, returns[rows, columns]


def _about(year: Year) -> list[str]:
    notes = [year.in_words]
    if len(year.shares) > 1:
        notes.append("Each position counts on the days that it trades.")
    if abs((factor := year.variance_ratio**0.5) - 1) > NOTABLE:
        how = "carry on" if factor > 1 else "are partly undone"
        notes.append(f"The book's moves {how} in the next periods, so a year has {factor:.2f} times the periods' risk.")
    return notes


def _by_its_ends(factor: Any) -> str:
    if not factor.opposite:
        return " ".join(map(str, factor.leading[:4]))
    return " ".join(map(str, [*factor.leading[:2], "vs", *factor.opposite[:2]]))


def _active(book: Positions, benchmark: Positions) -> Positions:
    active = book.weights.sub(benchmark.weights, fill_value=0)
    if active.abs().sum() < 1e-9 * book.weights.abs().sum():
        raise DataError("The book and the benchmark have the same weights. Give another file as the benchmark.")
    about = " ".join(["The benchmark:", *benchmark.notes, *benchmark.doubts])
    return replace(book, weights=active, doubts=[*book.doubts, about])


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
