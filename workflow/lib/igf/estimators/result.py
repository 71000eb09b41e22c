"""The one kind of result that every estimator returns, and the ways in which they arrive at it."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import repeat
from typing import Any, Literal

import numpy as np

from igf.core.linalg import Array
from igf.core.spectrum import Spectrum
from igf.errors import DataError
from igf.estimators.factor_model import Fit
from igf.estimators.options import check_whole

#: Why a search ended: a component failed the test, the cap was reached, or none was left.
Stop = Literal["edge", "k_max", "exhausted"]


@dataclass(frozen=True)
class Component:
    """The verdict on one principal component. The estimator set `statistic` against `threshold`."""

    rank: int
    eigenvalue: float
    statistic: float
    threshold: float
    participation: float
    accepted: bool
    reason: str
    p_value: float = math.nan


def judged(
    spectrum: Spectrum, rank: int, threshold: float, accepted: bool, reason: str, statistic: float | None = None
) -> Component:
    """The verdict on component `rank`, counted from 1. The statistic defaults to its eigenvalue."""
    eigenvalue = float(spectrum.eigenvalues[rank - 1])
    known = rank <= len(spectrum.participation)
    participation = float(spectrum.participation[rank - 1]) if known else math.nan
    statistic = eigenvalue if statistic is None else float(statistic)
    return Component(rank, eigenvalue, statistic, float(threshold), participation, accepted, reason)


@dataclass(frozen=True, eq=False)
class Factors:
    """What an estimator that tells global factors from local ones knows beyond its count."""

    #: The least and the most global factors that the data support.
    count_range: tuple[int, int]
    #: Weights on the standardised returns that track each factor, the global ones first, as columns.
    portfolios: Array
    #: The columns of each local factor's members, those that load most first.
    members: tuple[Array, ...]
    fit: Fit
    #: Why the fit describes the panel badly, if it does.
    doubts: tuple[str, ...]
    #: Whether the fit met its tolerance, and the sweeps that it took.
    converged: bool
    n_iter: int
    #: The columns that are exact combinations of others, and so were left out of the fit.
    combinations: tuple[int, ...] = ()
    #: Those that were left out because they keep their price on most dates.
    seldom_priced: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False)
class Count:
    """A number of factors, with the verdict on each component that was examined."""

    method: str
    options: Mapping[str, Any]
    spectrum: Spectrum
    verdicts: tuple[Component, ...]
    stopped_at: Stop
    #: The components' directions, from an estimator that does not use the correlation's own eigenvectors.
    vectors: Array | None = field(default=None, kw_only=True)
    factors: Factors | None = field(default=None, kw_only=True)

    @property
    def n_factors(self) -> int:
        return sum(component.accepted for component in self.verdicts)

    @property
    def fit(self) -> Fit:
        """The model behind the count, which only robust-igf has."""
        if not self.factors:
            raise AttributeError(f"This count by {self.method} has no fitted model.")
        return self.factors.fit

    @property
    def reached_k_max(self) -> bool:
        """Whether the cap ended the search, so that a higher one might give a higher count."""
        return self.stopped_at == "k_max"


def count_above(method: str, options: Mapping[str, Any], spectrum: Spectrum, threshold: float) -> Count:
    """Count the eigenvalues above one threshold."""
    return count_while_above(method, options, spectrum, repeat(threshold))


def count_while_above(
    method: str, options: Mapping[str, Any], spectrum: Spectrum, thresholds: Iterable[float]
) -> Count:
    """Count the eigenvalues until one is not above its own threshold."""
    verdicts = []
    for rank, (eigenvalue, threshold) in enumerate(zip(spectrum.eigenvalues, thresholds, strict=False), 1):
        if eigenvalue <= threshold:
            verdicts.append(judged(spectrum, rank, threshold, False, "not above the threshold"))
            return Count(method, options, spectrum, tuple(verdicts), "edge")
        verdicts.append(judged(spectrum, rank, threshold, True, "above the threshold"))
    return Count(method, options, spectrum, tuple(verdicts), "exhausted")


def search_limit(spectrum: Spectrum, k_max: int, spare: int = 1) -> int:
    """k_max, lowered so that half the spectrum, and at least `spare` eigenvalues, are left as noise."""
    check_whole("k_max", k_max)
    size = len(spectrum.eigenvalues)
    if size <= spare:
        raise DataError(f"This method needs at least {spare + 1} assets. Add some, or choose another method.")
    return min(k_max, size // 2, size - spare)


def tail_sums(eigenvalues: Array) -> Array:
    """W₀, W₁, …, where W_k is the sum of the eigenvalues after the k-th."""
    return np.cumsum(eigenvalues[::-1])[::-1]


def leading(
    method: str,
    options: Mapping[str, Any],
    spectrum: Spectrum,
    n_factors: int,
    statistics: Array,
    threshold: float,
    rule: str,
) -> Count:
    """Accept the first `n_factors`. `statistics` are for k = 1, 2, …, and `rule` names what chose the count."""
    verdicts = tuple(
        judged(spectrum, k, threshold, k <= n_factors, f"{'up to' if k <= n_factors else 'after'} {rule}", statistic)
        for k, statistic in enumerate(statistics, 1)
    )
    at_limit: Stop = "k_max" if len(statistics) == options["k_max"] else "exhausted"
    return Count(method, options, spectrum, verdicts, at_limit if n_factors == len(statistics) else "edge")
