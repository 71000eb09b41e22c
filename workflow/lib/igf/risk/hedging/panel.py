"""The panel in which hedges are sought, and how close each asset is to others once the factors are set aside."""

import math

import numpy as np

from igf.core.linalg import Array
from igf.core.noise.whitening import whiten
from igf.core.spectrum import components_above

#: For the closeness, residuals are clipped here, or two assets that jump on one day would seem close.
CLIP = 4
#: Assets that are treated at once, so that no matrix of all the assets is held.
BLOCK = 256
#: An asset of which the factors leave under this share of what they leave of the median one may be a basket.
BASKET = 0.5
#: Over this much closeness on either side of that, it leaves the average of the assets, and may then be hedged with it.
FADE = 0.1
#: The least variance of a hedged book, in the panel's units. With less, the rounding between two copies of an asset
#: would steer an optimiser.
LEAST_VARIANCE = 1.5e-4


class CalmPanel:
    """Centred returns, with wild days scaled down so that they do not decide, and each asset to a variance of 1.

    A factor is set aside by cutting its eigenvalue λ to the noise edge. That is linear in the returns, so an exact
    relation among assets stays exact. It is what a regression on the components leaves, with the ridge edge/(λ − edge).
    """

    def __init__(self, centred: Array, outliers: Array) -> None:
        self._seen = seen = ~np.isnan(centred)
        self._n_seen = seen.sum(axis=0)
        n_days, n_assets = centred.shape
        filled = centred if seen.all() else np.where(seen, centred, whiten(centred, changing=False).common())
        day_sizes = np.sqrt(np.square(filled / (filled.std(axis=0) + 1e-30)).mean(axis=1))
        self.day_sizes = np.maximum(day_sizes, np.median(day_sizes) / 2 + 1e-30)
        calm = filled / self.day_sizes[:, None]
        deviations = calm.std(axis=0) + 1e-30
        scores = (calm / deviations).astype(np.float32)

        edge = (1 + math.sqrt(n_assets / n_days)) ** 2
        eigenvalues, vectors = components_above(scores, lambda _: edge)
        leading = eigenvalues[: vectors.shape[1]]
        components = scores @ vectors / np.sqrt(n_days * leading)
        #: A row for each component and one that takes the mean, with their ridges.
        self.controls = np.vstack([components.T, 1 / self.day_sizes])
        self.ridges = np.r_[edge / np.maximum(leading - edge, 1e-9), 0]
        flat = scores - components * (1 - np.sqrt(edge / leading)) @ (components.T @ scores)
        left = self._deviations(flat)
        self._residuals = np.clip(flat / left, -CLIP, CLIP) * seen
        # A closeness that reaches about that of twins.
        self._as_a_basket = (1 - np.square(left / np.median(left)) / BASKET) / 3
        #: From 0 to 1: how far each may be hedged with the average. Without it, a few holdings would stand for many.
        self.takes_average = np.interp(self._as_a_basket, (0, FADE), (0, 1))
        #: The average's weights on the assets, in their units.
        self.average = deviations * left * np.interp(self._as_a_basket, (-FADE, 0), (1, 0))
        self.average /= (flat / left @ self.average).std() + 1e-30
        #: Each asset's standard deviation without the factors.
        self.units = deviations * left
        #: A row for each asset, and one for their average. The gaps have what the factors predict.
        self.returns = np.vstack([(calm / self.units).T, calm / self.units @ self.average])
        self.missing = np.vstack([~seen.T, np.zeros(n_days, bool)])
        #: The variance of each return's error: 1 in a gap, and the square of what was cut from an outlier.
        self.doubts = self.missing.astype(float)
        self.doubts[:-1] += np.square(outliers / self.units / self.day_sizes[:, None]).T

    def closeness(self) -> Array:
        """Σⱼe²/(1 + Σⱼe), for eᵢⱼ = (|rᵢⱼ| − √(2·log p/n))₊: the residuals' correlations, less what chance gives.

        It is about the share of the asset's variance that its neighbours explain. n is the shorter history's days.
        A basket of many holdings is close to none of them. It shows by how little of it the factors leave.
        """
        residuals = self._residuals / self._deviations(self._residuals)
        n_seen = self._n_seen.astype(np.float32)
        sums = np.zeros((2, len(n_seen)))
        for start in range(0, len(n_seen), BLOCK):
            block = np.s_[start : start + BLOCK]
            n_days = np.minimum.outer(n_seen[block], n_seen[start:])
            correlations = np.triu(residuals[:, block].T @ residuals[:, start:], 1) / n_days
            excess = np.maximum(np.abs(correlations) - np.sqrt(2 * math.log(len(n_seen)) / n_days), 0)
            for total, terms in zip(sums, (excess, np.square(excess)), strict=True):
                total[block] += terms.sum(axis=1)
                total[start:] += terms.sum(axis=0)
        return np.maximum(sums[1] / (1 + sums[0]), self._as_a_basket)

    def _deviations(self, panel: Array) -> Array:
        return np.sqrt(np.square(panel * self._seen).sum(axis=0) / self._n_seen).astype(panel.dtype) + 1e-15
