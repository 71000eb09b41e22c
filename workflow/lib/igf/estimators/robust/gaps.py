"""Sums over the cells of a panel that were seen. A gap has a weight of zero, and costs only where there is one."""

import numpy as np

from igf.linalg import Array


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
