"""Gaps. Mₜᵢ is 1 where asset i has a return on day t and 0 elsewhere, and every sum of the fit is weighted by it."""

import math

import numpy as np

from igf.spectral.linalg import Array

#: In a spectrum a short history is magnified to a full one's variance, as if it had at least this share of the days.
MIN_HISTORY = 1 / 4


class Coverage:
    """What the gaps of a panel do to its spectrum."""

    def __init__(self, seen: Array, n_independent_days: int) -> None:
        self.mask, self.by_day, self.by_asset = seen.astype(np.float32), Seen(seen), Seen(seen.T)
        #: Mₜᵢ over the root of asset i's share of the days, so that every asset's noise sums to the same.
        self.magnified = self.mask / np.sqrt(np.maximum(self.mask.mean(axis=0), MIN_HISTORY))
        #: The rank-one approximation of `magnified`. A factor scaled by it stays one factor, in spite of the gaps.
        self.day_sizes = self.magnified.mean(axis=1) / np.sqrt(np.square(self.magnified.mean(axis=1)).mean())
        self.asset_sizes = self.day_sizes @ self.magnified / len(seen)
        day_variances = np.square(self.magnified).sum(axis=1)
        kish_share = float(day_variances.mean() ** 2 / np.square(day_variances).mean())
        #: The effective numbers of days n and assets p, which set the noise edge. Thin days count for less.
        self.shape = round(n_independent_days * kish_share), seen.shape[1]
        #: The BBP threshold √(p/n): a factor shows in the spectrum if its squared loadings sum to more.
        self.threshold = math.sqrt(self.shape[1] / self.shape[0])


class Seen:
    """The cells that were seen, by row. `Seen(mask.T)` gives the same by column."""

    def __init__(self, mask: Array) -> None:
        self._n_rows = len(mask)
        self._rows, self._columns = np.flatnonzero(~mask.all(axis=1)), np.flatnonzero(~mask.all(axis=0))
        self._gaps = (~mask[np.ix_(self._rows, self._columns)]).astype(np.float32)

    def sums(self, values: Array) -> Array:
        """mask @ values, for values that are not negative."""
        sums = np.tile(values.sum(axis=0), (self._n_rows, 1))
        if self._gaps.size:
            sums[self._rows] = np.maximum(sums[self._rows] - self._gaps @ values[self._columns], 0)
        return sums

    def product(self, left: Array, right: Array) -> Array:
        """(mask * (left @ right.T)) @ right."""
        product = left @ (right.T @ right)
        if self._gaps.size:
            with_gaps = right[self._columns]
            product[self._rows] -= (left[self._rows] @ with_gaps.T * self._gaps) @ with_gaps
        return product
