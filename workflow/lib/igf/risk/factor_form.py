"""A covariance Σ as factors and specific variances. The factors are those that some portfolios W track.

    Σ ≈ BΩBᵀ + D = LLᵀ + D,     B = ΣW(WᵀΣW)⁻¹

A portfolio carries its assets' noise, which is no part of the factor. So Ω is WᵀΣW less that noise.
"""

import numpy as np

from igf.core.linalg import Array, matrix_power
from igf.risk.covariance import Covariance
from igf.risk.shape import N_FOLDS

#: An asset keeps at least this share of its noise out of the portfolios, and has at least this share of specific risk.
LEAST_LEFT, LEAST_SPECIFIC = 0.1, 1e-6


class FactorForm:
    def __init__(self, covariance: Covariance, portfolios: Array) -> None:
        """An outlier is no part of any factor, so it counts only as specific risk."""
        core = covariance.without_outliers()
        product = core @ portfolios
        variances = core.diagonal()
        moments = portfolios.T @ product
        sizes = np.sqrt(np.diag(moments))
        # Each portfolio is hedged against those before it, so that the market leaks into no other.
        identity = np.eye(len(sizes))
        correlations = moments / np.outer(sizes, sizes) + 1e-9 * identity
        hedges = np.linalg.inv(np.linalg.cholesky(correlations)).T / sizes[:, None]
        hedged = portfolios @ hedges
        exposures = product @ hedges
        leverage = np.einsum("ij,ij->i", exposures, hedged)
        noise = (variances - np.square(exposures).sum(axis=1)) / np.clip(1 - leverage, LEAST_LEFT, 1)
        #: L, for factors that are uncorrelated and have a variance of 1.
        self.loadings = exposures @ matrix_power(identity - hedged.T @ (hedged * noise[:, None]), 1 / 2, 1e-9)
        #: B and Ω, for factors in the units of the portfolios.
        self.betas = exposures @ hedges.T
        root = portfolios.T @ self.loadings
        self.factor_covariance = root @ root.T
        self._variances = variances

    def shares(self, unmeasured: Array) -> Array:
        """Each factor's share of the average asset's variance."""
        by_asset = factor_shares(self.betas, self.factor_covariance, self._variances, unmeasured)
        return np.maximum(by_asset.mean(axis=0), 0)

    def specific(self, variances: Array) -> Array:
        """D: what the factors leave of the assets' `variances`."""
        return np.maximum(variances - np.square(self.loadings).sum(axis=1), LEAST_SPECIFIC * variances)


def factor_shares(exposures: Array, factor_covariance: Array, variances: Array, unmeasured: Array) -> Array:
    """For each row x of `exposures`: factor k's share xₖ(Ωx)ₖ/σ², and its `unmeasured` part of what those leave."""
    shares = exposures * (exposures @ factor_covariance) / variances[:, None]
    return shares + np.outer(1 - shares.sum(axis=1), unmeasured)


def unmeasured_shares(strengths: Array, seen: Array) -> Array:
    """The share of a residual's variance that is really each factor's, and that errors in the betas leave there.

    For c = p/n and a factor whose squared loadings sum to h, in units of the noise, the estimated direction has the
    squared cosine (1 − c/h²)/(1 + c/h) with the true one (Paul, 2007). That leaves each asset (h + 1)/(n(h + c)).
    `strengths` are h/√c, and n is the harmonic mean of the assets' days, less those that cross-validation holds out.
    """
    n_days = (1 - 1 / N_FOLDS) / np.mean(1 / seen.sum(axis=0))
    ratio = seen.shape[1] / n_days
    sums = np.maximum(strengths, 1) * np.sqrt(ratio)
    missed = (sums + 1) / (n_days * (sums + ratio))
    return missed / (1 + missed.sum())
