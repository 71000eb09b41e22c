"""Giving the market and the residuals their sizes. A shape S splits into the market's part bbᵀ and the rest, and

    Σ = m·bbᵀ + D(S − bbᵀ)D,     Dᵢᵢ² = r·uᵢ

where m is the market's variance, r that of the average residual, and uᵢ asset i's own over that.
"""

import numpy as np
from scipy.sparse import coo_array, eye_array
from scipy.sparse.csgraph import laplacian
from scipy.sparse.linalg import spsolve

from igf.risk.memory import Memory, likeliest_half_life
from igf.spectral.linalg import Array

#: An asset's own variance follows the slow half-life, and one this many times shorter.
QUICKER = 4
#: A small change in it is partly chance, so only these shares of the two logarithms are kept.
QUICK_TRUST, SLOW_TRUST = 0.2, 0.4
#: One day counts for at most this many times the variance that the days before it lead one to expect.
MAX_SURPRISE = 16
#: Assets whose residuals correlate by more than this begin to share one size, or their spread would widen.
NEAR_COPY = 0.9


def with_sizes(shape: Array, returns: Array, seen: Array, memory: Memory) -> tuple[Array, float | None]:
    """Σ, and the half-life that was used.

    `returns` are three panels in the units of `shape`, with no gaps: winsorised, with their wild cells tamed, and raw.
    What the assets share is read from the first, so that no asset's jump reaches another.
    """
    average = 1 / np.sqrt(np.diag(shape))  # the market has equal risk in every asset
    average /= np.sqrt(average @ shape @ average)
    betas, market = shape @ average, returns[0] @ average
    rest = shape - np.outer(betas, betas)
    winsorised, tame, raw = seen * np.square(returns - np.outer(market, betas)) / np.diag(rest)
    level = winsorised.sum(axis=1) / seen.sum(axis=1) + 1e-12
    own = memory.long @ tame / (memory.long * level @ seen)
    if (half_life := memory.half_life) is None:
        market_variance, variances = memory.long @ np.square(market), memory.long @ level * own
    else:
        half_life = likeliest_half_life(np.square(market)) if isinstance(half_life, str) else float(half_life)
        market_variance = memory.recent_mean(np.square(market), half_life)
        variances = memory.recent_mean(level, 2 * half_life) * _own_ahead(own, raw / level[:, None], seen, memory)
    sizes = np.sqrt(_shared_by_copies(variances, rest))
    return market_variance * np.outer(betas, betas) + rest * np.outer(sizes, sizes), half_life


def _own_ahead(own: Array, squares: Array, seen: Array, memory: Memory) -> Array:
    """`own` times each asset's recent variance over its long one. The larger that change, the more of it is believed.

    A day is cut against the variance just before it. So one jump counts for little, while a lasting change is followed
    within days however large it is.
    """
    rates = 1 - 0.5 ** (np.array([[QUICKER], [1]]) / memory.slow)
    start = np.minimum(squares, MAX_SURPRISE).sum(axis=0) / seen.sum(axis=0) + 1e-12
    means, cut = np.array([start, start]), np.zeros_like(squares)
    for t, (day, has) in enumerate(zip(squares, seen, strict=True)):
        cut[t] = np.minimum(day, MAX_SURPRISE * means.max(axis=0))
        means += rates * has * (cut[t] - means)
    long = memory.long @ cut / (memory.long @ seen) + 1e-12
    quick, slow = np.log(means / long + 1e-12)
    belief = slow**2 / (1 + slow**2)
    return np.maximum(own, long) * np.exp((1 - belief) * (QUICK_TRUST * quick + SLOW_TRUST * slow) + belief * quick)


def _shared_by_copies(variances: Array, covariance: Array) -> Array:
    """The e^x with the least Σᵢ(xᵢ − log vᵢ)² + Σ_{i<j} kᵢⱼ²(xᵢ − xⱼ)², for kᵢⱼ = (|ρᵢⱼ| − 0.9)₊/(1 − |ρᵢⱼ|)."""
    deviations = np.sqrt(np.diag(covariance))
    correlations = np.abs(covariance) / np.outer(deviations, deviations)
    pairs = np.nonzero(correlations > NEAR_COPY)
    ties = np.square((correlations[pairs] - NEAR_COPY) / np.maximum(1 - correlations[pairs], 1e-4))
    graph = laplacian(coo_array((ties, pairs), covariance.shape))
    return np.exp(spsolve((eye_array(len(variances)) + graph).tocsc(), np.log(variances + 1e-12)))
