"""Our version of IGF, for real returns: with sectors, changing volatility, heavy tails and stale prices.

It is not in the paper. A global factor is one that still stands above the noise when every group of assets, up to a
share `tau` of them, is whitened within itself.
"""

from typing import Annotated

import numpy as np

from igf.estimators.checks import as_generator, check_alpha, check_tau, check_whole
from igf.estimators.options import DRAWS, TAU, Alpha, Seed
from igf.estimators.result import Count
from igf.estimators.robust.biwhitening import biwhiten
from igf.estimators.robust.edge import (
    FlippedNoise,
    distances_at_variance,
    distances_from_edge,
    n_leading,
    noise_variance,
)
from igf.estimators.robust.groups import whiten_groups
from igf.estimators.robust.local import local_factors
from igf.estimators.robust.report import Findings, as_count
from igf.estimators.robust.serial import unsmooth
from igf.linalg import Array
from igf.spectrum import Spectrum, principal_components

DEFAULT_TAU = 0.2


def robust_igf(
    spectrum: Spectrum,
    scores: Array,
    *,
    alpha: Alpha = 0.05,
    tau: Annotated[float | None, TAU] = None,
    n_draws: Annotated[int | None, DRAWS] = None,
    rng: Seed = 0,
) -> Count:
    """Count the global factors, and find the local ones. docs/robust-igf.md explains the numbered steps.

    `tau` defaults to a fifth, and `n_draws`, the most draws of the null, to 99. The result's spectrum is that of
    the panel after step 2.
    """
    tau, n_draws = DEFAULT_TAU if tau is None else tau, 99 if n_draws is None else n_draws
    check_alpha(alpha)
    check_tau(tau)
    check_whole("n_draws", n_draws)

    returns, n_independent = unsmooth(scores.astype(np.float32))  # step 1
    whitened = biwhiten(returns, n_independent)  # step 2
    shape = whitened.shape

    # In an order of their own, so that reordering the user's columns cannot change the draws.
    sizes = np.abs(whitened.residual)[:, np.argsort(np.abs(scores).sum(axis=0))]
    null = FlippedNoise(sizes, alpha, n_draws, as_generator(rng))  # step 3
    distances = distances_from_edge(whitened.eigenvalues, *shape)
    n_separated = n_leading(distances > null.critical)
    noise = noise_variance(whitened.eigenvalues, n_separated, *shape)

    grouped = whiten_groups(whitened, noise, null.critical, tau)  # step 4

    vectors = whitened.vectors  # step 5
    if grouped.steps or n_separated + 8 > vectors.shape[1]:
        eigenvalues, vectors = principal_components(grouped.panel, n_separated + 8)
    if grouped.steps:
        distances = distances_at_variance(eigenvalues, noise, *shape, grouped.group_size)
    null.settle(distances)
    n_global = min(n_leading(distances > null.critical), vectors.shape[1])
    candidates = grouped.weights(vectors[:, : min(n_global + 1, len(distances))])

    local, members = np.empty((spectrum.n_assets, 0)), list[Array]()
    if grouped.steps:  # step 6
        global_returns = whitened.panel @ candidates[:, :n_global]
        local, members = local_factors(whitened, global_returns, noise, null.critical, tau, n_separated)

    findings = Findings(n_global, distances, candidates, local, members, noise)
    return as_count(findings, whitened, null, {"alpha": alpha, "tau": tau, "n_draws": n_draws})
