"""Our version of IGF, for real returns: with sectors, gaps, moving betas, changing volatility and stale prices.

It is not in the paper. Two stages find the factors: the low-rank rule takes the strong ones, and the edge test adds
weaker ones that it clearly finds. A factor is global if it moves more than a share `tau` of the assets.
"""

from typing import Annotated, Any

import numpy as np

from igf.core.linalg import Array
from igf.core.noise.outliers import shrink_outliers
from igf.core.noise.whitening import whiten
from igf.estimators.options import TAU, About, Alpha, check_alpha, check_positive, check_tau, check_whole
from igf.estimators.result import Count, Factors, Stop
from igf.estimators.robust.combinations import find_combinations, with_combinations
from igf.estimators.robust.doubts import count_range, doubts
from igf.estimators.robust.edge_test import edge_test
from igf.estimators.robust.low_rank import low_rank
from igf.estimators.robust.message_passing import sweep
from igf.estimators.robust.seldom import can_do_without, seldom_priced
from igf.estimators.robust.selection import joined
from igf.estimators.robust.sparse_factors import SparseFactors, components, rotate_and_sweep
from igf.estimators.robust.verdicts import Verdicts
from igf.output.progress import step


def robust_igf(
    scores: Array,
    *,
    alpha: Alpha = 0.05,
    tau: Annotated[float, TAU] = 0.2,
    max_iter: Annotated[int, About("most sweeps in each stage of the fit")] = 500,
    tol: Annotated[float, About("relative size of a step at which the fit stops")] = 1e-3,
) -> Count:
    """Count the global factors in standardised returns, with NaN in any gaps. docs/robust-igf.md explains the steps."""
    options: dict[str, Any] = {"alpha": alpha, "tau": tau, "max_iter": max_iter, "tol": tol}
    check_values(**options)
    is_seldom = seldom_priced(scores)
    combinations = find_combinations(scores, left_out=is_seldom & can_do_without(is_seldom))
    free = np.compress(combinations.is_free, scores, axis=1)
    is_fitted = ~np.isnan(free).all(axis=1)  # an index may be older than its members
    free = free[is_fitted]

    # Step 1: make the noise white.
    step("whitening")
    whitened = whiten(shrink_outliers(free), combinations.min_noise)
    panel = whitened.panel()
    n_days = whitened.coverage.shape[0]

    # Step 2: turn the components into sparse factors.
    eigenvalues, first = components(panel, n_days)
    if whitened.is_noiseless:  # it keeps its components, such as a curve's level, slope and curvature
        swept = sweep(panel, first, n_days, max_iter, tol)
    else:
        swept = rotate_and_sweep(panel, first, n_days, max_iter, tol)
    fitted = SparseFactors(swept, whitened.coverage)

    # Steps 3 and 4: the strong factors, and the weaker ones.
    strong = low_rank(panel, first[:, 0], fitted.in_tight_clusters(), n_days, max_iter, tol)
    candidates = edge_test(panel, whitened, fitted, alpha)

    # Step 5: join the two. For the range, each verdict in doubt also goes against its factor, and then for it.
    found = joined(strong, candidates, fitted)
    sure = joined(strong, candidates, fitted, caution=1)
    possible = joined(strong, candidates, fitted, caution=-1)

    # Step 6: sort them by τ.
    verdicts = Verdicts(found, candidates, fitted, tau)
    fit = verdicts.fit(whitened)
    spectrum, table, vectors = verdicts.table(panel, eigenvalues, whitened, strong)

    global_returns = panel @ fit.loadings[:, : verdicts.n_global]
    n_seldom = int(is_seldom[combinations.is_free].sum())
    problems = doubts(scores, global_returns, fitted.is_group[fitted.strength > 1], n_seldom)
    supported = count_range(sure, found, possible, candidates, tau, verdicts.n_nearly_global, is_misled=bool(problems))
    converged = swept.converged and strong.converged
    if not converged:
        problems += (f"the fit did not converge in {max_iter} sweeps. Raise max_iter (--max-iter), or tol",)
    factors = Factors(
        count_range=supported,
        portfolios=fit.portfolios(),
        members=verdicts.members,
        fit=fit,
        doubts=problems,
        converged=converged,
        n_iter=swept.n_iter + strong.n_iter,
    )
    stopped_at: Stop = "edge" if len(table) > len(fit.counted) else "exhausted"
    count = Count("robust-igf", options, spectrum, tuple(table), stopped_at, vectors=vectors, factors=factors)
    return with_combinations(count, combinations, is_fitted)


def check_values(*, alpha: float, tau: float, max_iter: int, tol: float) -> None:
    check_alpha(alpha)
    check_tau(tau, "the largest share of the assets that a local factor moves")
    check_whole("max_iter", max_iter)
    check_positive("tol", tol)
