"""Assets that nearly copy each other: the points of a curve, share classes, funds on one index.

A hedger holds the spread between them, whose variance is far under the noise that the fit assumes. Such a group is
small and its days are plenty, so it takes its sample covariance.
"""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from igf.spectral.linalg import Array, matrix_power

#: An asset is a near copy if its most correlated neighbours leave under this share of its variance. A stock's leave 10%
#: or more.
MAX_UNEXPLAINED, N_NEIGHBOURS = 0.03, 8
#: Its group takes in those neighbours that it correlates with by this much.
MIN_CORRELATION = 0.8
#: The days that are plenty: for each asset of a group, and in all.
DAYS_PER_ASSET, MIN_DAYS = 4, 40
#: An eigenvalue of a group's correlation under the first is an exact copy's, and gets the second, so that an optimiser
#: sees no free lunch in it.
EXACT, EXACT_COPY_VARIANCE = 1e-9, 1e-4


def with_near_copies(covariance: Array, scores: Array, seen: Array, groups: list[Array]) -> Array:
    """Σ ← TΣTᵀ, where T = S^½·Σ^−½ within each group and I elsewhere. The group's block becomes its sample's, S."""
    covariance = covariance.copy()
    for group in groups:
        # Short histories leave the group until the rest have plenty of days together.
        while len(group) > 1 and (days := seen[:, group].all(axis=1)).sum() < max(
            DAYS_PER_ASSET * len(group), MIN_DAYS
        ):
            group = np.delete(group, seen[:, group].sum(axis=0).argmin())
        if len(group) > 1:
            variances, axes = np.linalg.eigh(np.cov(scores[np.ix_(days, group)].T))
            root = axes * np.sqrt(np.where(variances < EXACT, EXACT_COPY_VARIANCE, variances)) @ axes.T
            change = root @ matrix_power(covariance[np.ix_(group, group)], -1 / 2)
            covariance[group] = change @ covariance[group]
            covariance[:, group] = covariance[:, group] @ change.T
    return (covariance + covariance.T) / 2


def near_copies(scores: Array, seen: Array) -> list[Array]:
    """The columns of each group. `scores` are standardised returns, with what the fit expects in the gaps."""
    n_assets, correlation, links = scores.shape[1], np.corrcoef(scores.T), []
    likeness = np.abs(correlation) - 2 * np.eye(n_assets)
    for asset in np.flatnonzero(likeness.max(axis=1) > MIN_CORRELATION):
        neighbours, days = np.argsort(-likeness[asset])[: min(N_NEIGHBOURS, n_assets - 1)], seen[:, asset]
        own, others = scores[days, asset], scores[np.ix_(days, neighbours)]
        if (own - others @ np.linalg.lstsq(others, own)[0]).var() < MAX_UNEXPLAINED * own.var():
            links += [(asset, other) for other in neighbours if likeness[asset, other] > MIN_CORRELATION]
    graph = coo_array((np.ones(len(links)), np.reshape(links, (-1, 2)).T.astype(int)), (n_assets, n_assets))
    labels = connected_components(graph, directed=False)[1]
    return [np.flatnonzero(labels == label) for label in np.flatnonzero(np.bincount(labels) > 1)]
