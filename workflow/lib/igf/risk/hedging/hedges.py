"""The hedged books: each asset that is close to others, against its hedge."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csc_array

from igf.core.linalg import Array
from igf.output.progress import step
from igf.risk.hedging.panel import BLOCK, CalmPanel
from igf.risk.hedging.search import Book, searched

#: A hedge begins to count at the first closeness, and counts in full from the second.
FAINT, CLEAR = 0.04, 0.12
#: Beyond this many hedges the faintest fade out, since they cost the cube of their number.
MOST_HEDGES = 1000


@dataclass(frozen=True, eq=False)
class Hedges:
    """A column or an entry for each hedged book."""

    #: Weights on the assets, each divided by its entry of `units`. Every book has the length 1.
    books: csc_array
    units: Array
    #: The rest are as in `Book`.
    trust: Array
    variances: Array
    returns: Array
    known: Array
    optimism: Array

    def confirmed(self, outliers: Array) -> Array:
        """The part of the `outliers` that the books call for, as when a fund shared in its holding's crash.

        It is the o, between none and all, with the least o² + Σₖ trustₖ(rₖ + hₖo)²/σₖ² for the books' returns r.
        """
        weights = self.trust / self.variances
        called_for = -(self.returns * weights) @ self.books.T / (1 + self.books.power(2) @ weights) * self.units
        return np.clip(called_for, np.minimum(outliers, 0), np.maximum(outliers, 0))

    def with_moves(self, moves: Array) -> "Hedges":
        """For returns that are larger by `moves`."""
        return replace(self, returns=self.returns + moves / self.units @ self.books)


def find_hedges(centred: Array, outliers: Array) -> Hedges:
    """`centred` returns may have gaps. `outliers` is what was cut from them."""
    panel = CalmPanel(centred, outliers)
    closeness = panel.closeness()
    faint = np.sort(closeness)[:-MOST_HEDGES].max(initial=FAINT)
    trust = np.minimum((closeness - faint) / (CLEAR - FAINT), 1)
    close = np.flatnonzero(trust > 0)
    found: list[Book] = []
    for start in range(0, len(close), BLOCK):
        step("finding hedges")
        assets = close[start : start + BLOCK]
        for asset, search in zip(assets, searched(panel, assets), strict=True):
            found.extend(search.books(trust[asset]))
    return Hedges(
        books=csc_array(np.reshape([book.weights for book in found], (-1, len(closeness))).T),
        units=panel.units,
        trust=np.array([book.trust for book in found]),
        variances=np.array([book.variance for book in found]),
        returns=np.reshape([book.returns for book in found], (-1, len(centred))).T,
        known=np.reshape([book.known for book in found], (-1, len(centred))).T,
        optimism=np.array([book.optimism for book in found]),
    )
