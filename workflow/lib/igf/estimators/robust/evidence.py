"""The evidence for a first, second, third… global factor, from the two rules and the crowding that weighs them.

Each rule gives the j-th factor a margin: above 0 it counts, and between −1 and 1 it is in doubt.
"""

from dataclasses import dataclass

import numpy as np

from igf.estimators.robust.combinations import Combinations
from igf.estimators.robust.crowding import crowding, partners_left
from igf.estimators.robust.low_rank import LowRank, low_rank
from igf.estimators.robust.search import components, find_factors
from igf.estimators.robust.sorting import UNRESOLVED, reaches
from igf.estimators.robust.sweeps import sweep
from igf.noise.edge import critical_distance, distances_from_edge, n_leading
from igf.noise.whitening import whiten
from igf.spectral.linalg import Array
from igf.spectral.spectrum import principal_components

#: A margin of 1 is an eigenvalue this far beyond the critical distance on the Tracy-Widom scale, or a pull of this many
#: times the least one.
DOUBTFUL_DISTANCE, DOUBTFUL_PULL = 2, 1.2
#: No margin goes beyond this, so that neither rule outvotes one that weighs more.
MAX_MARGIN = 2
#: The range takes in at most this many factors beyond the count. Many groups give many blends, each of them in doubt.
MOST_IN_DOUBT = 2


@dataclass(frozen=True, eq=False)
class Margins:
    values: Array
    crowding: float
    #: Of the panel without its local factors: the leading eigenvectors, and their distances from the edge.
    candidates: Array
    distances: Array
    low_rank: LowRank | None

    @property
    def count(self) -> int:
        return n_leading(self.values > 0)

    @property
    def count_range(self) -> tuple[int, int]:
        return n_leading(self.values > 1), min(n_leading(self.values >= -1), self.count + MOST_IN_DOUBT)


class Evidence:
    """All that does not depend on τ and α: the whitened panel and its factors."""

    def __init__(self, scores: Array, combinations: Combinations, max_iter: int, tol: float) -> None:
        self.whitened = whiten(np.compress(combinations.is_free, scores, axis=1), combinations.min_noise)
        self.panel, self._stopping = self.whitened.panel(), (max_iter, tol)
        coverage = self.whitened.coverage
        n_days = coverage.shape[0]
        self.eigenvalues, first = components(self.panel, n_days)
        self._first, self._spectra = first[:, 0], dict[bytes, tuple[Array, Array]]()
        if combinations.is_noiseless:  # its factors stay its components, such as a curve's level, slope and curvature
            self.n_partners, self.swept = 0.0, sweep(self.panel, first, n_days, max_iter, tol)
        else:
            self.n_partners = partners_left(self.panel, first / np.linalg.norm(first, axis=0), n_days)
            self.swept = find_factors(self.panel, first, n_days, max_iter, tol)
        squares = np.square(self.swept.loadings) + self.swept.variances
        #: Each asset's standard deviation, on the scale of the panel's loadings.
        self.deviations = np.sqrt(np.square(coverage.asset_sizes) + squares.sum(axis=1))
        self.chance_moved = self.swept.prior.chance_moved(self.deviations)
        self.reaches = reaches(self.chance_moved, self.swept.loadings, squares.sum(axis=0) / coverage.threshold)

    def margins(self, tau: float, alpha: float) -> Margins:
        found, (n_days, n_assets) = self.reaches, self.whitened.coverage.shape
        wide, is_local = found.wide(tau), found.is_local(tau)
        eigenvalues, candidates = self._without(is_local)
        n_left = max(n_assets - is_local.sum(), 2)
        distances = distances_from_edge(eigenvalues[:n_left], n_days, n_left)[: len(wide) + 1]
        strengths = np.r_[found.strength[wide], 0][: len(distances)]
        least = max(found.least_strength(tau), min(self.whitened.drift_strength, UNRESOLVED), 1e-6)
        by_edge = np.minimum((distances - critical_distance(alpha)) / DOUBTFUL_DISTANCE, strengths / least - 1)

        crowded = crowding(self.n_partners, int((found.strength[is_local] > 1).sum()), n_assets)
        split = low_rank(self.panel, self._first, n_days, tau, *self._stopping) if crowded else None
        by_pull = np.log(np.maximum(split.pulls, 1e-6)) / np.log(DOUBTFUL_PULL) if split else np.empty(0)
        both = np.full((2, max(len(by_edge), len(by_pull))), -np.inf)
        both[0, : len(by_edge)], both[1, : len(by_pull)] = by_edge, by_pull
        both = np.minimum.accumulate(both.clip(-MAX_MARGIN, MAX_MARGIN), axis=1)
        return Margins([1 - crowded, crowded] @ both, crowded, candidates, distances, split)

    def _without(self, is_local: Array) -> tuple[Array, Array]:
        """The panel's spectrum without these factors. It is kept, since many values of τ take out the same ones."""
        if (key := is_local.tobytes()) not in self._spectra:
            rest = self.panel - self.swept.returns[:, is_local] @ self.swept.loadings[:, is_local].T
            self._spectra[key] = principal_components(rest, int((~is_local).sum()) + 1)
        return self._spectra[key]
