"""Learning which assets each factor moves, by approximate message passing (Lesieur, Krzakala and Zdeborová, 2017).

For the whitened panel Y = FΛᵀ + E, one sweep is

    F = YΛ(I + ΛᵀΛ + diag Σᵢ var λᵢ)⁻¹,   M = FᵀF/n,   C = (I + ΛᵀΛ)⁻¹     the factors' returns, given the loadings
    λ̂ = Λ + (YᵀF/n − Λ(M + C)) / diag M                                   each loading's estimate, given the others
    Λ → the posterior mean of λ given λ̂, under a prior that is learnt from λ̂

ΛC is Onsager's term. It takes back what an asset put into F itself, and without it weak factors turn sparse.
"""

from dataclasses import dataclass

import numpy as np

from igf.core.linalg import Array
from igf.estimators.robust.priors import SpikeAndSlab
from igf.output.progress import step

#: All factors move at once, so each goes only this much of its way. That halves every so many sweeps, to end cycles.
DAMPING, COOLING = 0.7, 15
#: Each estimate has this weight on that of the first sweep. Every rotation of the factors fits alike, so without a tie
#: the sweeps creep for ever.
ANCHOR = 0.1
#: The least standard deviation of a factor's return. The data hardly fix how a very strong factor's size is shared
#: between its return and its loadings, so those could grow without end. Ordinary markets stay above this.
LEAST_SIZE = 0.85


@dataclass(frozen=True, eq=False)
class Swept:
    """`loadings` and their `variances` are the posterior's, `returns` is F, and `moments` is M + C."""

    loadings: Array
    variances: Array
    returns: Array
    moments: Array
    prior: SpikeAndSlab
    n_iter: int
    converged: bool


def sweep(panel: Array, loadings: Array, n_days: int, max_iter: int, tol: float) -> Swept:
    """Until the mean squared step of a loading, over its error's variance, is under an eighth of `tol`."""
    prior = SpikeAndSlab(loadings)
    variances = np.zeros_like(loadings)
    # A sweep needs only YᵀY and not Y, which pays unless the assets are many more than the days.
    products = panel.T @ panel / len(panel) if panel.shape[1] < 1.5 * len(panel) else None
    n_iter = 0
    converged = False
    while n_iter < max_iter and not converged:
        step("finding members")
        precision = loadings.T.astype(float) @ loadings + np.eye(loadings.shape[1])
        covariance = np.linalg.inv(precision).astype(panel.dtype)
        portfolios = loadings @ np.linalg.inv(precision + np.diag(variances.sum(axis=0))).astype(panel.dtype)
        with_assets = panel.T @ (panel @ portfolios) / len(panel) if products is None else products @ portfolios
        moments = portfolios.T @ with_assets
        information = np.diag(moments) + 1e-6
        sizes = np.sqrt(information + np.diag(covariance))  # so that each factor keeps a variance of 1
        gradient = with_assets - loadings @ (moments + covariance)
        estimates = (loadings + gradient / information) * sizes
        errors = sizes**2 / (n_days * information)
        if n_iter == 0:
            first_estimates = estimates
            first_weight = ANCHOR / errors
        weight = (1 - ANCHOR) / errors
        errors = 1 / (weight + first_weight)
        means, variances = prior((weight * estimates + first_weight * first_estimates) * errors, errors)
        change = means / sizes - loadings
        best = np.square(change) @ information / ((change @ moments * change).sum(axis=1) + 1e-20)
        damping = DAMPING / 2 ** (n_iter / COOLING)
        change *= damping * np.minimum(best, 1)[:, None]
        loadings = (loadings + change) * np.minimum(sizes / LEAST_SIZE, 1)
        n_iter += 1
        converged = bool(np.mean(np.square(change) / errors) < tol / 8)
    moments = (moments + covariance) / np.outer(sizes, sizes)
    return Swept(loadings, variances, panel @ portfolios / sizes, moments, prior, n_iter, converged)
