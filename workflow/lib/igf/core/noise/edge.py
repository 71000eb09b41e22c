"""Where the noise ends: how far an eigenvalue is from its edge, and how likely noise is to get that far."""

import numpy as np
from scipy.special import gammaincc, gammainccinv

from igf.core.laws.tracy_widom import wishart_centre_and_scale
from igf.core.linalg import Array

#: Of the Tracy-Widom law. A shifted gamma law with the same three, Pearson's type III, is very close.
SKEWNESS, MEAN, DEVIATION = 0.2935, -1.2065, 1.268
SHAPE = 4 / SKEWNESS**2
SCALE = DEVIATION * SKEWNESS / 2
START = MEAN - SHAPE * SCALE
#: The weights give the noise a variance of 1. Where much less is left, it is too little to look for factors in.
MIN_BULK_VARIANCE = 0.8


def evening(n_days: int, n_assets: int) -> float:
    """How far whitening lowers the law, by evening out what chance gives the days' and the assets' variances.

    An excess kurtosis κ moves the largest eigenvalue by κ·(√n + √p)²/√(np), and equal variances are as if κ were −2.
    """
    centre, scale = wishart_centre_and_scale(n_days, n_assets)
    return float(2 * centre / (scale * (n_days * n_assets) ** 0.5))


def p_values(distances: Array | float, n_days: int, n_assets: int) -> Array:
    """The chance that the largest eigenvalue of whitened noise is this far from the edge."""
    return gammaincc(SHAPE, np.maximum(distances + evening(n_days, n_assets) - START, 0) / SCALE)


def critical_distance(alpha: float, n_days: int, n_assets: int) -> float:
    return float(START + SCALE * gammainccinv(SHAPE, alpha)) - evening(n_days, n_assets)


def with_random_signs(sizes: Array, rng: np.random.Generator) -> Array:
    bits = np.unpackbits(np.frombuffer(rng.bytes(sizes.size // 8 + 1), np.uint8), count=sizes.size)
    return sizes * (2 * bits.view(np.int8) - 1).reshape(sizes.shape)


def distances_from_edge(eigenvalues: Array, n_observations: int, n_assets: int) -> Array:
    """For each of the upper half of the eigenvalues: how far it is above the edge, were those before it factors.

    Each factor takes a row and a column away from the noise, and the mean takes a row. The lower half must be left
    as noise to measure.
    """
    k = np.arange(max(1, min(len(eigenvalues), n_observations - 1) // 2))
    n_rows, n_columns = n_observations - 1 - k, n_assets - k
    noise = np.maximum(np.cumsum(eigenvalues[::-1])[::-1][k], MIN_BULK_VARIANCE * n_rows * n_columns / n_observations)
    return distance_from_edge(eigenvalues[k] / noise, n_rows, n_columns)


def distance_from_edge(share: Array, n_rows: Array | int, n_columns: Array | int) -> Array:
    """The largest eigenvalue's share of the trace, on the Tracy-Widom scale of noise of this shape."""
    centre, scale = wishart_centre_and_scale(n_rows, n_columns)
    return (share * n_rows * n_columns - centre) / scale


def n_leading(passes: Array) -> int:
    """How many pass before the first that fails."""
    return int(np.cumprod(passes).sum())
