"""What robust-igf found, as the `Count` that every estimator returns."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from igf.estimators.result import Component, Count, Factors, Stop
from igf.estimators.robust.biwhitening import Whitened
from igf.estimators.robust.edge import PLAIN, FlippedNoise, distance_from_edge, n_leading
from igf.linalg import Array
from igf.spectrum import Spectrum, participation_ratios

_REASONS = {
    "global": "above the noise between groups",
    "local": "localised: one group of assets carries it",
    "noise": "not above the noise between groups",
}


@dataclass(frozen=True)
class Findings:
    """Directions are columns, in the whitened panel's units."""

    n_global: int
    #: Of the candidates for a global factor, from the edge.
    distances: Array
    #: The portfolios of the global factors, and of the first candidate that failed if there is one.
    candidates: Array
    local: Array
    members: list[Array]
    noise: float


def as_count(found: Findings, whitened: Whitened, null: FlippedNoise, options: dict[str, Any]) -> Count:
    """The components are the global factors, the local ones by size, and the candidate that ended the search."""
    n_observations, n_assets = whitened.panel.shape
    n_global, n_local = found.n_global, len(found.members)
    candidates = _unit(whitened.panel.T @ (whitened.panel @ found.candidates))
    local = _unit(found.local)
    by_size = np.argsort(-_variances(whitened.panel, local))
    directions = np.c_[candidates[:, :n_global], local[:, by_size], candidates[:, n_global:]]
    kinds = ["global"] * n_global + ["local"] * n_local + ["noise"] * (candidates.shape[1] - n_global)

    variances = _variances(whitened.panel, directions)
    local_shares = variances[n_global : n_global + n_local] / (found.noise * n_assets)
    statistics = np.insert(found.distances, n_global, distance_from_edge(local_shares, n_observations, n_assets))
    p_values = null.p_values(statistics)
    # Whitening magnifies the quiet assets, so directions go back to the correlation's scale.
    scales = whitened.asset_scales[:, None].astype(float)
    vectors = _unit(directions / scales)
    to_unit_mean = n_assets / whitened.eigenvalues.sum()
    spectrum = Spectrum(n_observations, n_assets, whitened.eigenvalues * to_unit_mean, participation_ratios(vectors))
    verdicts = tuple(
        Component(
            rank=k + 1,
            eigenvalue=float(variances[k] * to_unit_mean),
            statistic=float(statistics[k]),
            threshold=null.critical,
            participation=float(spectrum.participation[k]),
            accepted=kind == "global",
            reason=_REASONS[kind],
            p_value=float(p_values[k]),
        )
        for k, kind in enumerate(kinds)
    )
    factors = Factors(
        count_range=_count_range(found, null, options["alpha"]),
        portfolios=np.c_[found.candidates[:, :n_global], local[:, by_size]] * scales,
        members=tuple(found.members[k] for k in by_size),
    )
    stopped_at: Stop = "edge" if "noise" in kinds else "exhausted"
    return Count("robust-igf", options, spectrum, verdicts, stopped_at, vectors=vectors, factors=factors)


def _count_range(found: Findings, null: FlippedNoise, alpha: float) -> tuple[int, int]:
    """From those that pass a test ten times as strict, to those that beat the noise's typical largest eigenvalue.

    Beside local factors a weak one may be a blend of them, so there only the plain ones are sure.
    """
    p_values = null.p_values(found.distances)
    is_sure = (p_values <= alpha / 10) & ((found.distances > PLAIN) | (not found.members))
    return min(found.n_global, n_leading(is_sure)), max(found.n_global, n_leading(p_values <= 0.5))


def _unit(columns: Array) -> Array:
    return columns / np.linalg.norm(columns, axis=0)


def _variances(panel: Array, directions: Array) -> Array:
    return np.square(panel @ directions).mean(axis=0, dtype=float)
