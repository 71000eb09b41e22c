"""How the IGF count depends on τ, and the τ that recovers a known K (figures 4, 5 and 8)."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from igf.estimators.igf import igf
from igf.experiments.counting import PaperEstimators
from igf.spectrum import Spectrum
from igf.store import Spectra

TAU_GRID = (0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4)


def tau_sensitivity(
    spectra: Sequence[Spectrum], taus: Sequence[float], *, k_max: int, aspect_ratio: str = "q"
) -> pd.DataFrame:
    """For each τ, the distribution of the count over the spectra."""
    # τ filters components but never stops the search, so one search serves every τ.
    searches = [igf(spectrum, tau=0, k_max=k_max, aspect_ratio=aspect_ratio) for spectrum in spectra]
    separated = [[c.participation for c in search.verdicts if c.accepted] for search in searches]
    rows = []
    for tau in sorted(taus):
        counts = [sum(ratio >= tau for ratio in ratios) for ratios in separated]
        quartiles = zip(("min", "q25", "median", "q75", "max"), np.percentile(counts, range(0, 101, 25)), strict=True)
        rows.append({"tau": tau, "mean": np.mean(counts), **dict(quartiles)})
    return pd.DataFrame(rows)


def configured_sensitivity(spectra: Spectra, settings: dict[str, Any]) -> pd.DataFrame:
    """`tau_sensitivity` with the pipeline's settings."""
    options = {key: value for key, value in settings["igf"].items() if key != "tau"}
    return tau_sensitivity(spectra.items, settings["calibration"]["tau_grid"], **options)


def synthetic_tables(spectra: Spectra, settings: dict[str, Any]) -> dict[str, pd.DataFrame]:
    """The numbers of figures 4 to 6, and the calibrated τ beside the configured one."""
    n_factors, sensitivity = settings["model"]["n_factors"], configured_sensitivity(spectra, settings)
    taus = {
        "calibrated_tau": calibrated_tau(sensitivity, n_factors),
        "configured_tau": settings["igf"]["tau"],
    }
    return {
        "participation": participation_profile(spectra.items, n_factors),
        "sensitivity": sensitivity,
        "counts": PaperEstimators(**settings["igf"], **settings["onatski"]).labelled_table(spectra, "window"),
        "tau": pd.DataFrame([taus]),
    }


def calibrated_tau(sensitivity: pd.DataFrame, n_factors: int) -> float | None:
    """The largest τ whose median count is the true number of factors; None if there is none."""
    recovering = sensitivity.loc[sensitivity["median"] == n_factors, "tau"]
    return None if recovering.empty else float(recovering.max())


def participation_profile(spectra: Sequence[Spectrum], n_factors: int) -> pd.DataFrame:
    """Mean and standard deviation of PR/p over the spectra, for eigenvectors 1 … K + 1 and for the bulk."""
    ratios = np.array([spectrum.participation for spectrum in spectra])
    groups = {str(k + 1): ratios[:, k] for k in range(n_factors + 1)} | {"bulk": ratios[:, n_factors:]}
    return pd.DataFrame(
        [{"eigenvector": name, "mean": values.mean(), "sd": values.std()} for name, values in groups.items()]
    )
