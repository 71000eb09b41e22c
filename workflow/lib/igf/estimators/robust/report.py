"""The count and its range, read from the fitted model, as the `Count` that every estimator returns."""

from typing import Any

import numpy as np

from igf.estimators.result import Component, Count, Factors, Stop
from igf.estimators.robust.edge import FlippedNoise, distance_from_edge, distances_from_edge, n_leading
from igf.estimators.robust.fit import Fit
from igf.estimators.robust.model import Model
from igf.estimators.robust.sorting import Reaches, reaches
from igf.linalg import Array
from igf.spectrum import Spectrum, participation_ratios, principal_components

_REASONS = {
    "global": "far-reaching, and above the noise",
    "local": "localised: one group of assets carries it",
    "blend": "no stronger than a blend of local factors",
    "noise": "not above the noise",
}


def as_count(model: Model, chance_moved: Array, null: FlippedNoise, settled: bool, options: dict[str, Any]) -> Count:
    """The components are the global factors, the local ones by strength, and the candidate that ended the search."""
    found, tau = reaches(chance_moved, model.loadings, model.strengths(), model.shape[0]), options["tau"]
    (n_days, n_assets), wide, is_local = model.shape, found.wide(tau), found.is_local(tau)
    rest, candidates = principal_components(model.panel(wide), len(wide) + 1)
    n_left = max(n_assets - is_local.sum(), 2)
    distances = distances_from_edge(rest[:n_left], n_days, n_left)[: len(wide) + 1]
    null.settle(distances)
    n_above = n_leading(distances > null.critical)
    n_global = min(n_above, n_leading(found.strength[wide] > found.least_strength(tau)))

    # A factor that moves one asset is that asset's noise, and one under the BBP threshold may be chance.
    is_member = chance_moved > 0.5
    local = np.flatnonzero(is_local & (is_member.sum(axis=0) > 1) & (found.strength > found.noise(tau)))
    local = local[np.argsort(-found.strength[local])]
    last = candidates[:, n_global : min(n_global + 1, len(distances))]
    ending = ["blend" if n_above > n_global else "noise"] * last.shape[1]

    local_variances = 1 + model.threshold * (found.strength[local] + model.threshold + 1 / found.strength[local])
    statistics = np.insert(distances, n_global, distance_from_edge(local_variances / n_assets, n_days, n_assets))
    directions = np.c_[candidates[:, :n_global], model.loadings[:, local], last]
    kinds = ["global"] * n_global + ["local"] * len(local) + ending
    spectrum, verdicts, vectors = _components(model, directions, kinds, statistics, null)

    weights = model.day_weights.astype(float), model.asset_weights.astype(float)
    fit = Fit(model.loadings.astype(float), *weights, found, np.r_[wide[:n_global], local])
    members = (np.flatnonzero(is_member[:, k]) for k in local)
    doubts = _doubts(model, settled)
    factors = Factors(
        count_range=_count_range(found, n_global, null.p_values(distances), bool(doubts), options),
        portfolios=fit.portfolios(),
        members=tuple(group[np.argsort(-np.abs(vectors[group, k]))] for k, group in enumerate(members, n_global)),
        fit=fit,
        doubts=doubts,
    )
    stopped_at: Stop = "edge" if last.size else "exhausted"
    return Count("robust-igf", options, spectrum, verdicts, stopped_at, vectors=vectors, factors=factors)


def _components(
    model: Model, directions: Array, kinds: list[str], statistics: Array, null: FlippedNoise
) -> tuple[Spectrum, tuple[Component, ...], Array]:
    """The weighted panel's spectrum, a verdict on each direction, and the directions on the correlation's scale."""
    panel, directions = model.panel(), _unit(directions)
    eigenvalues, variances = principal_components(panel, 0)[0], np.square(panel @ directions).mean(axis=0, dtype=float)
    vectors, to_unit_mean = (
        _unit(directions / model.asset_weights[:, None].astype(float)),
        panel.shape[1] / eigenvalues.sum(),
    )
    spectrum = Spectrum(len(panel), panel.shape[1], eigenvalues * to_unit_mean, participation_ratios(vectors))
    rows = np.c_[variances * to_unit_mean, statistics[: len(kinds)], spectrum.participation].tolist()
    verdicts = tuple(
        Component(k + 1, size, far, null.critical, ratio, kind == "global", _REASONS[kind], float(null.p_values(far)))
        for k, (kind, (size, far, ratio)) in enumerate(zip(kinds, rows, strict=True))
    )
    return spectrum, verdicts, vectors


def _count_range(found: Reaches, n_global: int, p_values: Array, in_doubt: bool, options: dict) -> tuple[int, int]:
    """Each test of a global factor is read strictly for the lower end, and leniently for the upper."""
    tau, wide = options["tau"], found.wide(options["tau"])
    least_strength = found.least_strength(tau)
    is_sure = (found.strength > 2 * least_strength) & (found.reach - 2 * found.margin > tau)
    least = int(is_sure[wide[: min(n_global, n_leading(p_values <= options["alpha"] / 10))]].sum())
    may_be_wide = found.is_local(tau) & (found.reach > tau) & (found.strength > least_strength)
    most = max(n_global, min(n_leading(p_values <= 0.5), (found.strength[wide] > least_strength / 2).sum() + 1))
    most = int(most + may_be_wide.sum())
    if found.some_were_missed(tau):  # then the split between the two kinds varies from one sample to the next
        least, most = min(least, max(n_global - 1, 1)), max(most, n_global + 1)
    return (min(least, 1), max(most + 1, int((found.strength[wide] > 1).sum()))) if in_doubt else (least, most)


def _doubts(model: Model, settled: bool) -> tuple[str, ...]:
    n_factors, rank = int((model.strengths() > 1).sum()), min(model.shape)
    crowded = (
        f"the fit takes {n_factors} factors, which leaves little noise to measure among {rank} assets or dates. "
        "Use more of both, or leave out assets that are combinations of others"
    )
    unsettled = "the fit did not settle. Check for assets with short histories or long runs of one price"
    return (crowded,) * (n_factors > max(rank / 3, 2)) + (unsettled,) * (not settled)


def _unit(columns: Array) -> Array:
    return columns / np.maximum(np.linalg.norm(columns, axis=0), 1e-30)
