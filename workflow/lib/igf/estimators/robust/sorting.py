"""Sorting the fitted factors into local ones and those that reach far."""

from dataclasses import dataclass

import numpy as np

from igf.spectral.linalg import Array

#: A group with a strength under WEAK may not be recognised as one, and then looks global. So the larger the share of
#: such groups, the nearer to UNRESOLVED is the strength that a global factor needs.
WEAK, UNRESOLVED = 2.5, 2
#: A reach may be off by MARGIN_ERRORS standard errors, but by no more than the share MAX_MARGIN of itself.
MARGIN_ERRORS, MAX_MARGIN = 3, 1 / 3


@dataclass(frozen=True, eq=False)
class Reaches:
    """Each array has an entry for each fitted factor."""

    #: The share of the assets that it moves, and how far off that may be.
    reach: Array
    margin: Array
    #: Its sum of squared loadings, in multiples of the BBP threshold.
    strength: Array
    #: What it adds to the average asset's variance, over that of the noise.
    variance: Array

    def is_local(self, tau: float) -> Array:
        """A reach within its margin of τ counts as local, since chance raises a reach more often than not."""
        return self.reach - self.margin <= tau

    def wide(self, tau: float) -> Array:
        """The factors that are not local, strongest first."""
        by_strength = np.argsort(-self.strength)
        return by_strength[~self.is_local(tau)[by_strength]]

    def noise(self, tau: float) -> float:
        """The variance of the noise and the local factors together. To any one factor, all that is noise."""
        return float(1 + self.variance[self.is_local(tau)].sum())

    def least_strength(self, tau: float) -> float:
        """That a global factor needs: the BBP threshold of that `noise`. With no local factor the edge test will do."""
        local = self.strength[self.is_local(tau)]
        unresolved = UNRESOLVED * (local < WEAK).sum() / (len(local) + 1)
        return float(max(self.noise(tau), unresolved)) if len(local) else 0.0


def reaches(chance_moved: Array, loadings: Array, strengths: Array) -> Reaches:
    """`chance_moved` and `loadings` have the shape (n_assets, n_factors)."""
    reach = chance_moved.mean(axis=0)
    error = np.sqrt((chance_moved * (1 - chance_moved)).sum(axis=0)) / len(loadings)
    margin = np.minimum(MARGIN_ERRORS * error, MAX_MARGIN * reach)
    return Reaches(reach, margin, strengths, np.square(loadings).mean(axis=0))
