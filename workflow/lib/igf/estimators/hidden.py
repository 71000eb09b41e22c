"""A test for factors under the BBP threshold (after Onatski, Moreira and Hallin, 2013).

No one eigenvalue shows them, but together they tilt the whole spectrum. The likelihood ratio for a factor of a given
strength rises with −Σ log(z − λ), where z lies just beyond the noise edge.
"""

import math

import numpy as np
from scipy.linalg import lapack
from scipy.special import ndtr, ndtri, stdtr

from igf.core.laws.tracy_widom import quantile, wishart_centre_and_scale
from igf.core.linalg import Array, gram, unit
from igf.core.noise.edge import distances_from_edge, n_leading, with_random_signs
from igf.core.noise.whitening import Whitened
from igf.core.spectrum import principal_components

#: The test is at its best against factors of this share of the threshold, and loses little against others.
_AIMED_AT = 0.75
#: In a small panel z is moved out to this many Tracy-Widom scales, so that noise does not reach it.
_CLEARANCE = 4
#: A day or an asset that is nearly a component by itself is taken to keep this share of its noise.
_LEAST_KEPT = 0.01
#: Panels with random signs that show what noise gives. Fewer cost power.
N_DRAWS = 99


def residual_of(whitened: Whitened, n_factors: int) -> tuple[Array, Array]:
    """What the mean and the leading components leave of the whitened panel.

    Also gives the size of the noise behind each cell, before the components took their share of it.
    """
    constant = unit(whitened.day_weights)[:, None]
    panel = whitened.cleaned()
    panel -= constant @ (constant.T @ panel)
    right = principal_components(panel, n_factors)[1].astype(panel.dtype)
    left = np.linalg.qr(np.c_[constant, panel @ right])[0]
    residual = panel - panel @ right @ right.T
    kept = np.outer(*(np.maximum(1 - np.square(side).sum(axis=1), _LEAST_KEPT) for side in (left, right)))
    return residual, np.abs(residual) / np.sqrt(kept)


def n_visible(whitened: Whitened) -> int:
    """The components above the edge at the 1% level."""
    panel = whitened.cleaned()
    return n_leading(distances_from_edge(principal_components(panel, 0)[0], *panel.shape) > quantile(0.99))


def tilt(residual: Array, sizes: Array, n_factors: int, n_draws: int, rng: np.random.Generator) -> tuple[float, float]:
    """How many standard deviations the spectrum leans beyond that of the same noise with random signs, and its p-value.

    The lean is infinite if an eigenvalue is plainly above the edge.
    """
    n_rows, n_columns = len(residual) - 1 - n_factors, residual.shape[1] - n_factors
    centre, scale = wishart_centre_and_scale(n_rows, n_columns)
    root = math.sqrt(n_rows * n_columns)
    beyond = max(_AIMED_AT + 1 / _AIMED_AT, (centre + _CLEARANCE * scale - n_rows - n_columns) / root)
    z = (n_rows + n_columns + beyond * root) / root**2

    # The components took as many rows and columns from the noise.
    rows, columns = rng.permutation(len(sizes))[:n_rows], rng.permutation(sizes.shape[1])[:n_columns]
    sizes = sizes[np.ix_(np.sort(rows), np.sort(columns))]
    draws = np.array([_statistic(with_random_signs(sizes, rng), z) for _ in range(n_draws)])
    draws = draws[np.isfinite(draws)]
    if len(draws) < 2 or not draws.std():
        return math.nan, math.nan
    lean = float((_statistic(residual, z) - draws.mean()) / draws.std(ddof=1))
    return lean, float(stdtr(len(draws) - 1, -lean / math.sqrt(1 + 1 / len(draws))))


def _statistic(noise: Array, z: float) -> float:
    """−Σ log(1 − λ/z), with the eigenvalues λ as shares of their sum."""
    matrix = gram(np.ascontiguousarray(noise), dual=noise.shape[1] > len(noise))
    matrix *= -1 / (z * float(matrix.trace(dtype=float)) + 1e-30)
    matrix[np.diag_indices(len(matrix))] += 1
    root, failed = lapack.spotrf(matrix, lower=1, overwrite_a=1, clean=0)
    return math.inf if failed else -2 * float(np.log(root.diagonal(), dtype=float).sum())


def best_power(strength: float, n_factors: int, level: float) -> float:
    """Of any test on the eigenvalues, as the panel grows, against so many factors at this share of the threshold."""
    if strength >= 1:
        return 1.0
    return float(ndtr(n_factors * math.sqrt(-(math.log(1 - strength**2) + strength**2) / 2) + ndtri(level)))
