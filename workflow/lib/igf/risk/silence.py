"""Assets that may have stopped trading. A firm that is taken over goes quiet after the bid, and then its prices end.

An optimiser takes the quiet for safety. Prices are often filled forward, so the end may show only as returns of zero.
"""

import numpy as np

from igf.core.linalg import Array

#: An asset that has not moved for this many of the last rows is not trading, unless its market is closed.
SILENT_ROWS = 5
#: At least this many assets that stopped on one row, for at most this many rows, are on holiday. The longest regular
#: closures, such as Japan's in May 2019 and the Lunar New Year, take under two weeks.
MIN_CLOSED, LONGEST_HOLIDAY = 3, 12
#: An asset that always moves this much less than the median one must have a return in the last row.
QUIET = 0.1
#: One whose last LATELY rows fell under this share of its usual size, against the median asset's, must move in it.
#: Firms under a cash bid fall to between 0.04 and 0.26.
GONE_QUIET, LATELY = 1 / 3, 20
#: A weight is large above this, and above this many equal weights.
LARGE_WEIGHT, TIMES_EQUAL = 0.05, 3


def n_silent(returns: Array) -> Array:
    """The last rows in which each asset's return is zero or missing."""
    moves = np.nan_to_num(returns[::-1]) != 0
    return np.where(moves.any(axis=0), moves.argmax(axis=0), len(moves))


def seem_listed(returns: Array) -> Array:
    """Those that moved lately, and those that stopped together not long ago."""
    silent = n_silent(returns)
    n_missing = np.isfinite(returns[::-1]).argmax(axis=0)
    closures = np.flatnonzero(np.bincount(silent)[: LONGEST_HOLIDAY + 1] >= MIN_CLOSED)
    usual = _sizes(returns)
    lately = _sizes(returns[-LATELY:])
    may_be_silent = np.where((usual < QUIET) & (n_missing > 0), 1, SILENT_ROWS)
    # One whose last price before the holiday happened to be unchanged seems to have stopped a row sooner.
    on_holiday = np.isin(silent, [closures, closures + 1]) | np.isin(n_missing, closures[closures > 0])
    return ((silent < may_be_silent) | on_holiday) & ~((lately < GONE_QUIET * usual) & (silent > 0))


def silent_and_heavy(returns: Array, covariance: Array) -> dict[int, float]:
    """The assets that did not move in the last row and have a large minimum-variance weight, with that weight."""
    if not (is_silent := n_silent(returns) > 0).any():
        return {}
    weights = np.linalg.solve(covariance, np.ones(len(covariance)))
    weights /= weights.sum()
    is_heavy = weights > max(LARGE_WEIGHT, TIMES_EQUAL / len(weights))
    return {int(asset): weights[asset] for asset in np.flatnonzero(is_silent & is_heavy)}


def _sizes(returns: Array) -> Array:
    """Each asset's mean move on the rows when it moved, over the median asset's."""
    moves = np.nan_to_num(np.abs(returns))
    sizes = moves.sum(axis=0) / np.maximum(np.count_nonzero(moves, axis=0), 1)
    return sizes / (np.median(sizes) + 1e-300)
