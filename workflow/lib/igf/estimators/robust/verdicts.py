"""The factors at one τ: which are global, which are local, and the evidence that decided on each."""

from itertools import takewhile

import numpy as np

from igf.estimators.factor_model import Fit, Reaches
from igf.estimators.result import Component
from igf.estimators.robust.edge_test import Candidate
from igf.estimators.robust.evidence import Evidence
from igf.estimators.robust.low_rank import LowRank
from igf.estimators.robust.selection import axes_of, is_new, joined, unit
from igf.estimators.robust.sparse_factors import SparseFactors
from igf.noise.edge import distance_from_edge, p_values
from igf.noise.whitening import Whitened
from igf.spectral.linalg import Array
from igf.spectral.spectrum import Spectrum, participation_ratios

#: The range takes in at most this many factors beyond the count. Many groups give many blends, each of them in doubt.
MOST_IN_DOUBT = 2


class Verdicts:
    def __init__(self, low_rank: LowRank, candidates: list[Candidate], fitted: SparseFactors, tau: float) -> None:
        sure, factors, possible = (joined(low_rank, candidates, fitted, caution) for caution in (1, 0, -1))
        self._fitted, self._limits = fitted, tuple(float(one.limit) for one in factors)
        factors.sort(key=lambda one: -np.linalg.norm(fitted.loadings @ one.axis))
        self._global = [one for one in factors if one.limit > tau]
        self._axes, self.n_global = axes_of(self._global, fitted), len(self._global)
        standing = list(takewhile(Candidate.stands_out, candidates))
        least, most = (len([one for one in found if one.limit > tau]) for found in (sure, possible))
        # Beside an eigenvalue above the edge that is no sure factor's, another factor may be hidden.
        unsure = [one for one in candidates if one.edge.margin() > 0 and not one.stands_out(1)]
        most = max(most + any(one.stands_out(-1) for one in unsure), self.n_global + bool(unsure))
        self.count_range = min(least, self.n_global), int(np.clip(most, self.n_global, self.n_global + MOST_IN_DOUBT))

        # The last of regions that cover the panel has no eigenvalue. What the global factors hold is not local.
        real = [one for k, one in enumerate(candidates) if k < len(standing) or one.strong.margin() > 1]
        apart = [one for one in real if is_new(np.eye(len(self._axes))[one.column], self._axes)]
        local = {one.column: one.spread for one in apart if one.spread.margin() <= 0}
        narrow = [k for k in (*fitted.groups, *(one.column for one in apart)) if fitted.sure_reach[k] <= tau]
        local |= {column: _too_narrow(fitted.reach[column], fitted.sure_reach[column], tau) for column in narrow}
        self._local = np.array(sorted(local, key=lambda column: -fitted.strength[column]), int)
        groups = (np.flatnonzero(fitted.is_member[:, column]) for column in self._local)
        sizes = np.abs(fitted.loadings[:, self._local].T) / fitted.deviations
        self.members = tuple(group[np.argsort(-size[group])] for group, size in zip(groups, sizes, strict=True))

        self._evidence = [one.evidence for one in self._global] + [local[column] for column in self._local]
        self._low_rank, self._last = low_rank, candidates[len(standing) :][:1]

    def fit(self, whitened: Whitened) -> Fit:
        """Its loadings are [ΛA, Λ(I − AAᵀ)]: the global axes A, then each fitted factor hedged against them."""
        fitted, axes = self._fitted, self._axes
        blends = np.c_[axes, np.eye(len(axes)) - axes @ axes.T]
        return Fit(
            loadings=fitted.loadings @ blends / whitened.coverage.asset_sizes[:, None],
            day_weights=whitened.day_weights.astype(float),
            asset_weights=whitened.asset_weights / whitened.deviations.astype(float),
            reaches=Reaches(np.r_[[one.reach for one in self._global], fitted.reach], fitted.strength @ blends**2),
            counted=np.r_[np.arange(self.n_global), self.n_global + self._local],
            has_drift=whitened.drift_strength > 0,
            tau_limits=self._limits,
        )

    def table(self, panel: Array, eigenvalues: Array, whitened: Whitened) -> tuple[Spectrum, list[Component], Array]:
        """The spectrum, the verdicts and their directions: the global factors, the local ones, and each stage's end.

        The global directions are the principal axes of their span, which no rotation changes.
        """
        span = np.linalg.qr(self._fitted.loadings @ self._axes)[0].astype(panel.dtype)
        returns, _, turn = np.linalg.svd(panel @ span, full_matrices=False)
        rows = list(zip(np.c_[span @ turn.T, self._fitted.loadings[:, self._local]].T, self._evidence, strict=True))
        rows += [(last.eigenvector, last.strong if last.edge.margin() > 0 else last.edge) for last in self._last]
        pulls = zip(self._low_rank.portfolios.T, self._low_rank.pulls, strict=True)
        rows += [(held, pull) for held, pull in pulls if pull.margin() <= 0 and is_new(unit(panel @ held), returns)][:1]

        loadings = np.column_stack([direction for direction, _ in rows])
        variances = np.square(panel @ unit(loadings).astype(panel.dtype)).mean(axis=0, dtype=float)
        vectors, to_unit_mean = unit(loadings / whitened.asset_weights[:, None]), panel.shape[1] / eigenvalues.sum()
        spectrum = Spectrum(len(panel), panel.shape[1], eigenvalues * to_unit_mean, participation_ratios(vectors))
        shape = whitened.coverage.shape
        by_chance = p_values(distance_from_edge(variances / shape[1], *shape), *shape)
        table, numbers = [], np.c_[variances * to_unit_mean, spectrum.participation, by_chance].tolist()
        for k, ((_, by), (size, ratio, chance)) in enumerate(zip(rows, numbers, strict=True)):
            reason, p_value = by.reasons[0 if by.margin() > 0 else 1], chance if by.p_value is None else by.p_value
            statistic, threshold = float(by.statistic), float(by.threshold)
            table.append(Component(k + 1, size, statistic, threshold, ratio, k < self.n_global, reason, p_value))
        return spectrum, table, vectors


def _too_narrow(reach: float, sure_reach: float, tau: float) -> Evidence:
    if reach > tau:
        return Evidence(reach, reach + (tau - sure_reach), ("", "localised: its reach is within its error of τ"))
    return Evidence(reach, tau, ("", "localised: its reach is at most τ"))
