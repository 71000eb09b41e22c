"""How the IGF count depends on τ, and the τ that recovers a known K (paper, Sec. V)."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from igf.estimators.igf import igf
from igf.spectral.spectrum import Spectrum

TAU_GRID = (0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4)
#: The paper's number of windows. As many independent panels give a τ that the seed moves by one step at most.
STEADY_DRAWS = 185


def separated(spectrum: Spectrum, **options: Any) -> list[float]:
    """PR/p of each component that passes IGF's spectral test. τ never stops the search, so this serves every τ."""
    options["tau"] = 0
    return [one.participation for one in igf(spectrum, **options).verdicts if one.accepted]


def tau_sensitivity(spectra: Sequence[Spectrum], taus: Sequence[float], **options: Any) -> pd.DataFrame:
    """For each τ, the distribution of the count over the spectra. `options` are IGF's."""
    searches = [separated(spectrum, **options) for spectrum in spectra]
    rows = []
    for tau in sorted(taus):
        counts = [sum(ratio >= tau for ratio in ratios) for ratios in searches]
        quartiles = zip(("min", "q25", "median", "q75", "max"), np.percentile(counts, range(0, 101, 25)), strict=True)
        rows.append({"tau": tau, "mean": np.mean(counts), **dict(quartiles)})
    return pd.DataFrame(rows)


def calibrated_tau(sensitivity: pd.DataFrame, n_factors: int) -> float | None:
    """The largest τ whose median count is the true number of factors; None if there is none."""
    recovering = sensitivity.loc[sensitivity["median"] == n_factors, "tau"]
    return None if recovering.empty else float(recovering.max())
