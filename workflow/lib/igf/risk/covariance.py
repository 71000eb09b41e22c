"""A covariance that is held as its parts. A book's risk needs no matrix of all the assets, which may not fit."""

import os
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from scipy.sparse import csr_array

from igf.core.linalg import Array
from igf.errors import TooLargeError
from igf.risk.unseen import Unseen

#: Making the matrix, or its inverse, holds this many of its size at a time.
N_COPIES = 3


@dataclass(frozen=True, eq=False)
class Covariance:
    """Σ = Tᵀ(VCVᵀ + diag(d) + unseen)T + WᵀW. Like a matrix, it has `@` and `diagonal()`."""

    vectors: Array  # V
    inner: Array  # C
    own: Array  # d
    unseen: Unseen
    back: csr_array  # T
    outliers: Array  # W
    #: The one that a forecast used.
    half_life: float | None = None

    def __matmul__(self, books: Array) -> Array:
        held = self.back @ books
        product = self.vectors @ (self.inner @ (self.vectors.T @ held)) + (self.own * held.T).T
        for assets, root in self.unseen.blocks():
            product[assets] += root @ (root.T @ held[assets])
        return self.back.T @ product + self.outliers.T @ (self.outliers @ books)

    def diagonal(self) -> Array:
        vectors = self.back.T @ self.vectors
        variances = np.einsum("ij,ij->i", vectors @ self.inner, vectors) + self.own @ self.back.power(2)
        for assets, root in self.unseen.blocks():
            variances += np.square(self.back[assets].T @ root).sum(axis=1)
        return variances + np.square(self.outliers).sum(axis=0)

    def matrix(self) -> Array:
        check_fits(len(self.own))
        matrix = self.vectors @ self.inner @ self.vectors.T
        matrix[np.diag_indices_from(matrix)] += self.own
        for assets, root in self.unseen.blocks():
            matrix[np.ix_(assets, assets)] += root @ root.T
        matrix = self.back.T @ matrix
        matrix = self.back.T @ matrix.T
        matrix += self.outliers.T @ self.outliers
        matrix += matrix.T
        matrix /= 2
        return matrix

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
