"""The leading eigenvalues of a Hermitian matrix, by Lanczos's method with full reorthogonalisation.

The matrix is Fortran-ordered, only its lower triangle is read, and work is done in its own precision.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import eigh, get_blas_funcs

from igf.core.linalg import Array, tridiagonal_spectrum

_CHECK_EVERY = 2  # steps between tests of convergence
_DENSE_BELOW = 120  # the size under which Lanczos does not pay
_MOST_STEPS = 600


@dataclass(frozen=True, eq=False)
class Leading:
    #: Largest first.
    values: Array
    #: The sum of their eigenvectors, from which the search in a similar matrix is shorter.
    next_start: Array | None = None


def leading_eigenvalues(matrix: Array, count: int, *, tolerance: float, start: Array | None = None) -> Leading:
    """The `count` largest, to a relative `tolerance`. `start` may be that of a corner of this matrix."""
    size = len(matrix)
    if size >= _DENSE_BELOW and (found := _lanczos(matrix, count, tolerance, start)):
        return found
    ranks = (max(size - count, 0), size - 1)
    return Leading(eigh(matrix, eigvals_only=True, subset_by_index=ranks, check_finite=False)[::-1].astype(float))


def _lanczos(matrix: Array, count: int, tolerance: float, start: Array | None) -> Leading | None:
    """None if it breaks down or does not converge."""
    size = len(matrix)
    names = ("hemv", "dotc") if np.iscomplexobj(matrix) else ("symv", "dot")
    hemv, dot, gemv, axpy = get_blas_funcs((*names, "gemv", "axpy"), (matrix,))
    # Eigenvalues at the edge of a noise bulk take a little over this many steps to converge.
    first_check = round((4 + count / 2) * size ** (1 / 3))
    if start is None:
        start = np.random.default_rng(0).standard_normal(size)
    else:
        first_check = round(0.9 * first_check)
    most_steps = min(size - 1, _MOST_STEPS)
    basis = np.empty((size, most_steps + 1), matrix.dtype, order="F")
    basis[:, 0] = np.pad(start / np.linalg.norm(start), (0, size - len(start)))
    diagonal = np.empty(most_steps)
    beside = np.empty(most_steps)
    breakdown = np.sqrt(np.finfo(matrix.dtype).eps) * matrix.diagonal().real.mean()

    for step in range(most_steps):
        current = basis[:, step]
        known = basis[:, : step + 1]
        vector = hemv(1.0, matrix, current, lower=1)
        if step:
            vector = axpy(basis[:, step - 1], vector, a=-beside[step - 1])
        diagonal[step] = dot(current, vector).real
        vector = axpy(current, vector, a=-diagonal[step])
        vector = gemv(-1.0, known, gemv(1.0, known, vector, trans=2), beta=1.0, y=vector, overwrite_y=1)
        beside[step] = norm = dot(vector, vector).real ** 0.5
        if norm <= breakdown:
            return None
        np.multiply(vector, 1 / norm, out=basis[:, step + 1])

        n_steps = step + 1
        if n_steps >= first_check and (n_steps - first_check) % _CHECK_EVERY == 0:
            values, vectors = tridiagonal_spectrum(diagonal[:n_steps], beside[:step], count)
            gaps = values[:count] - values[1 : count + 1]
            residuals = norm * np.abs(vectors[-1])
            # A Ritz value is off by about its squared residual over the gap to the next one.
            if np.all(residuals**2 <= tolerance * values[:count] * gaps):
                return Leading(values[:count], gemv(1.0, known, vectors.sum(axis=1)))
    return None
