"""Scaling days and assets until the noise has one variance everywhere (after Landa, Zhang and Kluger).

Factors stay factors under such scaling, while changing volatility and unequal noise disappear.
"""

from dataclasses import dataclass

import numpy as np

from igf.estimators.robust.edge import PLAIN, distances_from_edge, n_leading
from igf.linalg import Array
from igf.spectrum import principal_components

#: Residuals are clipped at this many standard deviations.
_CLIP = 3.0
#: The most that a day, and an asset, may weigh against the median one, in variance. A holiday, or one of two
#: share classes, has almost no residual and would otherwise take over.
_MOST_WEIGHT = (10.0, 4.0)
#: The scales have settled when a round moves the typical asset by less than this, and finds as many components.
_SETTLED = 0.005
_MOST_ROUNDS, _SWEEPS = 12, 4


@dataclass(frozen=True)
class Whitened:
    """The scaled panel, its eigenvalues and leading vectors, its part that counts as noise, and the assets' scales."""

    panel: Array
    eigenvalues: Array
    vectors: Array
    residual: Array
    asset_scales: Array
    #: The number of independent days and of assets, which set the noise edge.
    shape: tuple[int, int]


def biwhiten(scores: Array, n_independent: int) -> Whitened:
    """Alternate between finding the plain components and scaling what they leave, until both settle.

    Doubtful components stay in the residual, so that clipping and scaling cannot favour them.
    """
    scores = panel = scores.astype(np.float32, copy=False)
    days, assets = (np.ones(size, np.float32) for size in scores.shape)
    directions = np.empty((len(assets), 0), np.float32)
    shape = n_independent, len(assets)
    history: list[int] = []
    for _ in range(_MOST_ROUNDS):
        factors = panel @ directions
        signal = factors @ directions.T
        residual = scores * days[:, None] * assets
        residual -= np.outer(days, days @ residual / (days @ days))  # the mean, as the weighted days see it
        residual -= signal
        # A fitted component takes most from the residuals of the days and assets that lead it.
        squares = np.square(residual) / _unfitted(factors)[:, None] / _unfitted(directions)
        by_day, by_asset = _balance(squares, days, assets)
        days, assets, scaling = days * by_day, assets * by_asset, np.outer(by_day, by_asset)

        residual = np.clip(residual * scaling, -_CLIP, _CLIP)
        panel = signal * scaling + residual
        if not history:
            by_asset = _own_noise_scales(panel)
            panel, assets = panel * by_asset, assets * by_asset
        eigenvalues, vectors = principal_components(panel, directions.shape[1] + 32)
        plain = n_leading(distances_from_edge(eigenvalues, *shape) > PLAIN)
        directions = vectors[:, : min(plain, len(eigenvalues) // 3)]
        history.append(directions.shape[1])
        if len(history) >= 3 and history[-1] <= history[-2] * 1.05 and np.std(np.log(by_asset)) < _SETTLED:
            break
    return Whitened(panel, eigenvalues, vectors, residual, assets, shape)


def _own_noise_scales(panel: Array) -> Array:
    """A first scale for each asset, from the part of it that a ridge regression on the others cannot predict.

    Without it a noisy asset passes for a component, is set aside as one, and never has its noise measured.
    """
    scales = np.ones(panel.shape[1], np.float32)
    for _ in range(2):
        eigenvalues, vectors = principal_components(panel * scales, len(scales))
        fitted = np.square(vectors) @ (eigenvalues / (eigenvalues + np.median(eigenvalues) / 4))
        scales *= np.sqrt(np.maximum(1 - fitted, 1e-6), dtype=np.float32)
        scales /= np.median(scales)
    return np.minimum(scales, _MOST_WEIGHT[1] ** 0.5)


def _unfitted(columns: Array) -> Array:
    """One less each row's leverage."""
    squares = np.square(columns)
    return np.maximum(1 - (squares / squares.sum(axis=0)).sum(axis=1), 0.1)


def _balance(squares: Array, days: Array, assets: Array) -> tuple[Array, Array]:
    """Multipliers, on top of the scales so far, after which the capped squares average 1 in each row and column."""
    weights = [np.ones_like(days), np.ones_like(assets)]
    for _ in range(_SWEEPS):
        for axis, scales in enumerate((days, assets)):
            means = np.minimum(squares * weights[0][:, None] * weights[1], _CLIP**2).mean(axis=1 - axis)
            total = weights[axis] / np.maximum(means, 1e-6) * scales**2
            weights[axis] = np.minimum(total, _MOST_WEIGHT[axis] * np.median(total)) / scales**2
    return np.sqrt(weights[0]), np.sqrt(weights[1])
