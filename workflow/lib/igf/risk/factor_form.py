"""A covariance as factors and specific variances."""

import numpy as np

from igf.spectral.linalg import Array, matrix_power


def factor_form(covariance: Array, portfolios: Array) -> tuple[Array, Array]:
    """Loadings L and specific variances D, such that L @ L.T + diag(D) has the diagonal of `covariance`.

    Its factors are uncorrelated, have a variance of 1, and are those that the `portfolios` track.
    """
    variances = np.diag(covariance)
    portfolios = portfolios / np.sqrt(np.einsum("ij,ij->j", portfolios, covariance @ portfolios))
    # Each is hedged against those before it, so that the market leaks into no other.
    moments = portfolios.T @ covariance @ portfolios + 1e-9 * np.eye(portfolios.shape[1])
    portfolios = portfolios @ np.linalg.inv(np.linalg.cholesky(moments)).T
    betas = covariance @ portfolios
    # The portfolios carry their assets' noise, which is no part of the factors.
    leverage = np.einsum("ij,ij->i", betas, portfolios)
    noise = (variances - np.square(betas).sum(axis=1)) / np.clip(1 - leverage, 0.1, 1)
    loadings = betas @ matrix_power(np.eye(betas.shape[1]) - portfolios.T @ (portfolios * noise[:, None]), 0.5, 1e-9)
    return loadings, np.maximum(variances - np.square(loadings).sum(axis=1), 1e-6 * variances)


def betas_and_covariance(covariance: Array, portfolios: Array) -> tuple[Array, Array]:
    """The factor form for factors in the units of the `portfolios` W: B = ΣW(WᵀΣW)⁻¹, and Ω with BΩBᵀ = LLᵀ."""
    betas = covariance @ portfolios @ np.linalg.pinv(portfolios.T @ covariance @ portfolios, 1e-14, hermitian=True)
    root = portfolios.T @ factor_form(covariance, portfolios)[0]
    return betas, root @ root.T
