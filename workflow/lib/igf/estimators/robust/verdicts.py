"""The factors at one τ: which are global, which are local, and the evidence that decided on each."""

from dataclasses import replace

import numpy as np

from igf.core.linalg import Array, unit
from igf.core.noise.edge import distance_from_edge, p_values
from igf.core.noise.whitening import Whitened
from igf.core.spectrum import Spectrum, participation_ratios
from igf.estimators.factor_model import Fit, Reaches
from igf.estimators.result import Component
from igf.estimators.robust.edge_test import Candidate, standing
from igf.estimators.robust.evidence import Evidence
from igf.estimators.robust.low_rank import LowRank
from igf.estimators.robust.selection import Factor, axes_of, is_new
from igf.estimators.robust.sparse_factors import SparseFactors

Table = tuple[Spectrum, list[Component], Array]


class Verdicts:
    def __init__(self, factors: list[Factor], candidates: list[Candidate], fitted: SparseFactors, tau: float) -> None:
        self._fitted = fitted
        self._limits = tuple(float(one.limit) for one in factors)
        by_size = sorted(factors, key=lambda one: -np.linalg.norm(fitted.loadings @ one.axis))
        self._global = [one for one in by_size if one.limit > tau]
        self._axes = axes_of(self._global, fitted)
        self.n_global = len(self._global)
        local = _local_factors(candidates, fitted, self._axes, tau)
        self._local = np.array(sorted(local, key=lambda column: -fitted.strength[column]), int)
        self.members = tuple(fitted.members(column) for column in self._local)
        self._evidence = [one.evidence for one in self._global] + [local[column] for column in self._local]
        #: The factors that are local by a narrow margin, and clearly strong enough to be global.
        self.n_nearly_global = sum(
            1 for k, verdict in local.items() if verdict.margin() > -1 and _is_large(fitted.strength[k], candidates)
        )
        self._first_to_fail = next((one for one in candidates if not one.stands_out()), None)

    def fit(self, whitened: Whitened) -> Fit:
        """Its loadings are [ΛA, Λ(I − AAᵀ)]: the global axes A, then each fitted factor hedged against them."""
        fitted = self._fitted
        axes = self._axes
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
        if last := self._first_to_fail:
            rows.append((last.eigenvector, last.strong if last.edge.margin() > 0 else last.edge))
        for held, robust in zip(low_rank.portfolios.T, low_rank.eigenvalues, strict=True):
            if robust.margin() <= 0 and is_new(unit(panel @ held), returns):
                rows.append((held, robust))
                break

        loadings = np.column_stack([direction for direction, _ in rows])
        variances = np.square(panel @ unit(loadings).astype(panel.dtype)).mean(axis=0, dtype=float)
        vectors = unit(loadings / whitened.asset_weights[:, None])
        to_unit_mean = panel.shape[1] / eigenvalues.sum()
        spectrum = Spectrum(len(panel), panel.shape[1], eigenvalues * to_unit_mean, participation_ratios(vectors))
        shape = whitened.coverage.shape
        by_chance = p_values(distance_from_edge(variances / shape[1], *shape), *shape)
        table = []
        for k, (_, evidence) in enumerate(rows):
            component = Component(
                rank=k + 1,
                eigenvalue=float(variances[k] * to_unit_mean),
                statistic=float(evidence.statistic),
                threshold=float(evidence.threshold),
                participation=float(spectrum.participation[k]),
                accepted=k < self.n_global,
                reason=evidence.reason,
                p_value=float(by_chance[k]) if evidence.p_value is None else evidence.p_value,
            )
            table.append(component)
        return spectrum, table, vectors


def _local_factors(candidates: list[Candidate], fitted: SparseFactors, axes: Array, tau: float) -> dict[int, Evidence]:
    """By fitted column. What the global `axes` hold is not local."""
    # The last of regions that cover the panel has no eigenvalue, so a clear strength is enough.
    real = [one for one in candidates if one in standing(candidates) or one.strong.margin() > 1]
    apart = {one.column: one.spread for one in real if is_new(fitted.axis(one.column), axes)}
    narrow = [k for k in (*fitted.groups, *apart) if fitted.sure_reach[k] <= tau]
    local = {k: spread for k, spread in apart.items() if spread.margin() <= 0}
    return local | {k: _too_narrow(fitted.reach[k], fitted.sure_reach[k], tau) for k in narrow}


def _is_large(strength: float, candidates: list[Candidate]) -> bool:
    """Whether it clearly passes the test of strength, whose threshold is the same for every candidate."""
    return bool(candidates) and replace(candidates[0].strong, statistic=strength).margin() > 1


def _too_narrow(reach: float, sure_reach: float, tau: float) -> Evidence:
    if reach > tau:
        return Evidence(reach, reach + (tau - sure_reach), ("", "localised: its reach is within its error of τ"))
    return Evidence(reach, tau, ("", "localised: its reach is at most τ"))
