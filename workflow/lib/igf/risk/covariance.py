"""A covariance that is held as its parts. A book's risk needs no matrix of all the assets, which may not fit."""

import os
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from igf.core.linalg import Array
from igf.errors import TooLargeError
from igf.risk.unseen import Unseen

#: Making the matrix, or its inverse, holds this many of its size at a time.
N_COPIES = 3
#: Each variance is raised by this share. Among exact copies, rounding could otherwise leave the matrix singular.
ROUNDING = 1e-10


@dataclass(frozen=True, eq=False)
class Covariance:
    """Σ = T(Σₖ AₖBₖᵀ + diag(d) + unseen)T + WᵀW, where T is diagonal. Like a matrix, it has `@` and `diagonal()`."""

    terms: tuple[tuple[Array, Array], ...]  # A and B
    own: Array  # d
    unseen: Unseen
    scales: Array  # T
    outliers: Array  # W
    #: The one that a forecast used.
    half_life: float | None = None

    def __matmul__(self, books: Array) -> Array:
        held = (self.scales * books.T).T
        product = (self.own * held.T).T
        for left, right in self.terms:
            product += left @ (right.T @ held)
        for assets, root in self.unseen.blocks():
            product[assets] += root @ (root.T @ held[assets])
        product.T[...] *= self.scales
        if len(self.outliers):
            product += self.outliers.T @ (self.outliers @ books)
        return product

    def diagonal(self) -> Array:
        variances = self.own + sum(np.einsum("ij,ij->i", left, right) for left, right in self.terms)
        for assets, root in self.unseen.blocks():
            variances[assets] += np.square(root).sum(axis=1)
        return variances * np.square(self.scales) + np.square(self.outliers).sum(axis=0)

    def variances(self, books: Array) -> Array:
        """Of each column."""
        return np.einsum("ij,ij->j", books, self @ books)

    def matrix(self) -> Array:
        check_fits(len(self.own))
        matrix = np.diag(self.own)
        for left, right in self.terms:
            matrix += left @ right.T
        for assets, root in self.unseen.blocks():
            matrix[np.ix_(assets, assets)] += root @ root.T
        matrix *= self.scales
        matrix *= self.scales[:, None]
        matrix += self.outliers.T @ self.outliers
        matrix += matrix.T
        matrix /= 2
        matrix[np.diag_indices(len(matrix))] *= 1 + ROUNDING
        return matrix

    def plus(self, left: Array, right: Array, *, both_ways: bool = False) -> "Covariance":
        """Σ + ABᵀ, or Σ + ABᵀ + BAᵀ."""
        if not left.size:
            return self
        term = left / self.scales[:, None], right / self.scales[:, None]
        return replace(self, terms=(*self.terms, term, term[::-1]) if both_ways else (*self.terms, term))

    def scaled(self, scales: Array) -> "Covariance":
        """That of the returns times `scales`."""
        return replace(self, scales=self.scales * scales, outliers=self.outliers * scales)

    def without_outliers(self) -> "Covariance":
        return replace(self, outliers=self.outliers[:0])


def check_fits(n_assets: int) -> None:
    if not _can_hold(needed := N_COPIES * 8 * n_assets**2):
        raise TooLargeError(
            f"Making the covariance matrix of {n_assets:,} assets takes {needed / 1e9:.1f} GB, which is more memory "
            "than there is. Use fewer assets, or do without the matrix: explain's factors and betas need none, and "
            "nor does a book's risk (--weights)."
        )


def _can_hold(n_bytes: int) -> bool:
    """Within the machine's memory, a container's and the process's, as far as the system tells them."""
    limits = [np.inf]
    with suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    with suppress(ValueError, OSError):
        limits.append(int(Path("/sys/fs/cgroup/memory.max").read_text()))
    try:
        return n_bytes <= min(limits) and np.empty(n_bytes, np.uint8).size > 0  # untouched memory costs nothing
    except MemoryError:
        return False
