"""Stretching the hedged books toward the size of the noise, which shrinkage takes to be the same in every direction.

For returns x in the hedges' units, the covariance is estimated from y = xK, where

    K = I + Σₖ gₖhₖhₖᵀ,     gₖ = trustₖ/(σₖ·max(Σₗ trustₗ(hₖᵀhₗ)², 2))

for the hedged books h and their standard deviations σ. The sum counts the books that are alike, which share one stretch
among them: two twins have the same spread as their book.
"""

import numpy as np
from scipy.sparse import csc_array

from igf.core.linalg import Array
from igf.risk.covariance import Covariance
from igf.risk.hedging.hedges import Hedges


class Stretch:
    """By Woodbury's identity K⁻¹ = I − VHᵀ, with V = H(I + GHᵀH)⁻¹G."""

    def __init__(self, hedges: Hedges) -> None:
        self._hedges = hedges
        self._books = books = hedges.books
        cosines = (books.T @ books).toarray()
        n_alike = np.maximum(np.square(cosines) @ hedges.trust, 2)
        self._gains = gains = hedges.trust / (n_alike * np.sqrt(hedges.variances))
        self._undoing = books @ np.linalg.solve(np.eye(len(gains)) + gains[:, None] * cosines, np.diag(gains))

    def applied(self, centred: Array) -> Array:
        """y, with the gaps of the `centred` returns."""
        stretched = centred / self._hedges.units + self._hedges.returns * self._gains @ self._books.T
        return stretched - np.nanmean(stretched, axis=0)  # assets with unlike gaps were centred on unlike days

    def weights_of(self, books: csc_array) -> Array:
        """The weights on y that give the same returns as these on x."""
        return books - self._undoing @ (self._books.T @ books).toarray()

    def undone(self, covariance: Covariance) -> Covariance:
        """From that of y to that of the returns. K⁻¹ΣK⁻¹ = Σ + VWᵀ + WVᵀ, with W = VHᵀΣH/2 − ΣH."""
        with_books = covariance @ self._books.toarray()
        partners = self._undoing @ (self._books.T @ with_books) / 2 - with_books
        return covariance.plus(self._undoing, partners, both_ways=True).scaled(self._hedges.units)
