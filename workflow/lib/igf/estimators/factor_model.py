"""What is kept of robust-igf's fitted model, and what it says of returns that were not seen."""

from dataclasses import dataclass

import numpy as np

from igf.core.linalg import Array
from igf.core.noise.gaps import expected_in_gaps


@dataclass(frozen=True, eq=False)
class Reaches:
    """For each factor: the share of the assets that it moves, and its Σλ² in multiples of the BBP threshold."""

    reach: Array
    strength: Array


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
    has_drift: bool
    #: For each factor that was found, the τ under which it is global.
    tau_limits: tuple[float, ...]

    def n_global(self, tau: float) -> int:
        return sum(limit > tau for limit in self.tau_limits)

    def portfolios(self) -> Array:
        """The weights on the standardised returns that track the counted factors best."""
        posterior = np.linalg.inv(np.eye(self.loadings.shape[1]) + self.loadings.T @ self.loadings)
        return (self.loadings @ posterior)[:, self.counted] * self.asset_weights[:, None]

    def expected(self, returns: Array) -> Array:
        """Standardised `returns`, with each NaN replaced by what the other assets of its day predict."""
        expected = expected_in_gaps(returns * self.asset_weights, self.loadings) / self.asset_weights
        return np.where(np.isnan(returns), expected, returns)
