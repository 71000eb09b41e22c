"""The covariance that users get, and its factor form."""

import numpy as np

from igf.estimators.robust.fit import Fit
from igf.risk.covariance import standardised_covariance
from igf.risk.forecast import HalfLife, forecast
from igf.risk.near_copies import near_copies
from igf.spectral.linalg import Array, matrix_power


def factor_covariance(
    returns: Array, scores: Array, fit: Fit, half_life: HalfLife = None
) -> tuple[Array, float | None]:
    """The covariance in the units of `returns`, which may have gaps, and the half-life that was used.

    `scores` are the standardised returns, with what `fit` expects in the gaps.
    """
    seen, deviations = ~np.isnan(returns), np.nanstd(returns, axis=0)
    groups = near_copies(scores, seen)
    covariance = standardised_covariance(scores, seen, fit, groups)
    if half_life is not None:
        covariance, half_life = forecast(covariance, scores, seen, deviations, fit, groups, half_life)
    return covariance * np.outer(deviations, deviations), half_life


def factor_form(covariance: Array, portfolios: Array) -> tuple[Array, Array]:
    """Loadings L and specific variances D, such that L @ L.T + diag(D) has the diagonal of `covariance`.

    Its factors are uncorrelated, have a variance of 1, and are those that the `portfolios` track.
    """
    variances = np.diag(covariance)
    portfolios = portfolios / np.sqrt(np.einsum("ij,ij->j", portfolios, covariance @ portfolios))
    portfolios = portfolios @ matrix_power(portfolios.T @ covariance @ portfolios, -0.5, 1e-9)
    betas = covariance @ portfolios
    # The portfolios carry their assets' noise, which is no part of the factors.
    leverage = np.einsum("ij,ij->i", betas, portfolios)
    noise = (variances - np.square(betas).sum(axis=1)) / np.clip(1 - leverage, 0.1, 1)
    loadings = betas @ matrix_power(np.eye(betas.shape[1]) - portfolios.T @ (portfolios * noise[:, None]), 0.5, 1e-9)
    return loadings, np.maximum(variances - np.square(loadings).sum(axis=1), 1e-6 * variances)
