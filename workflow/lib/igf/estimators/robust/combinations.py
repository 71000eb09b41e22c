"""Assets that are exact combinations of others, such as a book beside its holdings, or the points of a fitted curve.

They have no noise of their own, which the factor model cannot describe.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import lapack, qr

from igf.core.linalg import Array, gram, unit
from igf.core.noise.weights import MIN_NOISE_SHARE
from igf.core.spectrum import principal_components, standardise
from igf.estimators.result import Count
from igf.returns.plausibility import copies

#: An eigenvalue of the correlation is only rounding error if it is under ROUNDING, and GAP times smaller than the last
#: true one.
ROUNDING, GAP = 1e-4, 300
#: The fit needs some noise. In a panel with none, it assumes noise this many times smaller than the weakest factor.
CLEARANCE = 100
#: The fit is in single precision, and so cannot see under this share of the largest eigenvalue.
PRECISION = 1e-6


@dataclass(frozen=True, eq=False)
class Combinations:
    """returns[:, ~is_free] = returns[:, is_free] @ weights, for standardised returns."""

    is_free: Array
    weights: Array
    #: The least share of an asset's variance that the fit takes for noise.
    min_noise: float = MIN_NOISE_SHARE


def find_combinations(returns: Array, left_out: Array) -> Combinations:
    """The assets that are `left_out` are not free either. They combine nothing, so their weights are 0."""
    if not left_out.any():
        return _among(returns)
    others = _among(returns[:, ~left_out])
    is_free = ~left_out
    is_free[~left_out] = others.is_free
    weights = np.zeros((is_free.sum(), (~is_free).sum()))
    weights[:, ~left_out[~is_free]] = others.weights
    return Combinations(is_free, weights, others.min_noise)


def _among(returns: Array) -> Combinations:
    """A copy shows whatever the gaps and however few the days, so copies go first."""
    n_assets = returns.shape[1]
    originals = np.arange(n_assets)
    if found := copies(returns):
        originals[list(found)] = list(found.values())
    is_original = originals == np.arange(n_assets)
    if not found or is_original.sum() < 2:
        return _exact_combinations(returns)
    others = _exact_combinations(returns[:, is_original])
    is_free = is_original.copy()
    is_free[is_original] = others.is_free
    weights = np.zeros((is_free.sum(), n_assets))
    weights[np.arange(len(weights)), is_free] = 1
    weights[:, is_original & ~is_free] = others.weights
    return Combinations(is_free, weights[:, originals[~is_free]], others.min_noise)


def _exact_combinations(returns: Array) -> Combinations:
    """From the days without gaps. If half of the rank or more is lost, the panel is factors alone, and all stay in."""
    n_assets = returns.shape[1]
    complete = returns[~np.isnan(returns).any(axis=1)]
    none = Combinations(np.ones(n_assets, bool), np.empty((n_assets, 0)))
    if 2 * len(complete) < len(returns) or not np.ptp(complete, axis=0).all():
        return none
    panel = standardise(complete.astype(float))
    if len(panel) > n_assets and _is_above(gram(panel, dual=False) / len(panel), ROUNDING):
        return none
    eigenvalues = principal_components(panel, 0)[0]
    rank = int((eigenvalues > ROUNDING).sum())
    if rank == len(eigenvalues) or eigenvalues[rank - 1] < GAP * eigenvalues[rank]:
        return none
    if 2 * rank <= len(eigenvalues):
        floor = max(eigenvalues[rank - 1] / CLEARANCE, PRECISION * eigenvalues[0])
        return replace(none, min_noise=min(MIN_NOISE_SHARE, float(floor)))
    if len(complete) < 2 * n_assets:  # then some combination is small by chance
        return none
    # Of the assets in a combination that is always zero, leave out the one with the largest weight: the total.
    null_space = np.linalg.eigh(panel.T @ panel)[1][:, : n_assets - rank]
    totals = qr(null_space.T, mode="r", pivoting=True)[1][: n_assets - rank]
    is_free = ~np.isin(np.arange(n_assets), totals)
    return Combinations(is_free, np.linalg.lstsq(complete[:, is_free], complete[:, ~is_free])[0])


def _is_above(matrix: Array, level: float) -> bool:
    """Whether every eigenvalue is. Cholesky's factorisation tells that far sooner than they can be found."""
    np.fill_diagonal(matrix, matrix.diagonal() - level)
    return lapack.dpotrf(matrix, lower=1, overwrite_a=1)[1] == 0


def with_combinations(count: Count, combinations: Combinations, is_fitted: Array) -> Count:
    """A count of the free assets, for the whole panel. The others get the loadings and noise of what they combine.

    `is_fitted` are the days on which a free asset has a return.
    """
    is_free = combinations.is_free
    weights = combinations.weights
    if is_free.all():
        return count
    assert count.factors and count.vectors is not None

    def by_asset(free: Array, others: Array | float | None = None) -> Array:
        whole = np.empty((len(is_free), *free.shape[1:]))
        whole[is_free] = free
        whole[~is_free] = weights.T @ free if others is None else others
        return whole

    fit = count.fit
    vectors = by_asset(count.vectors)
    is_combination = weights.any(axis=0)
    noise = np.where(is_combination, fit.asset_weights**-2 @ np.square(weights), 1)
    asset_weights = by_asset(fit.asset_weights, noise**-0.5)
    loadings = by_asset(fit.loadings / fit.asset_weights[:, None]) * asset_weights[:, None]
    day_weights = np.ones(len(is_fitted), fit.day_weights.dtype)
    day_weights[is_fitted] = fit.day_weights
    factors = replace(
        count.factors,
        portfolios=by_asset(count.factors.portfolios, 0),
        members=tuple(np.flatnonzero(is_free)[group] for group in count.factors.members),
        fit=replace(fit, loadings=loadings, day_weights=day_weights, asset_weights=asset_weights),
        combinations=tuple(np.flatnonzero(~is_free)[is_combination].tolist()),
        seldom_priced=tuple(np.flatnonzero(~is_free)[~is_combination].tolist()),
    )
    spectrum = replace(count.spectrum, n_observations=len(is_fitted), n_assets=len(is_free))
    return replace(count, spectrum=spectrum, vectors=unit(vectors), factors=factors)
