"""Giving the market and the residuals their sizes. A shape S splits into the market's part bbᵀ and the rest, and

    Σ = m·bbᵀ + D(S − bbᵀ)D,     Dᵢᵢ² = r·uᵢ

where m is the market's variance, r that of the average residual, and uᵢ asset i's own over that.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.linalg import block_diag
from scipy.sparse import diags_array

from igf.core.linalg import Array
from igf.risk.covariance import Covariance
from igf.risk.memory import Memory, likeliest_half_life

#: An asset's own variance follows the slow half-life, and one this many times shorter.
QUICKER = 4
#: A small change in it is partly chance, so only these shares of the two logarithms are kept.
QUICK_TRUST, SLOW_TRUST = 0.2, 0.4
#: One day counts for at most this many times the variance that the days before it lead one to expect.
MAX_SURPRISE = 16
#: At least this share of the market's variance is taken to have been seen.
_LEAST_SEEN = 0.01


def with_sizes(shape: Covariance, panels: Sequence[Array], memory: Memory) -> Covariance:
    """The three `panels` are in the units of `shape`, with no gaps: winsorised, with their outliers shrunk, and raw.

    What the assets share is read from the first, so that no asset's jump reaches another.
    """
    seen = ~shape.unseen.missing
    total = shape.diagonal()
    average = 1 / np.sqrt(total)  # the market has equal risk in every asset
    betas = shape @ average
    average, betas = (part / np.sqrt(average @ betas) for part in (average, betas))
    market = panels[0] @ average
    doubt = np.zeros(len(seen))
    for days, assets, root in shape.unseen.roots():  # on a day with gaps, the market's return is known only in part
        doubt[days] = np.square(average[assets] @ root).sum()
    doubt *= memory.long @ np.square(market) / max(1 - memory.long @ doubt, _LEAST_SEEN)  # from a share to a variance
    fitted = np.outer(market, betas)
    hidden = np.outer(doubt, np.square(betas))
    scale = seen / (total - np.square(betas))
    winsorised, shrunk, raw = ((np.square(panel - fitted) + hidden) * scale for panel in panels)
    market_squares = np.square(market) + doubt
    level = winsorised.sum(axis=1) / seen.sum(axis=1) + 1e-12
    own = memory.long @ shrunk / (memory.long * level @ seen)
    if (half_life := memory.half_life) is None:
        market_variance = memory.long @ market_squares
        variances = memory.long @ level * own
    else:
        half_life = likeliest_half_life(market_squares) if isinstance(half_life, str) else float(half_life)
        market_variance = memory.recent_mean(market_squares, half_life)
        variances = memory.recent_mean(level, 2 * half_life) * _own_ahead(own, raw / level[:, None], seen, memory)
    sizes = np.sqrt(variances + 1e-12)
    vectors = np.c_[shape.vectors, betas, betas / sizes]
    inner = block_diag(shape.inner, -1, market_variance)
    return replace(shape, vectors=vectors, inner=inner, back=diags_array(sizes, format="csr"), half_life=half_life)


def _own_ahead(own: Array, squares: Array, seen: Array, memory: Memory) -> Array:
    """`own` times each asset's recent variance over its long one. The larger that change, the more of it is believed.

    A day is cut against the variance just before it. So one jump counts for little, while a lasting change is followed
    within days however large it is.
    """
    rates = 1 - 0.5 ** (np.array([[QUICKER], [1]]) / memory.slow)
    start = np.minimum(squares, MAX_SURPRISE).sum(axis=0) / seen.sum(axis=0) + 1e-12
    means = np.array([start, start])
    cut = np.zeros_like(squares)
    for t, (day, has) in enumerate(zip(squares, seen, strict=True)):
        cut[t] = np.minimum(day, MAX_SURPRISE * means.max(axis=0))
        means += rates * has * (cut[t] - means)
    long = memory.long @ cut / (memory.long @ seen) + 1e-12
    quick, slow = np.log(means / long + 1e-12)
    belief = slow**2 / (1 + slow**2)
    return np.maximum(own, long) * np.exp((1 - belief) * (QUICK_TRUST * quick + SLOW_TRUST * slow) + belief * quick)
