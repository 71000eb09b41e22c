"""From robust-igf's fit to uncorrelated factors whose shares of the variance add up."""

from dataclasses import dataclass, replace

import numpy as np

from igf.core.linalg import Array
from igf.core.noise.outliers import shrink_outliers
from igf.estimators.result import Count
from igf.explaining.labels import ONE_WAY
from igf.risk.covariance import Covariance
from igf.risk.factor_form import FactorForm, unmeasured_shares

#: An asset leans on a component if its loading is this share of a typical one. Chance gives less.
_LEAST_LEANING = 0.1


@dataclass(frozen=True)
class Described:
    """The global factors and then the local ones, each kind by its share of the variance."""

    #: Each asset's correlation with each factor.
    loadings: Array
    #: In the units of the returns, scaled so that a typical member has a beta of 1.
    returns: Array
    #: Each factor's assets, those that load most first. A global factor has them all.
    members: list[Array]
    #: Of the average asset's variance.
    shares: Array
    unmeasured: Array
    #: The portfolios of the assets whose returns those are, and the factors' columns in the fit.
    portfolios: Array
    places: Array

    def turned(self, signs: Array) -> "Described":
        loadings, returns, portfolios = (part * signs for part in (self.loadings, self.returns, self.portfolios))
        return replace(self, loadings=loadings, returns=returns, portfolios=portfolios)


def factor_names(n_global: int, n_factors: int) -> list[str]:
    return [f"G{k + 1}" if k < n_global else f"L{k + 1 - n_global}" for k in range(n_factors)]


def describe(returns: Array, scores: Array, count: Count, covariance: Covariance | None = None) -> Described:
    """`count` and `scores` are what `count_as_is` gives for `returns`. An outlier is no part of any factor.

    The shares are by the whole sample's `covariance`. Without one they are the mean squared loadings.
    """
    assert count.factors
    fit = count.fit
    n_global = count.n_factors
    seen = ~np.isnan(returns)
    deviations = np.nanstd(returns, axis=0)
    centred = np.where(seen, shrink_outliers(returns) / deviations, scores)
    centred -= centred.mean(axis=0)
    global_weights, places = _in_turn(count.factors.portfolios[:, :n_global], centred)
    local_weights = count.factors.portfolios[:, n_global:]
    hedges = (centred @ global_weights).T @ (centred @ local_weights) / len(scores)
    weights = np.c_[global_weights, _uncorrelated(local_weights - global_weights @ hedges, centred)]
    in_fit = np.r_[fit.counted[places], fit.counted[n_global:]]

    loadings = _loadings(centred, centred @ weights, seen)
    groups = [np.arange(len(loadings))] * n_global + list(count.factors.members)
    members = [group[np.argsort(-np.abs(loadings[group, k]), kind="stable")] for k, group in enumerate(groups)]
    signs = np.array([np.sign(np.sum(loadings[group, k] ** 3)) or 1 for k, group in enumerate(members)])

    kept_shares = np.square(centred * seen).sum(axis=0) / seen.sum(axis=0)
    betas = loadings * (deviations * np.sqrt(kept_shares))[:, None]
    sizes = np.array([np.sqrt(np.square(betas[group, k]).mean()) for k, group in enumerate(members)])
    with_means = centred + scores.mean(axis=0) + np.nanmean(returns, axis=0) / deviations
    factor_returns = with_means @ weights * sizes * signs
    portfolios = weights * signs * sizes / deviations[:, None]
    unmeasured = unmeasured_shares(fit.reaches.strength[in_fit], seen)
    if covariance is None:
        shares = np.square(loadings).mean(axis=0)
    else:
        shares = FactorForm(covariance, portfolios).shares(unmeasured)
    order = np.lexsort((-shares, np.arange(len(members)) >= n_global))
    return Described(
        loadings=(loadings * signs)[:, order],
        returns=factor_returns[:, order],
        members=[members[k] for k in order],
        shares=shares[order],
        unmeasured=unmeasured[order],
        portfolios=portfolios[:, order],
        places=in_fit[order],
    )


def _uncorrelated(weights: Array, scores: Array) -> Array:
    """The portfolios of unit variance and no correlation that are nearest to these."""
    weights = weights / (scores @ weights).std(axis=0)
    returns = scores @ weights
    variances, axes = np.linalg.eigh(returns.T @ returns / len(scores))
    return weights @ (axes / np.sqrt(np.maximum(variances, 1e-9))) @ axes.T


def _in_turn(weights: Array, scores: Array) -> tuple[Array, Array]:
    """Portfolios of unit variance with the same span, and the column that each stands for.

    The market comes first if there is one, and each of the rest is hedged against the earlier ones.
    """
    factors = scores @ weights
    places = np.arange(weights.shape[1])
    average = np.linalg.lstsq(factors, scores.mean(axis=1))[0]
    if weights.size and _has_market(scores, factors):
        nearest = np.argmax(np.abs(factors.T @ (factors @ average)))  # by covariance, which an empty factor lacks
        places = np.r_[nearest, np.delete(places, nearest)]
        weights = np.c_[weights @ average, weights[:, places[1:]]]
    return weights @ np.linalg.pinv(np.linalg.qr(scores @ weights, mode="r")) * np.sqrt(len(scores)), places


def _has_market(scores: Array, factors: Array) -> bool:
    """Whether nearly all assets lean one way on the factors' first component. Two unrelated markets do not."""
    betas = scores.T @ np.linalg.qr(factors)[0]
    first = np.linalg.svd(betas, full_matrices=False)[0][:, 0]
    first *= np.sign(first.sum()) / np.sqrt(np.square(first).mean())
    return bool((first > _LEAST_LEANING).mean() >= ONE_WAY)


def _loadings(scores: Array, factors: Array, seen: Array) -> Array:
    """Correlations, whose squares add up to the share that the factors explain on the asset's own days.

    The gaps hold what the fit expects, so a short history leans on the fit and takes no large loading by chance.
    """
    betas = scores.T @ factors / len(scores)
    loadings = betas * np.sqrt(seen.T @ np.square(factors))
    residuals = np.square((scores - factors @ betas.T) * seen).sum(axis=0)
    explained = np.maximum(1 - residuals / np.square(scores * seen).sum(axis=0), 0)
    return loadings * np.sqrt(explained / np.maximum(np.square(loadings).sum(axis=1), 1e-30))[:, None]
