"""Our version of IGF, for real returns: with sectors, gaps, moving betas, changing volatility and stale prices.

It is not in the paper. One factor model is fitted, which learns how many assets each factor moves. A factor is global
if it moves more than a share `tau` of them, and stands above the noise once the local factors are out.
"""

from typing import Annotated

import numpy as np

from igf.estimators.checks import as_generator, check_alpha, check_positive, check_tau, check_whole
from igf.estimators.options import DRAWS, TAU, About, Alpha, Seed
from igf.estimators.result import Count
from igf.estimators.robust.combinations import find_combinations, with_combinations
from igf.estimators.robust.edge import FlippedNoise
from igf.estimators.robust.gaps import Coverage
from igf.estimators.robust.model import Model
from igf.estimators.robust.report import as_count
from igf.estimators.robust.search import admit_components, find_members
from igf.estimators.robust.serial import unsmooth
from igf.estimators.robust.sweeps import sweep_until_converged
from igf.laws import tracy_widom
from igf.spectral.linalg import Array

DEFAULT_TAU, DEFAULT_DRAWS = 0.2, 99
#: Components are fitted at this level even if the test is stricter, so that weak factors do not disturb the others.
ADMISSION_LEVEL = 0.05


def robust_igf(
    scores: Array,
    *,
    alpha: Alpha = 0.05,
    tau: Annotated[float | None, TAU] = None,
    n_draws: Annotated[int | None, DRAWS] = None,
    rng: Seed = 0,
    max_iter: Annotated[int, About("most sweeps in each of the fit's two passes")] = 500,
    tol: Annotated[float, About("relative change in the likelihood at which the fit stops")] = 1e-3,
) -> Count:
    """Count the global factors in standardised returns, with NaN in any gaps. docs/robust-igf.md explains the steps.

    `tau` defaults to a fifth, and `n_draws`, the most draws of the null, to 99.
    """
    tau, n_draws = DEFAULT_TAU if tau is None else tau, DEFAULT_DRAWS if n_draws is None else n_draws
    check_alpha(alpha)
    check_tau(tau, "the largest share of the assets that a local factor moves")
    check_whole("n_draws", n_draws)
    check_whole("max_iter", max_iter)
    check_positive("tol", tol)
    generator, combinations = as_generator(rng), find_combinations(scores)
    returns = np.compress(combinations.is_free, scores, axis=1).astype(np.float32)
    seen, returns = ~np.isnan(returns), np.nan_to_num(returns)
    # In an order of their own, so that reordering the user's columns cannot change the draws.
    order = np.argsort(np.abs(returns).sum(axis=0, dtype=float))

    def null(level: float) -> FlippedNoise:
        return FlippedNoise(np.abs(model.panel(slice(0))[:, order]), level, n_draws, generator)

    returns, n_independent_days = unsmooth(returns, seen)  # step 1
    model = Model(returns, Coverage(seen, n_independent_days), combinations.min_noise)  # step 2
    level = max(alpha, ADMISSION_LEVEL)
    edge = tracy_widom.quantile(1 - level) if seen.all() else null(level).critical  # gaps move it
    admitted = admit_components(model, edge)
    if combinations.is_noiseless:  # its factors stay its components, such as a curve's level, slope and curvature
        sweeps = [sweep_until_converged(model, max_iter, tol)]
    else:
        sweeps = find_members(model, edge, max_iter, tol)  # step 3
    options = {"alpha": alpha, "tau": tau, "n_draws": n_draws, "max_iter": max_iter, "tol": tol}
    return with_combinations(as_count(model, sweeps, null(alpha), admitted, options), combinations)  # step 4
