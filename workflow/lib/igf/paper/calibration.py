"""The synthetic windows that mimic the empirical ones (paper, Sec. V), their tables, and the τ that they point to."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from igf.core.linalg import Array
from igf.core.model import BrownHarding, as_visible_at
from igf.core.spectrum import Spectrum
from igf.estimators.calibration import (
    STEADY_DRAWS,
    OptionNames,
    advice_without_tau,
    calibrated_tau,
    independent_spectra,
    tau_sensitivity,
)
from igf.paper.common.counting import PaperEstimators
from igf.paper.common.replications import stream
from igf.paper.common.settings import CALIBRATED, DATA, PAPER
from igf.paper.common.store import Spectra
from igf.paper.common.tau import at_tau
from igf.returns.windows import window_spectra

#: With this many independent windows, under 1% of seeds give no τ, or one two steps off. With ten, up to 8% do.
_FEW_WINDOWS = 30
_NAMES = OptionNames(
    k_max="igf.k_max",
    taus="calibration.tau_grid",
    n_draws="calibration.n_windows",
    match=f"set calibration.n_assets to {DATA}",
    strengthen="Raise model.factor_variance.",
)


def synthetic_spectra(settings: dict[str, Any], seed: int, n_vectors: int | None) -> Spectra:
    """The paper's moving windows. For a panel of another size: independent ones, with the weak factors as visible."""
    model = BrownHarding(**settings["model"])
    sizes = settings["calibration"]
    windows = settings["windows"]
    rng = stream(seed, "synthetic_windows", 0)
    n_vectors = n_vectors or sizes["n_assets"]
    if settings.get("is_matched"):
        shape = (windows["length"], sizes["n_assets"])
        matched = as_visible_at(model, *shape)
        items = list(independent_spectra(matched, shape, sizes["n_windows"], rng, n_vectors=n_vectors, onatski=True))
    else:
        path = synthetic_path(model, **sizes, **windows, rng=rng)
        items = list(window_spectra(path, **windows, n_vectors=n_vectors))
    labels = [str(number) for number in range(1, len(items) + 1)]
    return Spectra(labels, items, {"synthetic": True, "seed": seed, **settings})


def synthetic_path(
    model: BrownHarding, n_assets: int, n_windows: int, length: int, step: int, rng: np.random.Generator
) -> Array:
    """One path, with one draw of loadings, that is long enough for `n_windows`; in single precision."""
    return model.sample(length + (n_windows - 1) * step, n_assets, rng).astype(np.float32)


def configured_sensitivity(spectra: Spectra, settings: dict[str, Any]) -> pd.DataFrame:
    """`tau_sensitivity` with the pipeline's settings."""
    return tau_sensitivity(spectra.items, settings["calibration"]["tau_grid"], **settings["igf"])


def synthetic_tables(spectra: Spectra, settings: dict[str, Any]) -> dict[str, pd.DataFrame]:
    """The numbers of figures 4 to 6, and the calibrated τ beside the one that the run uses."""
    n_factors = settings["model"]["n_factors"]
    sensitivity = configured_sensitivity(spectra, settings)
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
    calibrated = taus.loc[0, "calibrated_tau"]
    used = taus.loc[0, "configured_tau"]
    sizes = settings["calibration"]
    size = f"Calibration at p = {sizes['n_assets']}, n = {settings['windows']['length']}"
    if pd.isna(calibrated):
        whose = "the paper's" if settings["igf"]["tau"] == CALIBRATED else "the configured"
        outcome = f"no τ on the grid gives the true count as its median, and this run uses {whose} {used:g}"
        advice = advice_without_tau(
            sensitivity,
            BrownHarding(**settings["model"]),
            (settings["windows"]["length"], sizes["n_assets"]),
            n_draws=sizes["n_windows"],
            k_max=settings["igf"]["k_max"],
            is_matched=settings.get("is_matched", False),
            names=_NAMES,
        )
        return f"{size}: {outcome}. {advice}"
    line = f"{size}: τ up to {calibrated:g} gives the true count as its median; this run uses {used:g}."
    if used != calibrated:
        line += f" To use {calibrated:g}, set igf.tau to {CALIBRATED}."
    if settings.get("is_matched") and sizes["n_windows"] < _FEW_WINDOWS:
        line += f" That rests on only {sizes['n_windows']} window(s): set calibration.n_windows to {STEADY_DRAWS}."
    return line
