"""The synthetic windows that mimic the empirical ones (paper, Sec. V), their tables, and the τ that they point to."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from igf.estimators.tau_sensitivity import calibrated_tau, tau_sensitivity
from igf.replication.experiments.counting import PaperEstimators
from igf.replication.run.settings import CALIBRATED, PAPER
from igf.replication.run.tau import at_tau
from igf.replication.store import Spectra
from igf.spectral.linalg import Array
from igf.spectral.spectrum import Spectrum
from igf.synthetic.model import BrownHarding, as_visible_at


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
    options = {key: value for key, value in settings["igf"].items() if key != "tau"}
    return tau_sensitivity(spectra.items, settings["calibration"]["tau_grid"], **options)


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
