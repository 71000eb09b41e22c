"""The count and its range, read from the fitted model, as the `Count` that every estimator returns."""

import numpy as np

from igf.estimators.result import Component, Count, Factors, Stop
from igf.estimators.robust.edge import FlippedNoise, distance_from_edge, distances_from_edge, n_leading
from igf.estimators.robust.fit import Fit
from igf.estimators.robust.model import Model
from igf.estimators.robust.sorting import reaches
from igf.estimators.robust.sweeps import Sweeps
from igf.spectral.linalg import Array
from igf.spectral.spectrum import Spectrum, participation_ratios, principal_components

_REASONS = {
    "global": "far-reaching, and above the noise",
    "local": "localised: one group of assets carries it",
    "blend": "no stronger than a blend of local factors",
    "noise": "not above the noise",
}
#: With more factors than this share of the assets or days, too little noise is left to measure.
MAX_FACTOR_SHARE = 1 / 3


def as_count(model: Model, sweeps: list[Sweeps], null: FlippedNoise, admitted: bool, options: dict) -> Count:
    """The components are the global factors, the local ones by strength, and the candidate that ended the search."""
    (n_days, n_assets), tau = model.coverage.shape, options["tau"]
    deviations = np.sqrt(1 + (np.square(model.loadings) + model.loading_variances).sum(axis=1))
    chance_moved = sweeps[-1].prior.chance_moved(deviations)
    found = reaches(chance_moved, model.loadings, model.strengths(), n_days)

    wide, is_local = found.wide(tau), found.is_local(tau)
    eigenvalues, candidates = principal_components(model.panel(wide), len(wide) + 1)
    n_left = max(n_assets - is_local.sum(), 2)
    distances = distances_from_edge(eigenvalues[:n_left], n_days, n_left)[: len(wide) + 1]
    n_strong = n_leading(found.strength[wide] > found.least_strength(tau))
    null.settle(distances[: max(n_strong, 1)])
    n_above = n_leading(distances > null.critical)
    n_global = min(n_above, n_strong)

    # A factor that moves one asset is that asset's noise, and one under the BBP threshold may be chance.
    is_member = chance_moved > 1 / 2
    local = np.flatnonzero(is_local & (is_member.sum(axis=0) > 1) & (found.strength > found.noise(tau)))
    local = local[np.argsort(-found.strength[local])]
    last = candidates[:, n_global : min(n_global + 1, len(distances))]
    ending = ["blend" if n_above > n_global else "noise"] * last.shape[1]

    # In the spiked model a strength h gives the eigenvalue 1 + √c·(h + √c + 1/h), where c = p/n.
    threshold, strengths = model.coverage.threshold, found.strength[local]
    local_eigenvalues = 1 + threshold * (strengths + threshold + 1 / strengths)
    statistics = np.insert(distances, n_global, distance_from_edge(local_eigenvalues / n_assets, n_days, n_assets))
    directions = np.c_[candidates[:, :n_global], model.loadings[:, local], last]
    kinds = ["global"] * n_global + ["local"] * len(local) + ending
    spectrum, verdicts, vectors = _components(model, directions, kinds, statistics, null)

    least, most = found.count_range(n_global, null.p_values(distances), tau, options["alpha"])
    doubts, swept = _doubts(model, admitted), all(stage.converged for stage in sweeps)
    if doubts:
        least, most = min(least, 1), max(most + 1, int((found.strength[wide] > 1).sum()))
    if not swept:
        doubts += (f"the fit did not converge in {options['max_iter']} sweeps. Raise max_iter (--max-iter), or tol",)
    weights = model.day_weights.astype(float), model.asset_weights.astype(float)
    fit = Fit(model.loadings.astype(float), *weights, found, np.r_[wide[:n_global], local], bool(model.drift.any()))
    members = (np.flatnonzero(is_member[:, k]) for k in local)
    factors = Factors(
        count_range=(least, most),
        portfolios=fit.portfolios(),
        members=tuple(group[np.argsort(-np.abs(vectors[group, k]))] for k, group in enumerate(members, n_global)),
        fit=fit,
        doubts=doubts,
        converged=admitted and swept,
        n_iter=sum(len(stage.objectives) for stage in sweeps),
    )
    stopped_at: Stop = "edge" if last.size else "exhausted"
    return Count("robust-igf", options, spectrum, verdicts, stopped_at, vectors=vectors, factors=factors)


def _components(
    model: Model, directions: Array, kinds: list[str], statistics: Array, null: FlippedNoise
) -> tuple[Spectrum, tuple[Component, ...], Array]:
    """The weighted panel's spectrum, a verdict on each direction, and the directions on the correlation's scale."""
    panel, directions = model.panel(), _unit(directions)
    eigenvalues, variances = principal_components(panel, 0)[0], np.square(panel @ directions).mean(axis=0, dtype=float)
    vectors = _unit(directions / model.asset_weights[:, None].astype(float))
    to_unit_mean = panel.shape[1] / eigenvalues.sum()
    spectrum = Spectrum(len(panel), panel.shape[1], eigenvalues * to_unit_mean, participation_ratios(vectors))
    rows = np.c_[variances * to_unit_mean, statistics[: len(kinds)], spectrum.participation].tolist()
    verdicts = tuple(
        Component(k + 1, size, far, null.critical, ratio, kind == "global", _REASONS[kind], float(null.p_values(far)))
        for k, (kind, (size, far, ratio)) in enumerate(zip(kinds, rows, strict=True))
    )
    return spectrum, verdicts, vectors


def _doubts(model: Model, admitted: bool) -> tuple[str, ...]:
    n_factors, rank = int((model.strengths() > 1).sum()), min(model.coverage.shape)
    crowded = (
        f"the fit takes {n_factors} factors, which leaves little noise to measure among {rank} assets or dates. "
        "Use more of both, or leave out assets that are combinations of others"
    )
    unsettled = "the fit did not settle. Check for assets with short histories or long runs of one price"
    return (crowded,) * (n_factors > max(MAX_FACTOR_SHARE * rank, 2)) + (unsettled,) * (not admitted)


def _unit(columns: Array) -> Array:
    return columns / np.maximum(np.linalg.norm(columns, axis=0), 1e-30)
