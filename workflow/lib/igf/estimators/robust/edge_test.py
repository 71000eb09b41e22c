"""The second stage: Tracy and Widom's test on the panel without its groups, much as in the paper's steps 3 to 5."""

from dataclasses import dataclass
from itertools import takewhile

import numpy as np

from igf.core.linalg import Array
from igf.core.noise.edge import critical_distance, distances_from_edge, p_values
from igf.core.noise.whitening import Whitened
from igf.core.spectrum import principal_components
from igf.estimators.robust.evidence import GROUP_SHARE, Evidence
from igf.estimators.robust.sparse_factors import SparseFactors

#: Under this strength a group may go unrecognised, and so may what is left of a drift.
WEAK = 2
#: The own reach that is needed lies between that of one group against another, and the most that blends of real
#: industries keep. Normal loadings have 0.56.
LEAST_SPREAD = 0.25, 0.45
#: In Tracy-Widom units. A factor near the BBP threshold is often this far under the critical distance.
DOUBTFUL_DISTANCE = 2
_EDGE = "edge test: above the noise", "edge test: not above the noise"
_STRONG = "edge test: stronger than a blend of groups", "edge test: no stronger than a blend of groups"
_SPREAD = "edge test: spread beyond the groups", "localised: groups explain much of its reach"


@dataclass(frozen=True, eq=False)
class Candidate:
    """A fitted factor that is no group. The search ends at the first that fails `edge` or `strong`."""

    column: int
    eigenvector: Array
    edge: Evidence
    strong: Evidence
    spread: Evidence

    def stands_out(self, caution: float = 0) -> bool:
        return min(self.edge.margin(), self.strong.margin()) > caution


def edge_test(panel: Array, whitened: Whitened, fitted: SparseFactors, alpha: float) -> list[Candidate]:
    """The j-th strongest candidate is tested by the j-th eigenvalue.

    Where k weak factors were fitted, more lie under the edge, and their blends look like factors. So the strength that
    is needed grows with √(1 + 2k²/p), and beside groups so does the spread. Where a weak group was recognised, one like
    it may not have been. In a short panel even strong groups go unrecognised: one with a share g of the assets needs
    10g·√(p/n) for its loadings to reach √10 standard errors.
    """
    n_days, n_assets = whitened.coverage.shape
    is_group = fitted.is_group
    columns = np.flatnonzero(~is_group)[np.argsort(-fitted.strength[~is_group])]
    without_groups = panel - fitted.returns[:, is_group] @ fitted.loadings[:, is_group].T
    eigenvalues, eigenvectors = principal_components(without_groups, len(columns))
    shape = n_days, max(n_assets - is_group.sum(), 2)
    distances = distances_from_edge(eigenvalues[: shape[1]], *shape)
    critical = critical_distance(alpha, *shape)

    n_weak = (fitted.strength < WEAK).sum()
    growth = np.sqrt(1 + 2 * n_weak**2 / n_assets)
    by_groups = np.sqrt(1 + 2 * min(n_weak, len(fitted.groups)) ** 2 / n_assets)
    weak_group = fitted.strength[fitted.groups].max(initial=0, where=fitted.strength[fitted.groups] < WEAK)
    unrecognised = whitened.coverage.threshold * min(10 * fitted.reach[fitted.groups].max(initial=0), 1)
    least = max(fitted.noise * growth + min(whitened.drift_strength, WEAK), weak_group, unrecognised)
    is_region = _are_regions(fitted, columns, least)
    reaches = fitted.reach[columns] * np.where(is_region, 1, _unexplained(fitted, columns, fitted.groups))
    spreads = np.where(is_region, GROUP_SHARE, np.clip(GROUP_SHARE * by_groups, *LEAST_SPREAD))
    rows = zip(columns, eigenvectors.T, distances, reaches, spreads, strict=False)
    return [
        Candidate(
            column,
            eigenvector,
            Evidence(distance, critical, _EDGE, DOUBTFUL_DISTANCE, float(p_values(distance, *shape))),
            Evidence(fitted.strength[column], least, _STRONG, least / 2),
            Evidence(reach, spread, _SPREAD),
        )
        for column, eigenvector, distance, reach, spread in rows
    ]


def standing(candidates: list[Candidate], caution: float = 0) -> list[Candidate]:
    """Those before the search ends."""
    return list(takewhile(lambda one: one.stands_out(caution), candidates))


def _are_regions(fitted: SparseFactors, columns: Array, least: float) -> Array:
    """One that moves its members one way, and more than any group does, is no blend of the groups within it.

    Of regions that cover the panel the last is none, since the market and the others make it.
    """
    is_strongest = fitted.strength[columns] > fitted.strength[fitted.groups].max(initial=least)
    return fitted.is_one_way[columns] & is_strongest & (_unexplained(fitted, columns, columns[:0]) > 1 / 2)


def _unexplained(fitted: SparseFactors, columns: Array, groups: Array) -> Array:
    """1 − R², for the adjusted R² of each one's loadings on those of the `groups` and the earlier `columns`.

    The R² is partial, given the first column. That is the market, which groups explain if they cover the panel.
    """
    groups = groups[fitted.is_member[:, groups].sum(axis=0) > 2]  # twins would explain their own loadings
    loadings = fitted.loadings[:, np.r_[columns[:1], groups, columns[1:]]] / fitted.deviations[:, None]
    squares = np.square(np.linalg.qr(loadings)[1])
    n_assets, n_columns = loadings.shape
    left = squares.diagonal() / (1 - np.arange(len(squares)) / n_assets)
    left = np.pad(left, (0, n_columns - len(left))) / (squares[1:].sum(axis=0) + 1e-30)
    return np.r_[1, left[len(groups) + 1 :].clip(0, 1)][: len(columns)]
