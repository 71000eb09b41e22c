"""Sorting the fitted factors into global, local and doubtful ones."""

from dataclasses import dataclass

import numpy as np

from igf.linalg import Array

#: Local factors under this many times the BBP threshold are at the limit of what can be found, so others were missed.
_BARELY_FOUND = 2
#: What is left of local factors looks global. It reaches this many times the threshold, or more if some were missed.
_SCRAP, _BLEND = 1.2, 2.5


@dataclass(frozen=True, eq=False)
class Reaches:
    """For each fitted factor."""

    #: The share of the assets that it moves, and how far off that may be.
    reach: Array
    margin: Array
    #: In multiples of the BBP threshold.
    strength: Array
    #: What it adds to the average asset's variance, over that of the noise.
    variance: Array
    n_days: int

    def is_local(self, tau: float) -> Array:
        """Doubt counts for local, since only a factor that clearly spares many assets has a low reach at all."""
        return self.reach - self.margin <= tau

    def some_were_missed(self, tau: float) -> bool:
        return bool((self.strength[self.is_local(tau)] < _BARELY_FOUND).sum() > 1)

    def noise(self, tau: float) -> float:
        """The variance of the noise and the local factors together. To any one factor, all that is noise."""
        return float(1 + self.variance[self.is_local(tau)].sum())

    def least_strength(self, tau: float) -> float:
        """That a global factor needs, since the local ones leave scraps that look global."""
        is_local = self.is_local(tau)
        noise = self.noise(tau) * is_local.any()
        by_chance = self.strength[is_local].sum() / self.n_days  # any two series share 1/n of their variance
        return float(max(noise * (_BLEND if self.some_were_missed(tau) else _SCRAP), _SCRAP * by_chance))

    def wide(self, tau: float) -> Array:
        """The factors that are not local, strongest first."""
        by_strength = np.argsort(-self.strength)
        return by_strength[~self.is_local(tau)[by_strength]]


def reaches(chance_moved: Array, loadings: Array, strengths: Array, n_days: int) -> Reaches:
    error = np.sqrt((chance_moved * (1 - chance_moved)).sum(axis=0)) / len(loadings)
    reach = chance_moved.mean(axis=0)
    return Reaches(reach, np.minimum(3 * error, reach / 3), strengths, np.square(loadings).mean(axis=0), n_days)
