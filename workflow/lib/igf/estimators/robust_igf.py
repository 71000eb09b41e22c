"""Our version of IGF, for real returns: with sectors, gaps, changing volatility, heavy tails and stale prices.

It is not in the paper. One factor model is fitted, which learns how many assets each factor moves. A factor is global
if it moves more than a share `tau` of them, and stands above the noise once the local factors are out.
"""

from typing import Annotated

import numpy as np

from igf.estimators.checks import as_generator, check_alpha, check_tau, check_whole
from igf.estimators.options import DRAWS, TAU, Alpha, Seed
from igf.estimators.result import Count
from igf.estimators.robust.edge import FlippedNoise
from igf.estimators.robust.model import Model
from igf.estimators.robust.report import as_count
from igf.estimators.robust.search import admit_components, learn_reach
from igf.estimators.robust.serial import unsmooth
from igf.laws import tracy_widom
from igf.linalg import Array

DEFAULT_TAU = 0.2


def robust_igf(
    scores: Array,
    *,
    alpha: Alpha = 0.05,
    tau: Annotated[float | None, TAU] = None,
    n_draws: Annotated[int | None, DRAWS] = None,
    rng: Seed = 0,
) -> Count:
    """Count the global factors in standardised returns, with NaN in any gaps. docs/robust-igf.md explains the steps.

    `tau` defaults to a fifth, and `n_draws`, the most draws of the null, to 99.
    """
    tau, n_draws = DEFAULT_TAU if tau is None else tau, 99 if n_draws is None else n_draws
    check_alpha(alpha)
    check_tau(tau)
    check_whole("n_draws", n_draws)
    seen, scores, generator = ~np.isnan(scores), np.nan_to_num(scores).astype(np.float32), as_generator(rng)
    # In an order of their own, so that reordering the user's columns cannot change the draws.
    order = np.argsort(np.abs(scores).sum(axis=0, dtype=float))

    def noise(level: float) -> FlippedNoise:
        return FlippedNoise(np.abs(model.panel(slice(0))[:, order]), level, n_draws, generator)

    returns, n_independent = unsmooth(scores, seen)  # step 1
    model = Model(returns, seen, n_independent)  # step 2
    level = max(alpha, 0.05)  # a strict test still fits the weak factors, so that they do not disturb the others
    edge = tracy_widom.quantile(1 - level) if seen.all() else noise(level).critical  # gaps move it
    settled = admit_components(model, edge)
    chance_moved = learn_reach(model, edge)  # step 3
    options = {"alpha": alpha, "tau": tau, "n_draws": n_draws}
    return as_count(model, chance_moved, noise(alpha), settled, options)  # step 4
