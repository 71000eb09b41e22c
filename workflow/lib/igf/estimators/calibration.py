"""How the IGF count depends on τ, and the τ that recovers a known K (paper, Sec. V)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from igf.core.model import BrownHarding, as_visible_at
from igf.core.spectrum import Spectrum, decompose
from igf.estimators.igf import igf

TAU_GRID = (0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4)
#: The paper's number of windows. As many independent panels give a τ that the seed moves by one step at most.
STEADY_DRAWS = 185


def independent_spectra(
    model: BrownHarding,
    shape: tuple[int, int],
    n_draws: int,
    rng: np.random.Generator,
    *,
    n_vectors: int,
    onatski: bool,
) -> Iterator[Spectrum]:
    """Of panels that are each drawn anew. Windows on a short path hold one or two samples, and leave τ to chance."""
    for _ in range(n_draws):
        yield decompose(model.sample(*shape, rng).astype(np.float32), n_vectors=n_vectors, onatski=onatski)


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


@dataclass(frozen=True)
class OptionNames:
    """What the calibration's options are called, where it was asked for."""

    k_max: str
    taus: str
    n_draws: str
    #: In words: how to scale the weak factors to the panel, and how to strengthen them further.
    match: str
    strengthen: str


def advice_without_tau(
    sensitivity: pd.DataFrame,
    model: BrownHarding,
    shape: tuple[int, int],
    *,
    n_draws: int,
    k_max: int,
    is_matched: bool,
    names: OptionNames,
) -> str:
    """What to change where no τ calibrates. `is_matched` says whether the weak factors were scaled to `shape`."""
    is_low = sensitivity["median"].max() < model.n_factors
    if k_max < model.n_factors:
        return f"Set {names.k_max} to at least {model.n_factors}, the true count."
    if is_low and sensitivity["tau"].min() > min(TAU_GRID):
        return f"Add lower values to {names.taus}."
    if is_low and not is_matched and as_visible_at(model, *shape).factor_variance > model.factor_variance:
        return f"The weak factors are too faint at this size: {names.match}, which scales them to the panel."
    if n_draws < STEADY_DRAWS:
        return f"The median of {n_draws} panels is unsteady: set {names.n_draws} to {STEADY_DRAWS}."
    return names.strengthen if is_low else f"Make {names.taus} finer or wider."
