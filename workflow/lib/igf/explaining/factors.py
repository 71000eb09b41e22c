"""From robust-igf's portfolios to uncorrelated factors whose shares of the variance add up."""

from dataclasses import dataclass

import numpy as np

from igf.estimators.result import Count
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
    global_weights = _principal(count.factors.portfolios[:, :n_global], centred)
    local_weights = count.factors.portfolios[:, n_global:]
    hedges = (centred @ global_weights).T @ (centred @ local_weights) / len(scores)
    weights = np.c_[global_weights, _uncorrelated(local_weights - global_weights @ hedges, centred)]

    # Over an asset's own days, for which factors that are uncorrelated over all days nearly are too.
    seen, factors = ~np.isnan(returns), centred @ weights
    loadings = (scores * seen).T @ factors / np.sqrt(seen.sum(axis=0)[:, None] * (seen.T @ np.square(factors)))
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


def _principal(weights: Array, scores: Array) -> Array:
    """Uncorrelated portfolios with the same span, each explaining as much as it can of what the earlier ones leave."""
    weights = _uncorrelated(weights, scores)
    loadings = scores.T @ (scores @ weights)
    return weights @ np.linalg.eigh(loadings.T @ loadings)[1][:, ::-1]
