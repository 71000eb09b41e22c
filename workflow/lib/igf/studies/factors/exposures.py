"""Regressions of each window's components on known factors and on sectors. They do not depend on τ or k_max."""

import numpy as np
import pandas as pd

from igf.returns.windows import moving
from igf.spectral.linalg import Array
from igf.spectral.spectrum import principal_components, standardise
from igf.studies.windows import dated_windows

EXPOSURE_COLUMNS = ["window_end", "component", "french_r2", "closest", "sector_r2"]


def exposures(
    returns: pd.DataFrame, french: pd.DataFrame, sectors: pd.Series, windows: dict[str, int], n_vectors: int
) -> pd.DataFrame:
    """For each window and leading component, how much of its returns and of its loadings can be explained."""
    rows = []
    for end, window in dated_windows(returns, **windows):
        window = window.loc[:, moving(window.to_numpy())]
        scores = standardise(window.to_numpy())
        vectors = principal_components(scores, n_vectors)[1]
        factor_returns = scores @ vectors
        known = french.reindex(window.index)
        dummies = pd.get_dummies(sectors.reindex(window.columns), dtype=float)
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
