"""Our version of IGF, for real returns: with sectors, gaps, moving betas, changing volatility and stale prices.

It is not in the paper. Two stages find the factors: the low-rank rule takes the strong ones, and the edge test adds
weaker ones that it clearly finds. A factor is global if it moves more than a share `tau` of the assets.
"""

from dataclasses import replace
from typing import Annotated, Any

import numpy as np

from igf.estimators.options import (
    DRAWS,
    TAU,
    About,
    Alpha,
    Seed,
    as_generator,
    check_alpha,
    check_positive,
    check_tau,
    check_whole,
)
from igf.estimators.result import Count, Factors, Stop
from igf.estimators.robust.combinations import find_combinations, with_combinations
from igf.estimators.robust.doubts import count_range, doubts
from igf.estimators.robust.edge_test import edge_test
from igf.estimators.robust.low_rank import low_rank
from igf.estimators.robust.message_passing import sweep
from igf.estimators.robust.selection import joined
from igf.estimators.robust.sparse_factors import SparseFactors, components, rotate_and_sweep
from igf.estimators.robust.verdicts import Verdicts
from igf.noise.outliers import shrink_outliers
from igf.noise.whitening import whiten
from igf.spectral.linalg import Array

DEFAULT_TAU = 0.2
DEFAULT_ALPHA, DEFAULT_DRAWS, DEFAULT_MAX_ITER, DEFAULT_TOL = 0.05, 99, 500, 1e-3


def robust_igf(
    scores: Array,
    *,
    alpha: Alpha = DEFAULT_ALPHA,
    tau: Annotated[float | None, replace(TAU, none_means=DEFAULT_TAU)] = None,
    n_draws: Annotated[int | None, replace(DRAWS, none_means=DEFAULT_DRAWS)] = None,
    rng: Seed = 0,
    max_iter: Annotated[int, About("most sweeps in each stage of the fit")] = DEFAULT_MAX_ITER,
    tol: Annotated[float, About("relative size of a step at which the fit stops")] = DEFAULT_TOL,
) -> Count:
    """Count the global factors in standardised returns, with NaN in any gaps. docs/robust-igf.md explains the steps.

    `tau` defaults to a fifth. Nothing is drawn at random, so `n_draws` and `rng` change nothing.
    """
    options = checked_options(alpha, tau, n_draws, rng, max_iter, tol)
    combinations, tau = find_combinations(scores), float(options["tau"])

    free = np.compress(combinations.is_free, scores, axis=1)
    whitened = whiten(shrink_outliers(free), combinations.min_noise)  # step 1
    panel, n_days = whitened.panel(), whitened.coverage.shape[0]
    eigenvalues, first = components(panel, n_days)
    # A panel without noise keeps its components, such as a curve's level, slope and curvature.
    swept = (sweep if whitened.is_noiseless else rotate_and_sweep)(panel, first, n_days, max_iter, tol)  # step 2
    fitted = SparseFactors(swept, whitened.coverage)
    strong = low_rank(panel, first[:, 0], n_days, max_iter, tol)  # step 3: the strong factors
    candidates = edge_test(panel, whitened, fitted, alpha)  # step 4: the weaker ones
    # Step 5 joins the two. It does so also with each verdict in doubt going against its factor, and for it.
    found = [joined(strong, candidates, fitted, caution) for caution in (1, 0, -1)]
    verdicts = Verdicts(found[1], candidates, fitted, tau)  # step 6: sort by τ

    fit, (spectrum, table, vectors) = verdicts.fit(whitened), verdicts.table(panel, eigenvalues, whitened, strong)
    problems = doubts(scores, panel @ fit.loadings[:, : verdicts.n_global], fitted.is_group[fitted.strength > 1])
    least, most = count_range(found, candidates, tau, bool(problems))
    converged, n_iter = swept.converged and strong.converged, swept.n_iter + strong.n_iter
    if not converged:
        problems += (f"the fit did not converge in {max_iter} sweeps. Raise max_iter (--max-iter), or tol",)
    factors = Factors((least, most), fit.portfolios(), verdicts.members, fit, problems, converged, n_iter)
    stopped_at: Stop = "edge" if len(table) > len(fit.counted) else "exhausted"
    count = Count("robust-igf", options, spectrum, tuple(table), stopped_at, vectors=vectors, factors=factors)
    return with_combinations(count, combinations)


def checked_options(
    alpha: float = DEFAULT_ALPHA,
    tau: float | None = None,
    n_draws: int | None = None,
    rng: Seed = 0,
    max_iter: int = DEFAULT_MAX_ITER,
    tol: float = DEFAULT_TOL,
) -> dict[str, Any]:
    tau, n_draws = DEFAULT_TAU if tau is None else tau, DEFAULT_DRAWS if n_draws is None else n_draws
    check_alpha(alpha)
    check_tau(tau, "the largest share of the assets that a local factor moves")
    check_whole("n_draws", n_draws)
    check_whole("max_iter", max_iter)
    check_positive("tol", tol)
    as_generator(rng)
    return {"alpha": alpha, "tau": tau, "n_draws": n_draws, "max_iter": max_iter, "tol": tol}
