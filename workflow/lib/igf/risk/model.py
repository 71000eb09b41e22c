"""The covariance that users get. docs/covariance.md has the formulas.

Nothing on its way counts, rotates or draws, so it is a continuous function of the returns.
"""

from dataclasses import replace

import numpy as np

from igf.core.linalg import Array, suitable_threads
from igf.core.noise.gaps import expected_in_gaps
from igf.core.noise.outliers import shrink_outliers
from igf.core.noise.whitening import whiten
from igf.output.progress import step
from igf.risk.covariance import Covariance
from igf.risk.hedging.hedges import find_hedges
from igf.risk.hedging.matching import matched
from igf.risk.hedging.small_books import SmallBooks
from igf.risk.hedging.stretch import Stretch
from igf.risk.memory import HalfLife, Memory, decaying_weights
from igf.risk.shape import RECENT_WEIGHT, shape_of
from igf.risk.sizes import Sizes
from igf.risk.unseen import Unseen, loadings_in_gaps

#: The most that a calm day may weigh against the median one, in variance.
MAX_CALM_DAY_WEIGHT = 4


class RiskModel:
    """One fit to `returns`, which may have gaps. It gives the whole sample's covariance, and any forecast."""

    def __init__(self, returns: Array) -> None:
        returns = np.ascontiguousarray(returns)
        self._seen = seen = ~np.isnan(returns)
        with suitable_threads(returns.shape):
            shrunk = shrink_outliers(returns)
            outliers = np.nan_to_num(returns - np.nanmean(returns, axis=0) - shrunk)
            hedges = find_hedges(shrunk, outliers)
            confirmed = hedges.confirmed(outliers)
            self._outliers = outliers - confirmed
            self._returns = shrunk + confirmed
            self._hedges = hedges.with_moves(confirmed)
            self._stretch = Stretch(self._hedges)
            stretched = self._stretch.applied(self._returns)
            step("whitening")
            whitened = whiten(stretched, changing=False)
            cleaned = whitened.cleaned().astype(float)
            self._loadings = loadings_in_gaps(cleaned, seen, whitened.by_day, whitened.by_asset)
            self._panel = expected_in_gaps(np.where(seen, cleaned, np.nan), self._loadings)
        self._days = whitened.day_weights.astype(float)
        #: Of the whitened panel, in those of the stretched one.
        self._units = whitened.deviations / whitened.asset_weights
        self._kept = np.square(whitened.residuals)
        self._cut = whitened.cut_off()
        self._stretched = stretched / self._units
        self._found: dict[HalfLife, Covariance] = {}

    def covariance(self, half_life: HalfLife = None) -> Covariance:
        """In the units of the returns."""
        if half_life not in self._found:
            with suitable_threads(self._panel.shape):
                self._found[half_life] = self._estimate(Memory(half_life, self._seen.mean(axis=1)))
        return self._found[half_life]

    def _estimate(self, memory: Memory) -> Covariance:
        winsorised = self._panel / self._days[:, None]
        shrunk = np.where(self._seen, self._stretched, winsorised)
        raw = shrunk + self._outliers / (self._units * self._hedges.units)
        sizes = Sizes(self._shape(memory), (winsorised, shrunk, raw), memory)
        small = SmallBooks(self._hedges, self._returns, is_forecast=memory.half_life is not None)
        books = self._stretch.weights_of(small.books)
        betas = (sizes.betas * self._units)[:, None]
        targets = small.residual_variances(sizes, betas[:, 0] @ books)
        residuals = matched(sizes.residuals.scaled(self._units), books, targets, small.slack)
        covariance = self._stretch.undone(residuals.plus(sizes.market_variance * betas, betas))
        # What was cut from the outliers goes back, to their own assets.
        outliers = self._outliers * np.sqrt(memory.long[:, None] / (memory.long @ self._seen))
        return replace(covariance, outliers=outliers, half_life=sizes.half_life)

    def _shape(self, memory: Memory) -> Covariance:
        """The whitened panel's covariance. A gap adds its noise, and the doubt about its day's factors."""
        days = self._days
        panel = self._panel
        missing = ~self._seen
        weights = memory.long * np.minimum(MAX_CALM_DAY_WEIGHT * np.square(np.median(days) / days), 1)
        weights /= weights.sum()
        recent = None if memory.half_life is None else decaying_weights(len(days), memory.slow)
        in_all = weights if recent is None else (1 - RECENT_WEIGHT) * weights + RECENT_WEIGHT * recent
        vectors, inner, rest = shape_of(panel, weights, recent)
        # Weighing and winsorising hide an asset's own jumps. Its residual gets back the share that it has with them.
        plain = memory.long / np.square(days)
        shares = plain @ (self._kept + self._cut) / (plain @ np.square(panel))
        jumps = np.maximum(shares * (weights @ np.square(panel)) - weights @ self._kept, 0)
        own = rest + jumps + in_all @ missing
        unseen = Unseen(self._loadings, missing, in_all)
        return Covariance(((vectors @ inner, vectors),), own, unseen, np.ones(len(own)), panel[:0])
