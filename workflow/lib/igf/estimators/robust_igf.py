"""Our version of IGF, for real returns: with sectors, gaps, moving betas, changing volatility and stale prices.

It is not in the paper. A factor is global if it moves more than a share `tau` of the assets, and stands above the noise
and the local factors.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Annotated, Any

from igf.estimators.checks import as_generator, check_alpha, check_positive, check_tau, check_whole
from igf.estimators.options import DRAWS, TAU, About, Alpha, Seed
from igf.estimators.result import Count
from igf.estimators.robust.combinations import find_combinations, with_combinations
from igf.estimators.robust.evidence import Evidence
from igf.estimators.robust.report import as_count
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
    combinations = find_combinations(scores)
    return with_combinations(as_count(scores, Evidence(scores, combinations, max_iter, tol), options), combinations)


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


def counts_by_tau(scores: Array, options: Mapping[str, Any], taus: Iterable[float]) -> list[int]:
    """What `robust_igf` counts with these `options` at each τ, from one fit."""
    evidence = Evidence(scores, find_combinations(scores), options["max_iter"], options["tol"])
    return [evidence.margins(tau, options["alpha"]).count for tau in taus]
