"""Partial eigendecompositions on SciPy's BLAS and LAPACK.

Matrices are Fortran-ordered, only their lower triangle is read, and work is done in their own precision.
"""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import eigh, eigh_tridiagonal, get_blas_funcs, get_lapack_funcs, lapack, polar
from threadpoolctl import ThreadpoolController

Array = NDArray[Any]
#: A number of eigenvectors, or what tells it from the eigenvalues.
HowMany = int | Callable[[Array], int]

_BLOCK = 16  # columns that LAPACK treats at once, set through the size of its workspace
_FEW_VECTORS = 200
_LARGEST_FOR_ONE_THREAD = 1000
_pools = cache(ThreadpoolController)


def gram(rows: Array, *, dual: bool) -> Array:
    """Lower triangle of AᴴA, or of AAᴴ if `dual`, up to conjugation; A is C-ordered and is not copied."""
    rank_update = get_blas_funcs("herk" if np.iscomplexobj(rows) else "syrk", (rows,))
    return rank_update(1.0, rows.T, trans=2 if dual else 0, lower=1)


def rows_alike(mask: Array) -> Iterator[tuple[Array, Array]]:
    """Each set of equal rows: their places, and the row."""
    alike: dict[bytes, list[int]] = {}
    for place, row in enumerate(mask):
        alike.setdefault(row.tobytes(), []).append(place)
    return ((np.array(places), mask[places[0]]) for places in alike.values())


def unit(columns: Array) -> Array:
    """Each column, or one vector, scaled to length 1. Zeros stay zeros."""
    return columns / (np.linalg.norm(columns, axis=0) + 1e-30)


def matrix_power(matrix: Array, exponent: float, least: float = 1e-14) -> Array:
    """Of a whole symmetric matrix, whose eigenvalues are first raised to `least`."""
    values, axes = np.linalg.eigh(matrix)
    return axes * np.maximum(values, least) ** exponent @ axes.T


def nearest_orthogonal(matrix: Array) -> Array:
    """The polar factor (MMᵀ)^(−½)·M of a matrix M with no more rows than columns. It takes half the time of an SVD."""
    exact = matrix.astype(float)
    squares, axes, _ = lapack.dsyevd(exact @ exact.T)
    if squares[0] <= 1e-12 * squares[-1]:  # squaring has lost the smallest
        return polar(matrix)[0]
    return (axes / np.sqrt(squares) @ (axes.T @ exact)).astype(matrix.dtype)


def symmetric_spectrum(matrix: Array, n_vectors: HowMany) -> tuple[Array, Array]:
    """All eigenvalues, largest first, and the leading eigenvectors as columns. Destroys `matrix`.

    One reduction to tridiagonal form serves both. The tridiagonal problem is solved in float64.
    """
    size = len(matrix)
    if size < 3 or (not callable(n_vectors) and 4 * n_vectors > size):
        values, vectors = eigh(matrix, overwrite_a=True, check_finite=False, driver="evd")
        values = values[::-1].astype(float)
        return values, vectors[:, ::-1][:, : n_vectors(values) if callable(n_vectors) else n_vectors]

    sytrd, ormqr = get_lapack_funcs(("sytrd", "ormqr"), (matrix,))
    reflectors, diagonal, beside, scales, _ = sytrd(matrix, lower=1, lwork=_BLOCK * size, overwrite_a=1)
    values, vectors = tridiagonal_spectrum(diagonal.astype(float), beside.astype(float), n_vectors)
    vectors = vectors.astype(matrix.dtype)
    if width := vectors.shape[1]:
        # Below the first row the reflectors are those of a QR factorisation. The smallest workspace picks
        # LAPACK's unblocked code, which is the faster for few vectors.
        workspace = width if width <= _FEW_VECTORS else 128 * width
        vectors[1:] = ormqr("L", "N", reflectors[1:, :-1], scales, vectors[1:], workspace)[0]
    return values, vectors


def tridiagonal_spectrum(diagonal: Array, beside: Array, n_vectors: HowMany) -> tuple[Array, Array]:
    """All eigenvalues, largest first, and the leading eigenvectors: by inverse iteration, if they are few."""
    size = len(diagonal)
    values, failed = lapack.dsterf(diagonal, beside)
    if failed:
        raise np.linalg.LinAlgError("The eigenvalues did not converge.")
    width = n_vectors(values[::-1]) if callable(n_vectors) else n_vectors
    if width == 0:
        return values[::-1], np.empty((size, 0))
    if 4 * width <= size:
        one_block = np.ones(size, np.intc), np.full(size, size, np.intc)
        vectors, failed = lapack.dstein(diagonal, beside, values[-width:], *one_block)
    if failed or 4 * width > size:
        vectors = eigh_tridiagonal(diagonal, beside)[1][:, -width:]
    return values[::-1], vectors[:, ::-1]


def suitable_threads(shape: tuple[int, ...]) -> AbstractContextManager[object]:
    """One, unless the panel is large. More are slower there, and round differently, which can tip a close count."""
    return _pools().limit(limits=1 if min(shape) <= _LARGEST_FOR_ONE_THREAD else None, user_api="blas")
