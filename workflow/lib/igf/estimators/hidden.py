"""A test for factors under the BBP threshold (after Onatski, Moreira and Hallin, 2013).

No one eigenvalue shows them, but together they tilt the whole spectrum. The likelihood ratio for a factor of a given
strength rises with −Σ log(z − λ), where z lies just beyond the noise edge.
"""

import math

import numpy as np
from scipy.linalg import lapack
from scipy.special import ndtr, ndtri, stdtr

from igf.laws.tracy_widom import quantile, wishart_centre_and_scale
from igf.noise.edge import distance_from_edge, n_leading, with_random_signs
from igf.spectral.linalg import Array, gram
from igf.spectral.spectrum import leading_directions, principal_components

#: The test is at its best against factors of this share of the threshold, and loses little against others.
_AIMED_AT = 0.75
#: In a small panel z is moved out to this many Tracy-Widom scales, so that noise does not reach it.
_CLEARANCE = 4
_N_ROUNDS, _CLIP, _MOST_WEIGHT = 5, 3, 100
#: Panels with random signs that show what noise gives. Fewer cost power.
N_DRAWS = 99


def residual_of(scores: Array, n_factors: int) -> tuple[Array, Array]:
    """What the mean and the leading components leave, with days and assets weighed to one variance.

    Also gives the size of the noise behind each cell, before the components took their share of it.
    """
    panel: Array = scores.astype(np.float32)
    days, assets = (np.ones(size, np.float32) for size in panel.shape)
    for round_ in range(_N_ROUNDS + 1):
        constant = (days / np.linalg.norm(days))[:, None]
        panel = panel - constant @ (constant.T @ panel)
        right = leading_directions(panel, n_factors) if n_factors else panel[:0].T
        left = np.linalg.qr(np.c_[constant, panel @ right])[0]
        signal = panel @ right @ right.T
        kept = np.sqrt(np.outer(*(np.maximum(1 - np.square(side).sum(axis=1), 0.01) for side in (left, right))))
        noise = (panel - signal) / kept
        if round_ == _N_ROUNDS:
            break
        by_day, by_asset = _balancing(noise, days, assets)
        days, assets, scaling = days * by_day, assets * by_asset, np.outer(by_day, by_asset)
        panel = signal * scaling + np.clip(noise * scaling, -_CLIP, _CLIP) * kept
    return panel - signal, np.abs(noise)


def n_visible(scores: Array) -> int:
    """The components above the edge at the 1% level. Strong ones go first, since they hide the noise's true size."""
    n_factors, most = 0, min(scores.shape) // 2
    while n_factors < most:
        eigenvalues = principal_components(residual_of(scores, n_factors)[0], 0)[0]
        shape = len(scores) - 1 - n_factors, scores.shape[1] - n_factors
        is_visible = distance_from_edge(eigenvalues / (eigenvalues.sum() + 1e-30), *shape) > quantile(0.99)
        if not (n_more := n_leading(is_visible & (3 * eigenvalues > eigenvalues[0]))):
            break
        n_factors = min(n_factors + n_more, most)
    return n_factors


def _balancing(noise: Array, days: Array, assets: Array) -> tuple[Array, Array]:
    """Multipliers after which each row and column has a mean square of 1, as far as the weights so far allow.

    robust-igf's weights are shrunk toward each other. That leaves some imbalance, which this test takes for a tilt.
    """

    def multipliers(mean_squares: Array, weights: Array) -> Array:
        variances = mean_squares / np.square(weights)
        return np.maximum(variances, np.median(variances) / _MOST_WEIGHT + 1e-20) ** -0.5 / weights

    squares = np.square(noise)
    by_day = multipliers(squares.mean(axis=1), days)
    return by_day, multipliers(np.square(by_day) @ squares / len(noise), assets)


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
    for _ in range(2):
        sizes = sizes * np.outer(*_balancing(sizes, *(np.ones(size, np.float32) for size in sizes.shape)))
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
