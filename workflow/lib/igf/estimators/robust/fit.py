"""What is kept of a fitted model, and what it says of returns that were not seen."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from igf.estimators.robust.sorting import Reaches
from igf.spectral.linalg import Array, rows_alike


@dataclass(frozen=True, eq=False)
class Fit:
    """Standardised returns, times the weights, are factors of variance 1 times `loadings`, plus noise of variance 1."""

    loadings: Array
    day_weights: Array
    asset_weights: Array
    reaches: Reaches
    #: The factors that count, global and then local. The others are too weak to call either.
    counted: Array
    #: Whether some loadings move through time. `loadings` are then their means.
    has_drift: bool = False

    def portfolios(self) -> Array:
        """The weights on the standardised returns that track the counted factors best."""
        return (self.loadings @ self._posterior_covariance(self.loadings))[:, self.counted] * self.asset_weights[
            :, None
        ]

    def expected(self, returns: Array) -> Array:
        """Standardised `returns`, with each NaN replaced by what the other assets of its day predict."""
        expected = returns.copy()
        for days, gaps, covariance in self.by_gaps(np.isnan(returns)):
            factors = (returns[np.ix_(days, ~gaps)] * self.asset_weights[~gaps]) @ self.loadings[~gaps] @ covariance
            expected[np.ix_(days, gaps)] = factors @ self.loadings[gaps].T / self.asset_weights[gaps]
        return expected

    def by_gaps(self, missing: Array) -> Iterator[tuple[Array, Array, Array]]:
        """Each set of days with the same gaps: the days, the gaps, and the factors' covariance given the rest."""
        return (
            (days, gaps, self._posterior_covariance(self.loadings[~gaps]))
            for days, gaps in rows_alike(missing)
            if gaps.any()
        )

    @staticmethod
    def _posterior_covariance(loadings: Array) -> Array:
        """Of a day's factors, given assets with these loadings: (I + ΛᵀΛ)⁻¹."""
        return np.linalg.inv(np.eye(loadings.shape[1]) + loadings.T @ loadings)
