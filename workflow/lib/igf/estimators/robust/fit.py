"""What is kept of a fitted model, and what it says of returns that were not seen."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from igf.estimators.robust.sorting import Reaches
from igf.linalg import Array, rows_alike


@dataclass(frozen=True, eq=False)
class Fit:
    """Standardised returns, times the weights, are factors of variance 1 times `loadings`, plus noise of variance 1."""

    loadings: Array
    day_weights: Array
    asset_weights: Array
    reaches: Reaches
    #: The factors that count, global and then local. The others are too weak to call either.
    counted: Array

    def portfolios(self) -> Array:
        """The weights on the standardised returns that track the counted factors best."""
        return (self.loadings @ self._unsure(self.loadings))[:, self.counted] * self.asset_weights[:, None]

    def expected(self, scores: Array) -> Array:
        """`scores`, with each NaN replaced by what the other assets of its day predict."""
        expected = scores.copy()
        for days, gaps, unsure in self.by_gaps(np.isnan(scores)):
            factors = (scores[np.ix_(days, ~gaps)] * self.asset_weights[~gaps]) @ self.loadings[~gaps] @ unsure
            expected[np.ix_(days, gaps)] = factors @ self.loadings[gaps].T / self.asset_weights[gaps]
        return expected

    def by_gaps(self, missing: Array) -> Iterator[tuple[Array, Array, Array]]:
        """Each set of days with the same gaps: the days, the gaps, and the factors' covariance given the rest."""
        return ((days, gaps, self._unsure(self.loadings[~gaps])) for days, gaps in rows_alike(missing) if gaps.any())

    @staticmethod
    def _unsure(loadings: Array) -> Array:
        return np.linalg.inv(np.eye(loadings.shape[1]) + loadings.T @ loadings)
