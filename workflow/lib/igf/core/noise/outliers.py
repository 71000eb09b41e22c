"""Outliers, such as an unadjusted split or one firm's crash. Each belongs to its asset, and must spoil no other."""

import numpy as np

from igf.core.linalg import Array

#: A return is an outlier beyond this many times its usual size. For a normal law that is 12 standard deviations.
OUTLIER_LIMIT = 15


def shrink_outliers(returns: Array) -> Array:
    """`returns` less their means, with each x beyond the limit c turned back to c²/x. Gaps stay NaN.

    A return's usual size is its asset's mean absolute return. On a day when most assets move more than that, it is so
    many times more, so that a crash of the whole market stays whole.
    """
    centred = returns - np.nanmean(returns, axis=0)
    for _ in range(2):  # an outlier inflates the first mean and the first size
        sizes = np.abs(centred)
        by_asset = np.nanmean(sizes, axis=0) + 1e-30
        days = (sizes > OUTLIER_LIMIT * by_asset).any(axis=1)  # no other day can have one
        limits = OUTLIER_LIMIT * np.outer(np.maximum(_medians(sizes[days] / by_asset), 1), by_asset)
        centred[days] *= np.square(limits / np.maximum(sizes[days], limits))
        centred -= np.nanmean(centred, axis=0)
    return centred


def _medians(values: Array) -> Array:
    """The lower median of each row, without its gaps. Of two assets, one cannot make the day extreme."""
    n_seen = np.count_nonzero(~np.isnan(values), axis=1)
    return np.sort(values, axis=1)[np.arange(len(values)), (n_seen - 1) // 2]
