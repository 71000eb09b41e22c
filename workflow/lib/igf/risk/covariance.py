"""A covariance for portfolios, from robust-igf's fit.

Shrinkage works where the noise has one variance, so days and assets take the fit's weights. There every factor stands
clear and is kept, while the noise is pulled together.
"""

import numpy as np
from scipy.optimize import isotonic_regression

from igf.estimators.robust.fit import Fit
from igf.output.progress import step
from igf.risk.near_copies import with_near_copies
from igf.spectral.linalg import Array
from igf.spectral.spectrum import principal_components

#: The most that a calm day, and a quiet asset, may weigh against the median one, in variance.
MAX_CALM_DAY_WEIGHT, MAX_QUIET_ASSET_WEIGHT = 4, 25
#: Of the cross-validation.
N_FOLDS = 5
#: No direction gets less than this share of the median variance, not even that between two copies of an asset.
MIN_VARIANCE = 1e-4
#: An asset's variance stays within this multiple of its own sample's, either way.
MAX_VARIANCE_RATIO = 2.25


def standardised_covariance(scores: Array, seen: Array, fit: Fit, groups: list[Array]) -> Array:
    """`scores` are standardised returns, and have what `fit` expects where they were not `seen`.

    The `groups` of near copies take their sample covariance.
    """
    fullness = seen.mean(axis=1, keepdims=True) / seen.mean()  # a day with few assets says little of the others
    plain = (scores - (scores * fullness).mean(axis=0)) * np.sqrt(fullness)
    days = np.minimum(fit.day_weights, np.sqrt(MAX_CALM_DAY_WEIGHT) * np.median(fit.day_weights))[:, None]
    factors = plain @ fit.portfolios()
    common = factors @ np.linalg.lstsq(factors * days, plain * days)[0]
    # The weights say which days to trust. The factors and the noise each keep their size in the whole sample.
    common_days, noise_days = (_at_level(days, part) for part in (common, plain - common))
    weighted = common * common_days + (plain - common) * noise_days

    scales = np.sqrt((seen * fullness).mean(axis=0)) / fit.asset_weights
    scales = np.maximum(scales, np.median(scales) / np.sqrt(MAX_QUIET_ASSET_WEIGHT))
    covariance = _cross_validated(weighted / scales) * np.outer(scales, scales)
    common_sizes, noise_sizes = ((fullness * part**2)[:, 0] / fit.day_weights**2 for part in (common_days, noise_days))
    covariance += _unseen(fit, ~seen, common_sizes, noise_sizes)
    variances = np.diag(covariance)
    held_near = np.sqrt(np.clip(variances, 1 / MAX_VARIANCE_RATIO, MAX_VARIANCE_RATIO) / variances)
    return with_near_copies(covariance * np.outer(held_near, held_near), scores, seen, groups)


def _at_level(days: Array, part: Array) -> Array:
    """The weights, scaled so that they leave the sum of squares of `part` as it is."""
    return days * np.sqrt((np.square(part).sum() + 1e-12) / (np.square(part * days).sum() + 1e-12))


def _unseen(fit: Fit, missing: Array, common_sizes: Array, noise_sizes: Array) -> Array:
    """What the gaps add to the covariance, beyond the values expected in them. Sizes are each day's variances."""
    covariance = np.diag(noise_sizes @ missing)
    for days, gaps, posterior_covariance in fit.by_gaps(missing):
        loadings = fit.loadings[gaps]
        covariance[np.ix_(gaps, gaps)] += loadings @ (posterior_covariance * common_sizes[days].sum()) @ loadings.T
    return (covariance + covariance.T) / (2 * len(missing) * np.outer(fit.asset_weights, fit.asset_weights))


def _cross_validated(panel: Array) -> Array:
    """The sample's eigenvectors, each with the variance that one of its rank has on days that did not shape it.

    Unlike the formulas of nonlinear shrinkage, this holds up when there are as many assets as days.
    """
    (n_days, n_assets), squares = panel.shape, np.zeros(panel.shape[1])
    for fold in range(N_FOLDS):
        step("covariance")
        held_out, rest = panel[fold::N_FOLDS], np.delete(panel, np.s_[fold::N_FOLDS], axis=0)
        along = np.square(held_out @ principal_components(rest, n_assets)[1]).sum(axis=0)
        # Where days are too few to tell directions apart, they share one variance.
        squares[: len(along)] += along
        squares[len(along) :] += (np.square(held_out).sum() - along.sum()) / max(n_assets - len(along), 1)
    variances = isotonic_regression(squares / (n_days - 1), increasing=False).x
    variances = np.maximum(variances, MIN_VARIANCE * np.median(variances))
    eigenvalues, vectors = principal_components(panel, n_assets)
    vectors = vectors[:, eigenvalues > 1e-10 * eigenvalues[0]]
    root = vectors * np.sqrt(variances[: vectors.shape[1]] - variances[-1])
    return root @ root.T + variances[-1] * np.eye(n_assets)
