"""From robust-igf's portfolios to uncorrelated factors whose shares of the variance add up."""

from dataclasses import dataclass

import numpy as np

from igf.estimators.result import Count
from igf.explaining.labels import ONE_WAY
from igf.linalg import Array


@dataclass(frozen=True)
class Described:
    """The global factors and then the local ones, each kind by its share of the variance."""

    #: Each asset's correlation with each factor.
    loadings: Array
    #: In the units of the returns, scaled so that a typical member has a beta of 1.
    returns: Array
    #: Each factor's assets, those that load most first. A global factor has them all.
    members: list[Array]


def describe(returns: Array, scores: Array, count: Count) -> Described:
    """`count` and `scores` are what `count_as_is` gives for `returns`."""
    assert count.factors
    n_global, centred = count.n_factors, scores - scores.mean(axis=0)
    global_weights = _in_turn(count.factors.portfolios[:, :n_global], centred)
    local_weights = count.factors.portfolios[:, n_global:]
    hedges = (centred @ global_weights).T @ (centred @ local_weights) / len(scores)
    weights = np.c_[global_weights, _uncorrelated(local_weights - global_weights @ hedges, centred)]

    seen = ~np.isnan(returns)
    loadings = _loadings(centred, centred @ weights, seen)
    groups = [np.arange(len(loadings))] * n_global + list(count.factors.members)
    # A short history gives a large loading by chance.
    evidence = np.abs(loadings) * np.sqrt(seen.mean(axis=0))[:, None]
    members = [group[np.argsort(-evidence[group, k], kind="stable")] for k, group in enumerate(groups)]
    signs = np.array([np.sign(np.sum(loadings[group, k] ** 3)) or 1 for k, group in enumerate(members)])

    deviations = np.nanstd(returns, axis=0)
    sizes = np.array(
        [np.sqrt(np.square(loadings[group, k] * deviations[group]).mean()) for k, group in enumerate(members)]
    )
    factor_returns = (scores + np.nanmean(returns, axis=0) / deviations) @ weights * sizes * signs
    order = np.lexsort((-np.square(loadings).sum(axis=0), np.arange(len(members)) >= n_global))
    return Described((loadings * signs)[:, order], factor_returns[:, order], [members[k] for k in order])


def _uncorrelated(weights: Array, scores: Array) -> Array:
    """The portfolios of unit variance and no correlation that are nearest to these."""
    weights = weights / (scores @ weights).std(axis=0)
    returns = scores @ weights
    variances, axes = np.linalg.eigh(returns.T @ returns / len(scores))
    return weights @ (axes / np.sqrt(np.maximum(variances, 1e-9))) @ axes.T


def _in_turn(weights: Array, scores: Array) -> Array:
    """Portfolios of unit variance with the same span: the market if there is one, then the rest, hedged in turn."""
    factors = scores @ weights
    average = np.linalg.lstsq(factors, scores.mean(axis=1))[0]
    if weights.size and (scores.T @ (factors @ average) > 0).mean() >= ONE_WAY:
        nearest = np.argmax(np.abs(average) * factors.std(axis=0))
        weights = np.c_[weights @ average, np.delete(weights, nearest, axis=1)]
    return weights @ np.linalg.pinv(np.linalg.qr(scores @ weights, mode="r")) * np.sqrt(len(scores))


def _loadings(scores: Array, factors: Array, seen: Array) -> Array:
    """Correlations, whose squares add up to the share that the factors explain on the asset's own days.

    The gaps hold what the fit expects, so a short history leans on the fit and takes no large loading by chance.
    """
    betas = scores.T @ factors / len(scores)
    loadings = betas * np.sqrt(seen.T @ np.square(factors))
    residuals = np.square((scores - factors @ betas.T) * seen).sum(axis=0)
    explained = np.maximum(1 - residuals / np.square(scores * seen).sum(axis=0), 0)
    return loadings * np.sqrt(explained / np.maximum(np.square(loadings).sum(axis=1), 1e-30))[:, None]
