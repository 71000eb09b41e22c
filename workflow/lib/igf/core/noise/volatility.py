"""Each asset's own volatility, as it wanders around the one that all assets share."""

import numpy as np
from scipy.fft import dct, idct
from scipy.optimize import isotonic_regression

from igf.core.linalg import Array

#: An asset's own volatility gets a cosine for this many days, and so follows changes that last two weeks or more.
DAYS_PER_COSINE = 10
#: It is at least this share of its mean, since a linear smoother can reach zero.
MIN_VOLATILITY = 0.4


def own_volatility(sizes: Array, seen: Array) -> Array:
    """vₜᵢ, with a mean square of 1 for each asset, from the `sizes` |residual| of shape (n_days, n_assets).

    It is the Wiener filter of the sizes, on slow cosines. Where volatility is constant, it keeps nothing.
    """
    n_seen = seen.sum(axis=0)
    relative = sizes / np.maximum(sizes.sum(axis=0) / n_seen, 1e-12) - seen
    coefficients = dct(relative, axis=0, norm="ortho")
    n_slow = len(sizes) // DAYS_PER_COSINE
    powers = np.square(coefficients).sum(axis=1, dtype=float)
    gains = np.zeros(len(sizes), np.float32)
    gains[1 : n_slow + 1] = wiener_gains(powers[1 : n_slow + 1] / (powers[n_slow + 1 :].mean() + 1e-12))
    volatility = np.maximum(1 + idct(gains[:, None] * coefficients, axis=0, norm="ortho"), MIN_VOLATILITY)
    return volatility / np.sqrt((np.square(volatility) * seen).sum(axis=0) / n_seen)


def wiener_gains(powers: Array) -> Array:
    """1 − 1/Pⱼ, where Pⱼ is the j-th cosine's power over that of chance, and is taken to fall with j."""
    return 1 - 1 / np.maximum(isotonic_regression(powers, increasing=False).x, 1)
