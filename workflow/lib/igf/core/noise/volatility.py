"""Each asset's own volatility, as it wanders around the one that all assets share."""

import numpy as np
from scipy.fft import dct, idct
from scipy.optimize import isotonic_regression

from igf.core.linalg import Array
from igf.core.noise.drift import cosines

#: An asset's own volatility gets a cosine for this many days, and so follows changes that last two weeks or more.
DAYS_PER_COSINE = 10
#: It is at least this share of its mean, since a linear smoother can reach zero.
MIN_VOLATILITY = 0.4
#: Up to here a product with the slow cosines alone is quicker than the fast transform.
MOST_DAYS_BY_MATRIX = 2000


def own_volatility(sizes: Array, seen: Array) -> Array:
    """vₜᵢ, with a mean square of 1 for each asset, from the `sizes` |residual| of shape (n_days, n_assets).

    It is the Wiener filter of the sizes, on slow cosines. Where volatility is constant, it keeps nothing.
    """
    n_seen = seen.sum(axis=0)
    relative = sizes / np.maximum(sizes.sum(axis=0) / n_seen, 1e-12) - seen
    n_days = len(sizes)
    n_slow = n_days // DAYS_PER_COSINE
    slow = cosines(n_days, n_slow) if n_days <= MOST_DAYS_BY_MATRIX else None
    coefficients = dct(relative, axis=0, norm="ortho")[1 : n_slow + 1] if slow is None else slow.T @ relative
    powers = np.square(coefficients).sum(axis=1, dtype=float)
    by_chance = (np.square(relative).sum(dtype=float) - powers.sum()) / (n_days - n_slow - 1)
    kept = coefficients * wiener_gains(powers / (max(by_chance, 0) + 1e-12)).astype(np.float32)[:, None]
    smooth = idct(np.pad(kept, ((1, 0), (0, 0))), n=n_days, axis=0, norm="ortho") if slow is None else slow @ kept
    volatility = np.maximum(1 + smooth, MIN_VOLATILITY)
    return volatility / np.sqrt((np.square(volatility) * seen).sum(axis=0) / n_seen)


def wiener_gains(powers: Array) -> Array:
    """1 − 1/Pⱼ, where Pⱼ is the j-th cosine's power over that of chance, and is taken to fall with j."""
    return 1 - 1 / np.maximum(isotonic_regression(powers, increasing=False).x, 1)
