"""Whitening within groups of assets, after which a factor shows only through the correlation between groups.

No direction within a whitened group has more variance than noise, however strong the group's own factors were. A
global factor shows in many groups at once, and their parts add up. This is canonical correlation among many sets.
"""

import math
from dataclasses import dataclass, field

import numpy as np
from scipy.cluster.hierarchy import linkage
from scipy.spatial.distance import squareform

from igf.estimators.robust.biwhitening import Whitened
from igf.estimators.robust.edge import distances_at_variance, n_leading
from igf.estimators.robust.rotation import MEMBER_DEVIATIONS, members, sparse_and_spread
from igf.linalg import Array
from igf.spectrum import principal_components

#: Crossed and nested groups come to light one layer at a time.
_MOST_LAYERS = 3
#: A direction with less than this share of the noise's variance, as between two share classes, is not magnified.
_LEAST_VARIANCE = 0.2


@dataclass
class Grouped:
    """A panel whose groups are being whitened, and the steps so far."""

    panel: Array
    noise: float
    steps: list[tuple[Array, Array]] = field(default_factory=list)
    #: The size of the average asset's cluster, counting 0 for an asset in none.
    group_size: float = 0.0

    def whiten(self, group: Array, guide: Array | None = None) -> None:
        """Make the group's covariance that of noise: its covariance in `guide`, which is changed alike, if given."""
        block = (self.panel if guide is None else guide)[:, group]
        variances, axes = np.linalg.eigh(block.T @ block / (len(block) * self.noise))
        scales = np.where(variances > _LEAST_VARIANCE, variances, 1) ** -0.5
        whitening = (axes * scales) @ axes.T
        self.panel[:, group] = self.panel[:, group] @ whitening
        if guide is not None:
            guide[:, group] = block @ whitening
        self.steps.append((group, whitening))

    def weights(self, vectors: Array) -> Array:
        """The portfolios of the original columns that these directions stand for."""
        weights = vectors.copy()
        for group, whitening in reversed(self.steps):
            weights[group] = whitening @ weights[group]
        return weights


def whiten_groups(whitened: Whitened, noise: float, critical: float, tau: float) -> Grouped:
    """Find groups of at most `tau` of the assets and whiten them. Without a sign of any, nothing is changed.

    Groups are found in two ways. The members of a sparse direction may overlap with those of another. Clusters do
    not overlap, but they gather a sector's many weak factors, which no single direction shows.
    """
    grouped = Grouped(whitened.panel.copy(order="F"), noise)
    n_days, n_assets = whitened.shape
    most = largest_group(tau, n_assets)
    eigenvalues, vectors = whitened.eigenvalues, whitened.vectors
    n_separated, clusters = 0, []
    for layer in range(_MOST_LAYERS):
        if layer:
            eigenvalues, vectors = principal_components(grouped.panel, n_separated + 8)
        n_separated = n_leading(distances_at_variance(eigenvalues, noise, n_days, n_assets) > critical)
        if n_separated > vectors.shape[1]:
            vectors = principal_components(grouped.panel, n_separated)[1]
        sparse, spread = sparse_and_spread(eigenvalues / noise, vectors[:, :n_separated], n_assets / n_days, tau)
        if not sparse.shape[1]:
            break
        # Groups are found and measured without the spread directions, so that those neither make nor lose any.
        local = _shrunk_to_noise(grouped.panel, spread, noise)
        if not layer:
            clusters = _clusters(local, most)
        for direction in sparse.T:
            if len(group := members(direction, MEMBER_DEVIATIONS, most)):
                grouped.whiten(group, local)
    for cluster in clusters:
        grouped.whiten(cluster)
    grouped.group_size = sum(len(cluster) ** 2 for cluster in clusters) / n_assets
    return grouped


def largest_group(tau: float, n_assets: int) -> int:
    return max(2, math.floor(tau * n_assets))


def _shrunk_to_noise(panel: Array, directions: Array, noise: float) -> Array:
    """A copy of the panel with no more variance than noise along the orthonormal `directions`."""
    returns = panel @ directions
    variances, axes = np.linalg.eigh(returns.T @ returns / len(panel))
    excess = 1 - np.sqrt(noise / np.maximum(variances, noise))
    return np.subtract(panel, (returns @ axes * excess) @ (directions @ axes).T, order="F")


def _clusters(panel: Array, most: int) -> list[Array]:
    """Average linkage on squared correlations, up to `most` assets and down to twice what chance gives."""
    n_observations, n_assets = panel.shape
    units = panel / np.linalg.norm(panel, axis=0)
    correlation = units.T @ units
    merges = linkage(np.maximum(1 - np.square(squareform(correlation, checks=False), dtype=float), 0), "average")
    clusters = {asset: [asset] for asset in range(n_assets)}
    for name, (left, right, distance, size) in enumerate(merges, n_assets):
        if size <= most and 1 - distance > 2 / n_observations:
            clusters[name] = clusters.pop(int(left)) + clusters.pop(int(right))
    # Chance makes clusters too, but none with even half the strength of a detectable factor.
    least = 1 + math.sqrt(n_assets / n_observations) / 2
    found = (np.array(cluster) for cluster in clusters.values() if len(cluster) > 1)
    return [cluster for cluster in found if np.linalg.eigvalsh(correlation[np.ix_(cluster, cluster)])[-1] > least]
