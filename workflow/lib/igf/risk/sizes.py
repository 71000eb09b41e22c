"""Giving the market and the residuals their sizes. A shape S splits into the market's part bbᵀ and the rest, and

    Σ = m·bbᵀ + D(S − bbᵀ)D,     Dᵢᵢ² = r·uᵢ

where m is the market's variance, r that of the average residual, and uᵢ asset i's own over that.
"""

from collections.abc import Sequence

import numpy as np

from igf.core.linalg import Array
from igf.risk.covariance import Covariance
from igf.risk.memory import Memory, likeliest_half_life
from igf.risk.unseen import Unseen

#: An asset's own variance follows the slow half-life, and one this many times shorter.
QUICKER = 4
#: A small change in it is partly chance, so only these shares of the two logarithms are kept.
QUICK_TRUST, SLOW_TRUST = 0.2, 0.4
#: One day counts for at most this many times the variance that the days before it lead one to expect.
MAX_SURPRISE = 16
#: At least this share of the market's variance is taken to have been seen.
_LEAST_SEEN = 0.01


class Sizes:
    """The three `panels` are in the units of `shape`, with no gaps: winsorised, with their outliers shrunk, and raw.

    What the assets share is read from the first, so that no asset's jump reaches another.
    """

    def __init__(self, shape: Covariance, panels: Sequence[Array], memory: Memory) -> None:
        self._memory = memory
        seen = ~shape.unseen.missing
        total = shape.diagonal()
        average = 1 / np.sqrt(total)  # the market has equal risk in every asset
        betas = shape @ average
        average, betas = (part / np.sqrt(average @ betas) for part in (average, betas))
        self._market = market = panels[0] @ average
        self._doubt = _doubt(shape.unseen, average, memory.long @ np.square(market), memory)
        market_squares = np.square(market) + self._doubt
        scale = seen / (total - np.square(betas))
        winsorised, shrunk, raw = (self._squares(panel, betas) * scale for panel in panels)
        self._level = winsorised.sum(axis=1) / seen.sum(axis=1) + 1e-12
        own = self._over_the_level(shrunk, seen)
        half_life = memory.half_life
        #: The one that a forecast uses.
        self.half_life = likeliest_half_life(market_squares) if isinstance(half_life, str) else half_life
        if self.half_life is None:
            #: m and b. The whole sample has the betas of least squares, so that every asset has its sample variance.
            self.market_variance = memory.long @ market_squares
            leanings = memory.long @ ((panels[1] * market[:, None] - np.outer(market_squares, betas)) * seen)
            self.betas = betas + leanings / self.market_variance
            self._average = memory.long @ self._level
        else:
            self.market_variance = memory.recent_mean(market_squares, self.half_life)
            self.betas = betas
            self._average = memory.recent_mean(self._level, 2 * self.half_life)
            with_jumps, change = _own_ahead(raw / self._level[:, None], seen, memory)
            own = np.maximum(own, with_jumps) * change
        #: D(S − bbᵀ)D.
        self.residuals = shape.plus(-betas[:, None], betas[:, None]).scaled(np.sqrt(self._average * own + 1e-12))

    def of_books(self, returns: Array, betas: Array, seen: Array) -> Array:
        """r·u for books with these returns and betas. `seen` weighs each one's days."""
        means = ((returns - np.outer(self._market, betas)) * seen).sum(axis=0) / seen.sum(axis=0)
        squares = self._squares(returns - means, betas)
        own = self._over_the_level(squares, seen) + 1e-30
        if self.half_life is not None:
            own *= _own_ahead(squares / np.outer(self._level, own), seen, self._memory)[1]
        return self._average * own

    def _squares(self, returns: Array, betas: Array) -> Array:
        """Of the residuals, as far as the market's return is known."""
        return np.square(returns - np.outer(self._market, betas)) + np.outer(self._doubt, np.square(betas))

    def _over_the_level(self, squares: Array, seen: Array) -> Array:
        """In the long run, over the average residual's variance on the same days."""
        return self._memory.long @ (squares * seen) / (self._memory.long * self._level @ seen)


def _doubt(unseen: Unseen, average: Array, seen_variance: float, memory: Memory) -> Array:
    """On a day with gaps, the market's return is known only in part. This is the variance of the rest."""
    shares = np.zeros(len(unseen.missing))
    for days, assets, root in unseen.roots():
        shares[days] = np.square(average[assets] @ root).sum()
    return shares * seen_variance / max(1 - memory.long @ shares, _LEAST_SEEN)


def _own_ahead(squares: Array, seen: Array, memory: Memory) -> tuple[Array, Array]:
    """Each one's long variance, and its recent one over that. The larger that change, the more of it is believed.

    A day is cut against the variance just before it. So one jump counts for little, while a lasting change is followed
    within days however large it is.
    """
    rates = 1 - 0.5 ** (np.array([[QUICKER], [1]]) / memory.slow)
    start = (np.minimum(squares, MAX_SURPRISE) * seen).sum(axis=0) / seen.sum(axis=0) + 1e-12
    means = np.array([start, start])
    cut = np.zeros_like(squares)
    for t, (day, has) in enumerate(zip(squares, seen, strict=True)):
        cut[t] = np.minimum(day, MAX_SURPRISE * means.max(axis=0))
        means += rates * has * (cut[t] - means)
    long = memory.long @ (cut * seen) / (memory.long @ seen) + 1e-12
    quick, slow = np.log(means / long + 1e-12)
    belief = slow**2 / (1 + slow**2)
    return long, np.exp((1 - belief) * (QUICK_TRUST * quick + SLOW_TRUST * slow) + belief * quick)
