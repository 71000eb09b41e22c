"""Sorting the fitted factors into global and local ones, and the range of the count."""

from dataclasses import dataclass

import numpy as np

from igf.estimators.robust.edge import n_leading
from igf.spectral.linalg import Array

#: A local factor under this many times the BBP threshold is at the limit of what can be found.
BARELY_FOUND = 2
#: Chance leaves up to the first number of local factors barely found. From the second on, many more lie under the
#: limit, as in every real stock market: the panel is crowded.
CROWDING = (3, 8)
#: The least strength of a global factor beside local ones, over their variance and the noise's: where they were all
#: found, and in a crowded panel. Weaker ones are blends of local ones, and come and go with a few of the assets.
MIN_GLOBAL_STRENGTH = (1.2, 4)
#: On that scale, a factor under this strength is weak. For each that is seen, up to two, another may be hidden.
WEAK = 2.5
#: The ends of the range ask for this many times more, and less, strength.
RANGE_STRICTNESS = (1.4, 2)
#: A reach's margin is this many standard errors, and at most this share of it.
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
    n_days: int

    def is_local(self, tau: float) -> Array:
        """Doubt counts for local, since only a factor that clearly spares many assets has a low reach at all."""
        return self.reach - self.margin <= tau

    def wide(self, tau: float) -> Array:
        """The factors that are not local, strongest first."""
        by_strength = np.argsort(-self.strength)
        return by_strength[~self.is_local(tau)[by_strength]]

    def crowding(self, tau: float) -> float:
        return crowding_of(self.strength[self.is_local(tau)] < BARELY_FOUND)

    def noise(self, tau: float) -> float:
        """The variance of the noise and the local factors together. To any one factor, all that is noise."""
        return float(1 + self.variance[self.is_local(tau)].sum())

    def least_strength(self, tau: float) -> float:
        """That a global factor needs. It is 0 without local factors, where the test against the edge is exact."""
        is_local = self.is_local(tau)
        blend = np.interp(self.crowding(tau), (0, 1), MIN_GLOBAL_STRENGTH) * self.noise(tau) * is_local.any()
        by_chance = self.strength[is_local].sum() / self.n_days  # any two series share 1/n of their variance
        # A group that is barely found may look global. The more of the groups are weak, the likelier is one such.
        unresolved = BARELY_FOUND * (self.strength[is_local] < WEAK).sum() / (is_local.sum() + 1)
        return float(max(blend, MIN_GLOBAL_STRENGTH[0] * by_chance, unresolved))

    def count_range(self, n_global: int, p_values: Array, tau: float, alpha: float) -> tuple[int, int]:
        """Each test of a global factor is read strictly for the lower end, and leniently for the upper.

        `p_values` are those of the wide factors against the noise edge, and of one more component.
        """
        wide, needed, (strict, lenient) = self.wide(tau), self.least_strength(tau), RANGE_STRICTNESS
        is_sure = (self.strength > strict * needed) & (self.reach - 2 * self.margin > tau)
        least = int(is_sure[wide[: min(n_global, n_leading(p_values <= alpha / 10))]].sum())

        most = max(n_global, min(n_leading(p_values <= 1 / 2), (self.strength[wide] > needed / lenient).sum() + 1))
        may_be_wide = self.is_local(tau) & (self.reach > tau) & (self.strength > needed)
        n_weak = (self.strength[wide[: n_leading(p_values <= alpha)]] < WEAK * self.noise(tau)).sum()
        most = int(most + may_be_wide.sum() + min(n_weak, 2))
        if self.crowding(tau):  # then the split between the two kinds varies from one sample to the next
            return min(least, max(n_global - 1, 1)), max(most, n_global + 1)
        return least, most


def crowding_of(is_barely_found: Array) -> float:
    """From 0, where few factors are barely found, to 1."""
    return float(np.interp(is_barely_found.sum(), CROWDING, (0, 1)))


def reaches(chance_moved: Array, loadings: Array, strengths: Array, n_days: int) -> Reaches:
    """`chance_moved` and `loadings` have the shape (n_assets, n_factors)."""
    reach = chance_moved.mean(axis=0)
    error = np.sqrt((chance_moved * (1 - chance_moved)).sum(axis=0)) / len(loadings)
    margin = np.minimum(MARGIN_ERRORS * error, MAX_MARGIN * reach)
    return Reaches(reach, margin, strengths, np.square(loadings).mean(axis=0), n_days)
