"""The weights dₜ and aᵢ that give every day's and every asset's noise a variance of 1.

Weights leave factors as factors, while changing volatility and unequal noise disappear: the biwhitening of Landa,
Zhang and Kluger (2022). Each weight is one over the root of a mean squared residual.
"""

import numpy as np

from igf.core.linalg import Array, unit

#: Residuals are winsorised at this many standard deviations, which touches 0.3% of normal noise.
WINSOR_LIMIT = 3
#: The most that a day may weigh against the median one, in variance. A holiday would otherwise take over.
MAX_DAY_WEIGHT = 10
#: The least share of an asset's variance that is taken for noise. Twin shares, or points on a curve, have less.
MIN_NOISE_SHARE = 0.01
#: The true log variances are taken to have at least this standard deviation, so that some weighing is always done.
MIN_LOG_SPREAD = 0.1
#: A day of wrong prices has EXTREME times the median day's variance, and a correlation of −UNDONE with the next day.
#: Doubt begins at the first value and is whole at the second, so that the weights are continuous.
EXTREME, UNDONE = (5, 10), (0.6, 0.8)


def residual_variances(squares: Array, freedom: tuple[Array, Array], mask: Array, weights: Array, axis: int) -> Array:
    """The noise's variance before weighting, for each day (`axis` 0) or each asset (`axis` 1).

    It is Σ min(e², 9h) / Σh / w². Here e² are the `squares` of the weighted residuals, w the `weights`, and h the
    product of the two `freedom`s: one less the cell's leverage through its day, and through its asset.
    """
    expected = freedom[0] * freedom[1]
    others = 1 - axis
    n_degrees = expected.sum(axis=others)
    variances = np.minimum(squares, WINSOR_LIMIT**2 * expected).sum(axis=others) / n_degrees / np.square(weights)
    # One with under half the usual freedom is nearly a factor by itself. It is taken to be noisy, or its weight would
    # grow without end (a Heywood case).
    mean_freedom = freedom[axis].sum(axis=others) / mask.sum(axis=others)
    return shrunk(variances / np.minimum(1, 2 * mean_freedom / np.median(mean_freedom)), n_degrees)


def shrunk(variances: Array, n_degrees: Array) -> Array:
    """Estimated variances, less the part of their spread that is chance (James and Stein).

    With ν degrees of freedom, the log of a mean square is 1/ν too low and has a variance of 2/ν.
    """
    logs = np.log(np.maximum(variances, 1e-12)) + 1 / np.maximum(n_degrees, 1)
    chance = 2 / n_degrees
    centre = np.average(logs, weights=n_degrees)
    spread = max(np.average(np.square(logs - centre) - chance, weights=n_degrees), MIN_LOG_SPREAD**2)
    return np.exp(centre + (logs - centre) * spread / (spread + chance))


def times_seen(returns: Array) -> Array:
    """Up to 2 on an extreme day and on the next if that undoes it, else 1. Wrong prices show twice, like a factor."""
    spreads = returns.var(axis=1)
    winsorised = np.clip(returns, -WINSOR_LIMIT, WINSOR_LIMIT)
    winsorised -= winsorised.mean(axis=1, keepdims=True)
    extreme = np.interp(spreads / (np.median(spreads) + 1e-30), EXTREME, (0, 1))
    days = unit(winsorised.T).T
    undone = np.minimum(extreme[1:], extreme[:-1]) * np.interp(-(days[1:] * days[:-1]).sum(axis=1), UNDONE, (0, 1))
    return 1 + np.maximum(np.r_[undone, 0], np.r_[0, undone]).astype(returns.dtype)
