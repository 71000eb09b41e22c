"""The count, its range and its factors, as the `Count` that every estimator returns."""

import numpy as np

from igf.estimators.result import Component, Count, Factors, Stop
from igf.estimators.robust.doubts import doubts
from igf.estimators.robust.evidence import Evidence
from igf.estimators.robust.fit import Fit
from igf.estimators.robust.priors import is_moved
from igf.estimators.robust.sorting import Reaches, reaches
from igf.noise.edge import critical_distance, distance_from_edge, p_values
from igf.spectral.linalg import Array
from igf.spectral.spectrum import Spectrum, participation_ratios

_REASONS = {
    "global": "far-reaching, and above the noise",
    "local": "localised: one group of assets carries it",
    "blend": "no stronger than a blend of local factors",
    "noise": "not above the noise",
}


def as_count(scores: Array, evidence: Evidence, options: dict) -> Count:
    """The components are the global factors, the local ones by strength, and the candidate that ended the search."""
    tau, critical, whitened = options["tau"], critical_distance(options["alpha"]), evidence.whitened
    margins, found, loadings = evidence.margins(tau, options["alpha"]), evidence.reaches, evidence.swept.loadings
    n_global, is_member, split = margins.count, evidence.chance_moved > 1 / 2, margins.low_rank
    # A factor that moves one asset is that asset's noise, and one under the BBP threshold may be chance.
    local = np.flatnonzero(found.is_local(tau) & (is_member.sum(axis=0) > 1) & (found.strength > found.noise(tau)))
    local = local[np.argsort(-found.strength[local])]
    local_distances = _distances(found.strength[local], evidence)

    if split and margins.crowding > 1 / 2:
        axes = np.linalg.qr(loadings.T @ split.portfolios[:, : n_global + 1])[0]
        candidates, n_global = loadings @ axes, min(n_global, axes.shape[1])
        distances = _distances(np.square(candidates).sum(axis=0) / whitened.coverage.threshold, evidence)
        fitted, found = _with_global(axes[:, :n_global], evidence)
        counted, n_needed = np.r_[np.arange(n_global), n_global + local], n_global
    else:
        candidates, distances = margins.candidates[:, : len(margins.distances)], margins.distances
        fitted, counted = loadings, np.r_[found.wide(tau)[:n_global], local]
        n_needed = int((found.strength > 1).sum())
    ending = ["blend" if far > critical else "noise" for far in distances[n_global : n_global + 1]]
    directions = np.c_[candidates[:, :n_global], loadings[:, local], candidates[:, n_global : n_global + 1]]
    kinds = ["global"] * n_global + ["local"] * len(local) + ending
    statistics = np.insert(distances[: n_global + 1], n_global, local_distances)
    spectrum, verdicts, vectors = _components(evidence, directions, kinds, statistics, critical)

    least, most = margins.count_range
    if margins.crowding <= 1 / 2 and (least < n_global or "blend" in ending):
        most += 1  # where one factor barely shows above the edge, another may lie under it
    problems = doubts(scores, evidence.panel @ candidates[:, :n_global], n_needed)
    if problems:
        least, most = min(least, 1), most + 1
    converged = evidence.swept.converged and (not split or split.converged)
    if not converged:
        problems += (f"the fit did not converge in {options['max_iter']} sweeps. Raise max_iter (--max-iter), or tol",)
    weights = whitened.day_weights.astype(float), whitened.asset_weights / whitened.deviations.astype(float)
    fitted = fitted.astype(float) / whitened.coverage.asset_sizes[:, None]
    fit = Fit(fitted, *weights, found, counted, whitened.drift_strength > 0)
    members = (np.flatnonzero(is_member[:, k]) for k in local)
    factors = Factors(
        count_range=(least, most),
        portfolios=fit.portfolios(),
        members=tuple(group[np.argsort(-np.abs(vectors[group, k]))] for k, group in enumerate(members, n_global)),
        fit=fit,
        doubts=problems,
        converged=converged,
        n_iter=evidence.swept.n_iter + (split.n_iter if split else 0),
    )
    stopped_at: Stop = "edge" if ending else "exhausted"
    return Count("robust-igf", options, spectrum, verdicts, stopped_at, vectors=vectors, factors=factors)


def _with_global(axes: Array, evidence: Evidence) -> tuple[Array, Reaches]:
    """Loadings [ΛA, Λ(I − AAᵀ)]: the blends A of the fitted factors, and then each of those hedged against them.

    The covariance ΛΛᵀ stays as it was.
    """
    loadings, old = evidence.swept.loadings, evidence.reaches
    blends = loadings @ axes
    both = np.c_[blends, loadings - blends @ axes.T]
    strengths = np.r_[np.square(blends).sum(axis=0) / evidence.whitened.coverage.threshold, old.strength]
    moved = np.c_[is_moved(blends / evidence.deviations[:, None]), evidence.chance_moved]
    return both, reaches(moved, both, strengths)


def _distances(strengths: Array, evidence: Evidence) -> Array:
    """In the spiked model a strength h above 1 gives the eigenvalue 1 + √c·(h + √c + 1/h), where c = p/n."""
    coverage, strengths = evidence.whitened.coverage, np.maximum(strengths, 1)
    eigenvalues = 1 + coverage.threshold * (strengths + coverage.threshold + 1 / strengths)
    return distance_from_edge(eigenvalues / coverage.shape[1], *coverage.shape)


def _components(
    evidence: Evidence, directions: Array, kinds: list[str], statistics: Array, critical: float
) -> tuple[Spectrum, tuple[Component, ...], Array]:
    """The whitened panel's spectrum, a verdict on each direction, and the directions on the correlation's scale."""
    panel, directions = evidence.panel, _unit(directions)
    variances = np.square(panel @ directions).mean(axis=0, dtype=float)
    vectors = _unit(directions / evidence.whitened.asset_weights[:, None].astype(float))
    to_unit_mean = panel.shape[1] / evidence.eigenvalues.sum()
    spectrum = Spectrum(len(panel), panel.shape[1], evidence.eigenvalues * to_unit_mean, participation_ratios(vectors))
    rows = np.c_[variances * to_unit_mean, statistics, spectrum.participation, p_values(statistics)].tolist()
    verdicts = tuple(
        Component(k + 1, size, far, critical, ratio, kind == "global", _REASONS[kind], p_value)
        for k, (kind, (size, far, ratio, p_value)) in enumerate(zip(kinds, rows, strict=True))
    )
    return spectrum, verdicts, vectors


def _unit(columns: Array) -> Array:
    return columns / np.maximum(np.linalg.norm(columns, axis=0), 1e-30)
