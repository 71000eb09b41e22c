"""The variance of a book of positions w, and where it comes from.

With the covariance Σ, the betas B and the factors' covariance Ω, the exposures are x = Bᵀw. Of the variance wᵀΣw,
factor k has xₖ·(Ωx)ₖ and position i has wᵢ·(Σw)ᵢ. Of what the factors leave, a small share uₖ is factor k's too, since
the betas have errors. The rest is specific to the assets.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from igf.core.linalg import Array
from igf.errors import DataError
from igf.risk.covariance import Covariance
from igf.risk.factor_form import factor_shares


@dataclass(frozen=True, eq=False)
class Split:
    variance: float
    exposures: pd.Series
    #: Shares of the variance.
    by_factor: Array
    by_position: pd.Series


def split_variance(
    weights: pd.Series, covariance: Covariance, betas: pd.DataFrame, factor_covariance: Array, unmeasured: Array
) -> Split:
    """`betas` have a row for each of the covariance's assets, and `weights` for some of them."""
    whole = weights.reindex(betas.index, fill_value=0)
    with np.errstate(over="ignore", invalid="ignore"):
        by_position = (whole * (covariance @ whole.to_numpy(float)))[weights.index]
    variance = float(by_position.sum(skipna=False))
    if not 0 < variance < 1e200:
        raise DataError("The weights are too large or too small to compute with. Give fractions of the book, or money.")
    exposures = betas.loc[weights.index].T @ weights
    by_factor = factor_shares(exposures.to_numpy()[None], factor_covariance, np.array([variance]), unmeasured)[0]
    return Split(variance, exposures, by_factor, by_position / variance)
