"""From the components above the edge to factors with sparse loadings, and the assets that each one moves."""

from dataclasses import replace

import numpy as np

from igf.core.linalg import Array, matrix_power
from igf.core.noise.edge import distances_from_edge, n_leading
from igf.core.noise.gaps import Coverage
from igf.core.spectrum import components_above
from igf.estimators.robust.evidence import GROUP_SHARE
from igf.estimators.robust.message_passing import Swept, sweep
from igf.estimators.robust.priors import MEMBER_LOADING, is_moved
from igf.estimators.robust.rotation import sparsest_rotation
from igf.output.progress import step

#: Components are fitted from this distance from the edge on, which the largest of noise mostly passes.
LEAST_DISTANCE = -2.5
#: A loading is more than chance beyond this many standard errors.
CLEAR_LOADING = 2
#: A reach may be too high by this many standard errors, but by no more than a third of itself.
REACH_ERRORS = 3
#: A group is tight if it has this many times its members' noise, so that they correlate by over two thirds.
TIGHT = 2


class SparseFactors:
    """The whitened panel is `returns` @ `loadings`.T plus noise. The arrays have a column or entry for each factor."""

    def __init__(self, swept: Swept, coverage: Coverage) -> None:
        self.loadings = swept.loadings
        self.returns = swept.returns
        squares = np.square(swept.loadings) + swept.variances
        self.strength = squares.sum(axis=0, dtype=float) / coverage.threshold
        #: Each asset's standard deviation, on the scale of the loadings.
        self.deviations = np.sqrt(np.square(coverage.asset_sizes) + squares.sum(axis=1))
        chance = swept.prior.chance_moved(self.deviations).astype(float).clip(0, 1)
        self.is_member = chance > 1 / 2
        self.reach = chance.mean(axis=0)
        error = np.sqrt((chance * (1 - chance)).sum(axis=0)) / len(chance)
        self.sure_reach = self.reach - np.minimum(REACH_ERRORS * error, self.reach / 3)
        self.is_group = self.sure_reach <= GROUP_SHARE
        by_member = self.loadings * self.is_member
        self.is_one_way = (by_member.min(axis=0) >= 0) | (by_member.max(axis=0) <= 0)
        #: σ²: to any other factor the groups are noise too. The mean is harmonic, so that a few twins cannot raise it.
        self.noise = float(1 / np.mean(1 / (1 + np.square(self.loadings[:, self.is_group]).sum(axis=1))))
        #: A group of one is that asset's noise, and one under the BBP threshold of σ² may be chance.
        self.groups = np.flatnonzero(self.is_group & (self.is_member.sum(axis=0) > 1) & (self.strength > self.noise))

    def in_tight_clusters(self) -> Array:
        """The members of tight groups, if they are too few in all to make a global factor.

        Near copies share their chance correlations with every other asset, which makes a pattern over many pairs.
        """
        mean_squares = np.square(self.loadings * self.is_member).sum(axis=0) / np.maximum(self.is_member.sum(axis=0), 1)
        is_tight = self.is_group & (mean_squares > TIGHT)
        return self.is_member[:, is_tight].any(axis=1) & (self.sure_reach[is_tight].sum() <= GROUP_SHARE)

    def axis(self, column: int) -> Array:
        return np.eye(1, len(self.strength), column)[0]

    def members(self, column: int) -> Array:
        """The assets that it moves, from the most correlated down."""
        moved = np.flatnonzero(self.is_member[:, column])
        return moved[np.argsort(-np.abs(self.loadings[moved, column]) / self.deviations[moved])]

    def reach_of(self, axis: Array) -> float:
        """That of the blend with these weights on the factors."""
        return float(is_moved(self.loadings @ axis / self.deviations).mean())


def components(panel: Array, n_days: int, n_fitted: int = 0) -> tuple[Array, Array]:
    """All eigenvalues, and first loadings for the components near or beyond the edge: always one or more.

    Squared loadings h give an eigenvalue near 1 + p/n + h. Each factor that is already out took a day and an asset.
    """
    shape_left = (max(n_days - n_fitted, 3), max(panel.shape[1] - n_fitted, 3))
    ratio = panel.shape[1] / n_days

    def level(eigenvalues: Array) -> float:
        distances = distances_from_edge(eigenvalues[: max(len(eigenvalues) - n_fitted, 2)], *shape_left)
        return float(np.nextafter(eigenvalues[max(n_leading(distances > LEAST_DISTANCE), 1) - 1], -1))

    eigenvalues, vectors = components_above(panel, level)
    squares = np.maximum(eigenvalues[: vectors.shape[1]] - 1 - ratio, 1e-3)
    return eigenvalues, (vectors * np.sqrt(squares)).astype(np.float32)


def rotate_and_sweep(panel: Array, loadings: Array, n_days: int, max_iter: int, tol: float) -> Swept:
    """Twice, since knowing the groups uncovers factors that they hid."""
    step("rotating")
    loadings = loadings @ sparsest_rotation(loadings, n_days, afresh=True)
    split = _is_contrast(loadings, n_days)
    ends = np.c_[np.where(split, loadings.clip(0), loadings), loadings.clip(None, 0)[:, split]]
    first = sweep(panel, ends, n_days, max_iter, tol)
    uncovered = components(panel - first.returns @ first.loadings.T, n_days, ends.shape[1])[1]
    # Correlation among the fitted factors goes back into their loadings, where it is a factor that links them. That of
    # a contrast's two ends is first corrected for their noise (Spearman), so that ends which move as one join again.
    links = first.moments.copy()
    reliability = np.square(first.returns).mean(axis=0).clip(1 / 2)
    long, short = np.flatnonzero(split), np.arange(len(split), ends.shape[1])
    links[long, short] = links[short, long] = links[long, short] / (reliability[long] * reliability[short])
    loadings = np.c_[first.loadings @ matrix_power(links, 1 / 2), uncovered]
    second = sweep(panel, loadings @ sparsest_rotation(loadings, n_days, afresh=False), n_days, max_iter, tol)
    return replace(second, n_iter=first.n_iter + second.n_iter, converged=first.converged and second.converged)


def _is_contrast(loadings: Array, n_days: int) -> Array:
    """Whether each factor has a long and a short end, both a good part of it and at half the threshold or more.

    It may be two groups, whose sum the market took. No rotation can part them, so each end gets a column of its own.
    """
    clear = np.square(loadings) - CLEAR_LOADING**2 / n_days
    long, short = (np.where(end, clear, 0).clip(0).sum(axis=0) for end in (loadings > 0, loadings < 0))
    least = np.maximum(MEMBER_LOADING**2 * (long + short), (len(loadings) / n_days) ** 0.5 / 2)
    return np.minimum(long, short) > least
