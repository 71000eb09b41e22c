"""The local factors: what stands above the noise once the global ones are taken out."""

import math

import numpy as np

from igf.estimators.robust.biwhitening import Whitened
from igf.estimators.robust.edge import distances_at_variance, n_leading
from igf.estimators.robust.groups import largest_group
from igf.estimators.robust.rotation import members, quartimax, without_background
from igf.linalg import Array
from igf.spectrum import participation_ratios, principal_components


def local_factors(
    whitened: Whitened, global_returns: Array, noise: float, critical: float, tau: float, n_expected: int
) -> tuple[Array, list[Array]]:
    """Their directions as columns, and each one's members. A direction that one asset carries is no factor."""
    panel, n_assets = whitened.panel, whitened.shape[1]
    basis = np.linalg.qr(global_returns)[0]
    loadings = basis.T @ panel
    eigenvalues, vectors = principal_components(panel - basis @ loadings, n_expected + 8)
    n_separated = n_leading(distances_at_variance(eigenvalues, noise, *whitened.shape) > critical)
    directions = quartimax(vectors[:, :n_separated])
    if len(loadings) and participation_ratios(loadings[:1].T)[0] >= tau:
        directions = without_background(directions, loadings[0])
    beyond_chance = math.sqrt(2 * math.log(n_assets))
    groups = [members(direction, beyond_chance, largest_group(tau, n_assets)) for direction in directions.T]
    return directions[:, [len(group) > 1 for group in groups]], [group for group in groups if len(group) > 1]
