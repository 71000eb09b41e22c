"""A covariance for portfolios, built on the global and local factors.

Shrinkage works where the noise has one variance. The factors show what is noise, so each day and asset is scaled by
what they leave of it. There every factor stands clear and is kept, while the noise is pulled together.
"""

import numpy as np
from scipy.optimize import isotonic_regression

from igf.estimators.result import Count
from igf.linalg import Array

#: The most that a day, and an asset, may weigh against the median one, in variance.
_MOST_WEIGHT = (4, 25)
_CLIP, _N_FOLDS = 3, 5
#: No direction gets less than this share of the median variance, not even that between two copies of an asset.
_LEAST_VARIANCE = 1e-4


def factor_covariance(returns: Array, scores: Array, count: Count) -> Array:
    """In the units of `returns`, which may have gaps. `count` and `scores` are what `count_as_is` gives for them."""
    assert count.factors
    seen, portfolios = ~np.isnan(returns), count.factors.portfolios
    n_seen = seen.sum(axis=0)
    scores = scores - scores.mean(axis=0)

    noise = seen * _unexplained(scores, portfolios)
    squares = np.minimum(np.square(noise) / _floored(np.square(noise).sum(axis=0) / n_seen, 1), _CLIP**2)
    weighted = scores / np.sqrt(_floored(squares.sum(axis=1) / seen.sum(axis=1), 0))[:, None]
    # The weights say which days to trust. The level of risk stays that of the whole sample.
    weighted *= np.sqrt(np.square(scores).sum() / np.square(weighted).sum())

    # A gap holds only the global factors, so the rest of the asset's variance is made up on its own days.
    rest = _unexplained(weighted, portfolios[:, : count.n_factors])
    weighted += rest * (seen * np.sqrt(len(scores) / n_seen) - 1)

    scales = np.sqrt(_floored(np.square(_unexplained(weighted, portfolios)).mean(axis=0), 1))
    units = scales * np.nanstd(returns, axis=0)
    return _cross_validated(weighted / scales) * np.outer(units, units)


def _cross_validated(panel: Array) -> Array:
    """The sample's eigenvectors, each with the variance that one of its rank has on days that did not shape it.

    Unlike the formulas of nonlinear shrinkage, this holds up when there are as many assets as days.
    """
    gram, held_out_squares = panel.T @ panel, np.zeros(panel.shape[1])
    for held_out in (panel[fold::_N_FOLDS] for fold in range(_N_FOLDS)):
        held_out_squares += np.square(held_out @ np.linalg.eigh(gram - held_out.T @ held_out)[1]).sum(axis=0)
    variances = isotonic_regression(held_out_squares / (len(panel) - 1)).x
    # Where days are too few to tell directions apart, their order is chance, and they share one variance.
    n_unseen = max(panel.shape[1] - len(panel) + 1, 1)
    variances[:n_unseen] = variances[:n_unseen].mean()
    root = np.linalg.eigh(gram)[1] * np.sqrt(np.maximum(variances, _LEAST_VARIANCE * np.median(variances)))
    return root @ root.T


def _unexplained(scores: Array, portfolios: Array) -> Array:
    basis = np.linalg.qr(scores @ portfolios)[0]
    return scores - basis @ (basis.T @ scores)


def _floored(variances: Array, axis: int) -> Array:
    return np.maximum(variances, max(np.median(variances) / _MOST_WEIGHT[axis], 1e-12))
