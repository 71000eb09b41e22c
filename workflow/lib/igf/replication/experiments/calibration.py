"""The synthetic windows that mimic the empirical ones (paper, Sec. V), their tables, and the τ that they point to."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from igf.estimators.tau_sensitivity import STEADY_DRAWS, calibrated_tau, tau_sensitivity
from igf.replication.experiments.counting import PaperEstimators
from igf.replication.run.settings import CALIBRATED, DATA, PAPER
from igf.replication.run.tau import at_tau
from igf.replication.store import Spectra
from igf.spectral.linalg import Array
from igf.spectral.spectrum import Spectrum
from igf.synthetic.model import BrownHarding, as_visible_at

#: With this many independent windows, under 1% of seeds give no τ, or one two steps off. With ten, up to 8% do.
_FEW_WINDOWS = 30


def synthetic_path(
    model: BrownHarding, n_assets: int, n_windows: int, length: int, step: int, rng: np.random.Generator
) -> Array:
    """One path, with one draw of loadings, that is long enough for `n_windows`; in single precision."""
    return model.sample(length + (n_windows - 1) * step, n_assets, rng).astype(np.float32)


def matched_windows(
    model: BrownHarding, n_assets: int, n_windows: int, length: int, rng: np.random.Generator
) -> Iterator[Array]:
    """The windows for a panel of another size than the paper's, with the weak factors as visible as there.

    Each is drawn anew. A short history's path would hold one or two independent samples, and leave τ to chance.
    """
    matched = as_visible_at(model, length, n_assets)
    return (matched.sample(length, n_assets, rng).astype(np.float32) for _ in range(n_windows))


def configured_sensitivity(spectra: Spectra, settings: dict[str, Any]) -> pd.DataFrame:
    """`tau_sensitivity` with the pipeline's settings."""
    return tau_sensitivity(spectra.items, settings["calibration"]["tau_grid"], **settings["igf"])


def synthetic_tables(spectra: Spectra, settings: dict[str, Any]) -> dict[str, pd.DataFrame]:
    """The numbers of figures 4 to 6, and the calibrated τ beside the one that the run uses."""
    n_factors, sensitivity = settings["model"]["n_factors"], configured_sensitivity(spectra, settings)
    calibrated = calibrated_tau(sensitivity, n_factors)
    if settings["igf"]["tau"] == CALIBRATED:
        settings = at_tau(settings, PAPER["igf"]["tau"] if calibrated is None else calibrated)
    taus = {"calibrated_tau": calibrated, "configured_tau": settings["igf"]["tau"]}
    return {
        "participation": participation_profile(spectra.items, n_factors),
        "sensitivity": sensitivity,
        "counts": PaperEstimators.configured(settings).labelled_table(spectra, "window"),
        "tau": pd.DataFrame([taus]),
    }


def participation_profile(spectra: Sequence[Spectrum], n_factors: int) -> pd.DataFrame:
    """Mean and standard deviation of PR/p over the spectra, for eigenvectors 1 … K + 1 and for the bulk."""
    ratios = np.array([spectrum.participation for spectrum in spectra])
    groups = {str(k + 1): ratios[:, k] for k in range(n_factors + 1)} | {"bulk": ratios[:, n_factors:]}
    return pd.DataFrame(
        [{"eigenvector": name, "mean": values.mean(), "sd": values.std()} for name, values in groups.items()]
    )


def calibration_line(taus: pd.DataFrame, sensitivity: pd.DataFrame, settings: dict[str, Any]) -> str:
    """What the calibration found, which τ the run uses, and what to change if that is in doubt."""
    (calibrated, used), sizes = taus.loc[0, ["calibrated_tau", "configured_tau"]], settings["calibration"]
    size = f"Calibration at p = {sizes['n_assets']}, n = {settings['windows']['length']}"
    if pd.isna(calibrated):
        whose = "the paper's" if settings["igf"]["tau"] == CALIBRATED else "the configured"
        outcome = f"no τ on the grid gives the true count as its median, and this run uses {whose} {used:g}"
        return f"{size}: {outcome}. {_cure(sensitivity, settings)}"
    line = f"{size}: τ up to {calibrated:g} gives the true count as its median; this run uses {used:g}."
    if used != calibrated:
        line += f" To use {calibrated:g}, set igf.tau to {CALIBRATED}."
    if settings.get("is_matched") and sizes["n_windows"] < _FEW_WINDOWS:
        line += f" That rests on only {sizes['n_windows']} window(s): set calibration.n_windows to {STEADY_DRAWS}."
    return line


def _cure(sensitivity: pd.DataFrame, settings: dict[str, Any]) -> str:
    model, sizes = BrownHarding(**settings["model"]), settings["calibration"]
    is_low = sensitivity["median"].max() < model.n_factors
    if settings["igf"]["k_max"] < model.n_factors:
        return f"Set igf.k_max to at least {model.n_factors}, the true count."
    if is_low and sensitivity["tau"].min() > min(PAPER["calibration"]["tau_grid"]):
        return "Add lower values to calibration.tau_grid."
    matched = as_visible_at(model, settings["windows"]["length"], sizes["n_assets"])
    if is_low and not settings.get("is_matched") and model.factor_variance < matched.factor_variance:
        return f"The weak factors are too faint: set calibration.n_assets to {DATA}, which scales them to the panel."
    if sizes["n_windows"] < STEADY_DRAWS:
        return f"Its windows are too few: set calibration.n_windows to {STEADY_DRAWS}."
    return "Raise model.factor_variance." if is_low else "Make calibration.tau_grid finer or wider."
