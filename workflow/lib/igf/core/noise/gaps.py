"""Gaps. Mₜᵢ is 1 where asset i has a return on day t and 0 elsewhere, and every sum of the fit is weighted by it."""

import math
from collections.abc import Iterator

import numpy as np

from igf.core.linalg import Array, rows_alike

#: In a spectrum a short history is magnified to a full one's variance, as if it had at least this share of the days.
MIN_HISTORY = 1 / 4
#: The steps that the edge of a panel with gaps is found in.
N_EDGE_STEPS = 6


class Coverage:
    """What the gaps of a panel do to its spectrum."""

    def __init__(self, seen: Array, n_independent_days: float) -> None:
        self.mask = seen.astype(np.float32)
        self.has_gaps = not seen.all()
        #: Mₜᵢ over the root of asset i's share of the days, so that every asset's noise sums to the same.
        self.magnified = self.mask / np.sqrt(np.maximum(self.mask.mean(axis=0), MIN_HISTORY))
        #: The rank-one approximation of `magnified`. A factor scaled by it stays one factor, in spite of the gaps.
        self.day_sizes = self.magnified.mean(axis=1) / np.sqrt(np.square(self.magnified.mean(axis=1)).mean())
        self.asset_sizes = self.day_sizes @ self.magnified / len(seen)
        #: The effective numbers of days n and assets p: those of a panel without gaps whose noise has the same edge.
        share = (_ratio_at_edge(np.square(self.magnified)) * len(seen) / seen.shape[1]) ** -1 if self.has_gaps else 1
        self.shape = max(round(n_independent_days * share), 3), seen.shape[1]
        #: The BBP threshold √(p/n): a factor shows in the spectrum if its squared loadings sum to more.
        self.threshold = math.sqrt(self.shape[1] / self.shape[0])
        #: The largest eigenvalue that noise of variance 1 gives.
        self.edge = (1 + self.threshold) ** 2


def _ratio_at_edge(variances: Array) -> float:
    """The c for which (1 + √c)² is the edge of noise whose cells have these variances, over their mean.

    With S = variances/n, the edge is the least z for which 1/gᵢ + Σₜ Sₜᵢ/(1 − Σⱼ Sₜⱼgⱼ) = z for every i (Girko's
    equation). The size of g and its shape are fitted in turn.
    """
    spread = variances / (variances.mean() * len(variances))
    shape = np.ones(variances.shape[1], np.float32)
    for _ in range(N_EDGE_STEPS):
        by_day = spread @ shape
        sizes = np.linspace(0, 1, 200)[1:-1, None] / by_day.max()
        edges = 1 / sizes[:, 0] + (by_day / (1 - sizes * by_day)).sum(axis=1) / len(shape)
        size = sizes[edges.argmin(), 0]
        edge = edges.min()
        shape = 1 / np.maximum(edge - (1 / (1 - size * by_day)).astype(np.float32) @ spread, 1 / (2 * size * shape))
        shape = (shape / shape.mean()).astype(np.float32)
    return float((math.sqrt(edge) - 1) ** 2)


def ridge_step(residuals: Array, mask: Array, own: Array, other: Array, ridges: Array) -> Array:
    """Move each row a of `own` toward the least ‖M(y − Ba)‖² + Σₖ ρₖaₖ², where B is `other` and ρ the `ridges`.

    `residuals` are M(y − Ba). It is a step along the gradient over the curvature's diagonal, of the best length.
    """
    gradient = residuals @ other - own * ridges
    step = gradient / (mask @ np.square(other) + ridges)
    curvature = np.square(step @ other.T * mask).sum(axis=1) + np.square(step) @ ridges
    return own + step * ((step * gradient).sum(axis=1) / (curvature + 1e-20))[:, None]


def expected_in_gaps(panel: Array, loadings: Array) -> Array:
    """A whitened `panel`, with each NaN replaced by what the other assets of its day predict."""
    expected = panel.copy()
    for days, gaps, posterior in by_gaps(np.isnan(panel), loadings):
        expected[np.ix_(days, gaps)] = panel[np.ix_(days, ~gaps)] @ loadings[~gaps] @ posterior @ loadings[gaps].T
    return expected


def by_gaps(missing: Array, loadings: Array) -> Iterator[tuple[Array, Array, Array]]:
    """Each set of days with the same gaps: the days, the gaps, and the factors' covariance given the rest."""
    precision = np.eye(loadings.shape[1]) + loadings.T @ loadings
    for days, gaps in rows_alike(missing):
        if gaps.any():
            yield days, gaps, np.linalg.inv(precision - loadings[gaps].T @ loadings[gaps])
