"""The model: day's weight × asset's weight × return = scores @ loadings.T + noise of variance 1, wherever it was seen.

Weights leave factors as factors, while changing volatility and unequal noise disappear (after Landa, Zhang and Kluger).
Scores and loadings are fitted by approximate message passing.
"""

import math
from collections.abc import Callable

import numpy as np

from igf.estimators.robust.gaps import Seen
from igf.estimators.robust.serial import times_seen
from igf.linalg import Array

#: Residuals are clipped at this many standard deviations.
_CLIP = 3
#: The most that a day may weigh against the median one, in variance. A holiday would otherwise take over.
_MOST_WEIGHT = 10
#: The least share of an asset's variance that is taken for noise. Twin shares, or points on a curve, have less.
_LEAST_NOISE = 0.01
#: Variances are taken to differ by at least this share. Evening out what chance gives them sharpens the noise edge.
_LEAST_SPREAD = 0.1
#: All factors move at once, so each goes only this much of its way.
_DAMPING = 0.7
#: From estimates of the loadings and their squared errors, to the loadings' posterior means and variances.
Prior = Callable[[Array, Array], tuple[Array, Array]]


class Model:
    def __init__(self, returns: Array, seen: Array, n_independent: int) -> None:
        """`returns` are standardised, and 0 where they were not `seen`. It starts with no factor."""
        self._returns = self._target = returns
        self._mask, self._by_day, self._by_asset = seen.astype(np.float32), Seen(seen), Seen(seen.T)
        # In a spectrum a short history is magnified to a full one's variance, but by 4 at most.
        self._magnified = self._mask / np.sqrt(np.maximum(self._mask.mean(axis=0), 1 / 4))
        # A factor is given the nearest sizes that are a day's times an asset's, so that gaps cut no pieces from it.
        self._day_sizes = self._magnified.mean(axis=1) / np.sqrt(np.square(self._magnified.mean(axis=1)).mean())
        self._asset_sizes = self._day_sizes @ self._magnified / len(returns)
        by_day = np.square(self._magnified).sum(axis=1)
        #: The number of independent days and of assets, which set the noise edge. Thin days count for less.
        self.shape = round(n_independent * float(by_day.mean() ** 2 / np.square(by_day).mean())), returns.shape[1]
        #: The BBP threshold: a factor shows in the spectrum if its squared loadings sum to more.
        self.threshold = math.sqrt(self.shape[1] / self.shape[0])
        # A wild day starts light, or clipping would hide how wild it is.
        self.day_weights = np.maximum(np.square(returns).sum(axis=1) / self._mask.sum(axis=1), 1) ** -0.5
        self.asset_weights, self._times_seen = np.ones(returns.shape[1], np.float32), times_seen(returns)
        self.place(*(np.empty((size, 0), np.float32) for size in returns.shape))
        for _ in range(2):
            self.update_weights()

    def place(self, scores: Array, loadings: Array) -> None:
        self.scores, self.loadings, self.spreads = scores, loadings, np.zeros_like(loadings)
        # The scores' posterior variances are kept along axes on which they are nearly uncorrelated.
        self._axes, self._unsure = np.eye(scores.shape[1], dtype=np.float32), np.zeros_like(scores)

    def factors_along(self, panel: Array, directions: Array) -> tuple[Array, Array]:
        """First scores and loadings for components of a panel, by the spiked model."""
        returns, aspect_ratio = panel @ directions, self.threshold**2
        strengths = np.maximum(np.square(returns).mean(axis=0) - 1 - aspect_ratio, self.threshold / 3)
        scores = returns * (np.sqrt(strengths) / (1 + aspect_ratio + strengths))
        return scores, directions * np.sqrt(strengths) / self._asset_sizes[:, None]

    def panel(self, kept: Array | slice = slice(None)) -> Array:
        """The `kept` factors plus the residual, for its spectrum."""
        residual = (self._target - self.scores @ self.loadings.T) * self._magnified
        return residual + (self.scores[:, kept] * self._day_sizes[:, None]) @ (
            self.loadings[:, kept].T * self._asset_sizes
        )

    def strengths(self) -> Array:
        """Each factor's, in multiples of the BBP threshold."""
        return np.square(self._asset_sizes) @ (np.square(self.loadings) + self.spreads) / self.threshold

    def score_moments(self) -> Array:
        return self.scores.T @ self.scores / len(self.scores) + self._axes * self._unsure.mean(axis=0) @ self._axes.T

    def update_scores(self) -> None:
        """One step of each day's regression on the assets that it has, which is exact on a day without gaps."""
        loadings, seen = self.loadings, self._by_day
        self._axes = axes = np.linalg.eigh(loadings.T @ loadings + np.diag(self.spreads.sum(axis=0)))[1]
        ridge, information = 1 + seen.sums(self.spreads), seen.sums(np.square(loadings @ axes))
        slope = self._target @ loadings - seen.product(self.scores, loadings) - self.scores * ridge
        step = (slope @ axes / (information + ridge @ np.square(axes))) @ axes.T
        self.scores = self.scores + step * _ratio(step, slope, seen.product(step, loadings) + step * ridge)
        self._unsure = 1 / (1 + information)

    def update_loadings(self, prior: Prior) -> None:
        """One step of each asset's regression on the days that it has, under the prior."""
        size = np.sqrt(np.diag(self.score_moments()))
        scores, seen = self.scores, self._by_asset
        information = seen.sums(np.square(scores)) + 1e-3
        # Onsager's term takes back what each asset put into the scores. Without it, weak factors turn sparse.
        own_part = self._noise * (seen.sums(self._unsure) * (self.loadings @ self._axes)) @ self._axes.T
        slope = self._target.T @ scores - seen.product(self.loadings, scores) - own_part
        means, self.spreads = prior((self.loadings + slope / information) * size, size**2 / information)
        step = means / size - self.loadings
        step *= _DAMPING * np.minimum(1, _ratio(step, step * information, seen.product(step, scores)))
        self.scores, self.loadings = scores / size, (self.loadings + step) * size
        # A few assets on few days can make the sweeps run away. No asset's loadings are many times its own size.
        self.loadings /= np.maximum(np.linalg.norm(self.loadings, axis=1) / (2 * _CLIP * self.asset_weights), 1)[
            :, None
        ]

    def update_weights(self) -> float:
        """Bring each day's and asset's residual to variance 1, and say how far the weights moved."""
        days, assets, mask = self.day_weights, self.asset_weights, self._mask
        residual = (self._returns * np.outer(days, assets) - self.scores @ self.loadings.T) * mask
        residual -= mask * np.outer(days, days @ residual / (np.square(days) @ mask))  # the weighted days' mean
        # A fitted factor takes most from the residuals of the days and assets that lead it.
        taken = np.square(self.scores) @ self.spreads.T, self._unsure @ np.square(self.loadings @ self._axes).T
        left = [np.maximum(1 - leverage, 1e-3) * mask for leverage in taken]
        expected, squares, changes = left[0] * left[1], np.square(residual), []
        for axis, weights in enumerate((days, assets)):
            n_degrees, free = expected.sum(axis=1 - axis), left[axis].sum(axis=1 - axis) / mask.sum(axis=1 - axis)
            variances = np.minimum(squares, _CLIP**2 * expected).sum(axis=1 - axis) / n_degrees / np.square(weights)
            # One that is nearly a factor by itself is taken to be noisy, or its noise would never be measured.
            variances = _shrunk(variances / np.minimum(1, 2 * free / np.median(free)), n_degrees)
            if axis == 0:  # days are weighed against each other, and assets against their own variance
                variances = np.maximum(variances / np.median(variances), 1 / _MOST_WEIGHT) * self._times_seen
            change = np.maximum(variances, _LEAST_NOISE) ** -0.5 / weights
            changes.append(np.expand_dims(change, 1 - axis))
            squares *= np.square(changes[-1])
        self._noise = np.minimum(variances / _LEAST_NOISE, 1)[:, None]  # under 1 where the least is assumed
        by_day, by_asset = changes[0], changes[1].T
        self.day_weights, self.asset_weights = days * by_day[:, 0], assets * by_asset[:, 0]
        self.scores, self.loadings = self.scores * by_day, self.loadings * by_asset
        self.spreads = self.spreads * np.square(by_asset)
        self._target = np.clip(residual * by_day * by_asset.T, -_CLIP, _CLIP) + self.scores @ self.loadings.T * mask
        return max(float(np.log(change).std()) for change in changes)


def _ratio(rows: Array, above: Array, below: Array) -> Array:
    """Row by row, (rows · above) / (rows · below)."""
    return (np.einsum("ij,ij->i", rows, above) / (np.abs(np.einsum("ij,ij->i", rows, below)) + 1e-20))[:, None]


def _shrunk(variances: Array, n_degrees: Array) -> Array:
    """Estimated variances, less the part of their spread that is chance."""
    logs, chance = np.log(np.maximum(variances, 1e-12)) + 1 / np.maximum(n_degrees, 1), 2 / n_degrees
    centre = np.average(logs, weights=n_degrees)
    spread = max(np.average(np.square(logs - centre) - chance, weights=n_degrees), _LEAST_SPREAD**2)
    return np.exp(centre + (logs - centre) * spread / (spread + chance))
