"""What the extensions compute from the windows of a market. None of it depends on τ or k_max."""

from typing import Any

import numpy as np
import pandas as pd

from igf.data.cleaning import label
from igf.estimators.robust_igf import robust_igf
from igf.experiments.streams import stream
from igf.experiments.windows import moving, window_slices
from igf.linalg import Array
from igf.spectrum import decompose, principal_components, standardise
from igf.store import Spectra

EXPOSURE_COLUMNS = ["window_end", "component", "french_r2", "closest", "sector_r2"]


def _windows(returns: pd.DataFrame, length: int, step: int) -> list[tuple[str, pd.DataFrame]]:
    spans = [] if returns.empty else window_slices(len(returns), length, step)
    return [(label(returns.index[span.stop - 1]), returns.iloc[span]) for span in spans]


def robust_counts(returns: pd.DataFrame, name: str, settings: dict[str, Any], n_vectors: int) -> Spectra:
    """Each window's spectrum, for the paper's count, with robust-igf's counts in the provenance."""
    spectra = Spectra([], [], {"name": name, "robust": []})
    for number, (end, window) in enumerate(_windows(returns, **settings["windows"])):
        values = window.to_numpy()[:, moving(window.to_numpy())]
        spectrum = decompose(values, n_vectors=n_vectors, onatski=False)
        count = robust_igf(spectrum, standardise(values), rng=stream(settings["seed"], "markets", number))
        separated = [c.participation for c in count.verdicts if c.p_value <= count.options["alpha"]]
        spectra.labels.append(end)
        spectra.items.append(spectrum)
        spectra.provenance["robust"].append(
            {"count": count.n_factors, "tau": count.options["tau"], "separated": separated}
        )
    return spectra


def exposures(
    returns: pd.DataFrame, french: pd.DataFrame, sectors: pd.Series, windows: dict[str, int], n_vectors: int
) -> pd.DataFrame:
    """For each window and leading component, how much of its returns and of its loadings can be explained."""
    rows = []
    for end, window in _windows(returns, **windows):
        window = window.loc[:, moving(window.to_numpy())]
        scores = standardise(window.to_numpy())
        vectors = principal_components(scores, n_vectors)[1]
        factor_returns = scores @ vectors
        known = french.reindex(window.index)
        dummies = pd.get_dummies(sectors.reindex(window.columns.str.upper().str.replace(".", "-")), dtype=float)
        dummies.loc[~dummies.any(axis=1).to_numpy()] = np.nan  # assets with no sector
        by_french, by_sector = _explained(factor_returns, known), _explained(vectors, dummies)
        closest = _closest(factor_returns, known) if np.isfinite(by_french).all() else [""] * len(by_french)
        rows += [(end, k + 1, by_french[k], closest[k], by_sector[k]) for k in range(vectors.shape[1])]
    return pd.DataFrame(rows, columns=EXPOSURE_COLUMNS)


def _explained(targets: Array, regressors: pd.DataFrame) -> Array:
    """Each column's adjusted R², which is 0 on average by chance. NaN unless most rows have regressors."""
    usable = regressors.notna().all(axis=1).to_numpy()
    if regressors.empty or usable.sum() <= max(len(usable) / 2, regressors.shape[1] + 2):
        return np.full(targets.shape[1], np.nan)
    design, targets = np.c_[np.ones(usable.sum()), regressors[usable]], targets[usable]
    coefficients, _, rank, _ = np.linalg.lstsq(design, targets)
    unexplained = np.square(targets - design @ coefficients).sum(axis=0) / (len(design) - rank)
    return 1 - unexplained / targets.var(axis=0, ddof=1)


def _closest(factor_returns: Array, known: pd.DataFrame) -> list[str]:
    """The known factor that each component is most correlated with."""
    usable = known.notna().all(axis=1).to_numpy()
    correlations = standardise(known[usable].to_numpy()).T @ standardise(factor_returns[usable])
    return known.columns[np.abs(correlations).argmax(axis=0)].tolist()
