"""The factors at one τ: which are global, which are local, and the evidence that decided on each."""

import numpy as np

from igf.estimators.factor_model import Fit, Reaches
from igf.estimators.result import Component
from igf.estimators.robust.edge_test import Candidate, standing
from igf.estimators.robust.evidence import Evidence
from igf.estimators.robust.low_rank import LowRank
from igf.estimators.robust.selection import Factor, axes_of, is_new
from igf.estimators.robust.sparse_factors import SparseFactors
from igf.noise.edge import distance_from_edge, p_values
from igf.noise.whitening import Whitened
from igf.spectral.linalg import Array, unit
from igf.spectral.spectrum import Spectrum, participation_ratios

Table = tuple[Spectrum, list[Component], Array]


class Verdicts:
    def __init__(self, factors: list[Factor], candidates: list[Candidate], fitted: SparseFactors, tau: float) -> None:
        self._fitted, self._limits = fitted, tuple(float(one.limit) for one in factors)
        by_size = sorted(factors, key=lambda one: -np.linalg.norm(fitted.loadings @ one.axis))
        self._global = [one for one in by_size if one.limit > tau]
        self._axes, self.n_global = axes_of(self._global, fitted), len(self._global)
        local = _local_factors(candidates, fitted, self._axes, tau)
        self._local = np.array(sorted(local, key=lambda column: -fitted.strength[column]), int)
        self.members = tuple(fitted.members(column) for column in self._local)
        self._evidence = [one.evidence for one in self._global] + [local[column] for column in self._local]
        self._last = candidates[len(standing(candidates)) :][:1]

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

    def table(self, panel: Array, eigenvalues: Array, whitened: Whitened, low_rank: LowRank) -> Table:
        """The spectrum, the verdicts and their directions: the global factors, the local ones, and each stage's end.

        The global directions are the principal axes of their span, which no rotation changes.
        """
        span = np.linalg.qr(self._fitted.loadings @ self._axes)[0].astype(panel.dtype)
        returns, _, turn = np.linalg.svd(panel @ span, full_matrices=False)
        rows = list(zip(np.c_[span @ turn.T, self._fitted.loadings[:, self._local]].T, self._evidence, strict=True))
        rows += [(last.eigenvector, last.strong if last.edge.margin() > 0 else last.edge) for last in self._last]
        robust = zip(low_rank.portfolios.T, low_rank.eigenvalues, strict=True)
        rows += [(held, one) for held, one in robust if one.margin() <= 0 and is_new(unit(panel @ held), returns)][:1]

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


def _local_factors(candidates: list[Candidate], fitted: SparseFactors, axes: Array, tau: float) -> dict[int, Evidence]:
    """By fitted column. What the global `axes` hold is not local."""
    # The last of regions that cover the panel has no eigenvalue, so a clear strength is enough.
    real = [one for one in candidates if one in standing(candidates) or one.strong.margin() > 1]
    apart = {one.column: one.spread for one in real if is_new(fitted.axis(one.column), axes)}
    narrow = [k for k in (*fitted.groups, *apart) if fitted.sure_reach[k] <= tau]
    local = {k: spread for k, spread in apart.items() if spread.margin() <= 0}
    return local | {k: _too_narrow(fitted.reach[k], fitted.sure_reach[k], tau) for k in narrow}


def _too_narrow(reach: float, sure_reach: float, tau: float) -> Evidence:
    if reach > tau:
        return Evidence(reach, reach + (tau - sure_reach), ("", "localised: its reach is within its error of τ"))
    return Evidence(reach, tau, ("", "localised: its reach is at most τ"))
