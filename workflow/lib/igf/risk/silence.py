"""Assets that may have stopped trading. A firm that is taken over goes quiet after the bid, and then its prices end.

An optimiser takes the quiet for safety. Prices are often filled forward, so the end may show only as returns of zero.
"""

import numpy as np
import pandas as pd

from igf.core.linalg import Array

#: An asset that has not moved for this many of the last rows is not trading, unless its market is closed.
SILENT_ROWS = 5
#: At least this many assets that stopped on one row, for at most this many rows, are on holiday. The longest regular
#: closures, such as Japan's in May 2019 and the Lunar New Year, take under two weeks.
MIN_CLOSED, LONGEST_HOLIDAY = 3, 12
#: So where rows are weeks or months, returns have ended once they are missing for this long.
LONGEST_WAIT = pd.Timedelta(days=14)
#: An asset that is seldom priced, or has holidays of its own, may be silent for longer, up to this.
MOST_SILENT_ROWS = 25
#: Its silence is unusual once chance would give it this seldom.
UNUSUAL = 1e-4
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


def have_ended(returns: Array, dates: pd.Index) -> Array:
    """Those that are silent for longer than is their habit and not on holiday, or went quiet and then missing."""
    silent = n_silent(returns)
    n_missing = np.isfinite(returns[::-1]).argmax(axis=0)
    is_overdue = silent > np.clip(_usual_silence(returns), SILENT_ROWS - 1, MOST_SILENT_ROWS)
    closures = np.flatnonzero(np.bincount(silent)[: LONGEST_HOLIDAY + 1] >= MIN_CLOSED)
    # One whose last price before the holiday happened to be unchanged seems to have stopped a row sooner.
    on_holiday = np.isin(silent, [closures, closures + 1]) | np.isin(n_missing, closures[closures > 0])
    ended = (is_overdue | (_have_gone_quiet(returns) & (n_missing > 0))) & ~on_holiday
    if isinstance(dates, pd.DatetimeIndex) and dates.to_series().diff().median() > LONGEST_WAIT / 3:
        ended |= dates[-1] - dates[-1 - n_missing] > LONGEST_WAIT
    return ended


def seem_listed(returns: Array, dates: pd.Index) -> Array:
    """More wary than `have_ended`: a quiet asset, to which an optimiser would give much, must show in the last row."""
    is_missing = np.isnan(returns[-1])
    is_in_doubt = (_have_gone_quiet(returns) & (n_silent(returns) > 0)) | ((_sizes(returns) < QUIET) & is_missing)
    return ~(have_ended(returns, dates) | is_in_doubt)


def silent_and_heavy(returns: Array, covariance: Array) -> dict[int, float]:
    """The assets that did not move in the last row and have a large minimum-variance weight, with that weight."""
    if not (is_silent := n_silent(returns) > 0).any():
        return {}
    weights = np.linalg.solve(covariance, np.ones(len(covariance)))
    weights /= weights.sum()
    is_heavy = weights > max(LARGE_WEIGHT, TIMES_EQUAL / len(weights))
    return {int(asset): weights[asset] for asset in np.flatnonzero(is_silent & is_heavy)}


def _usual_silence(returns: Array) -> Array:
    """In rows: twice the longest pause between two moves, or what chance gives at the asset's rate of pausing."""
    moves = np.nan_to_num(returns) != 0
    rows = np.arange(len(moves))[:, None]
    last_moves = np.maximum.accumulate(np.where(moves, rows, -1), axis=0)[:-1]
    pauses = np.where(moves[1:] & (last_moves >= 0), rows[:-1] - last_moves, 0)
    rates = pauses.sum(axis=0) / (pauses.sum(axis=0) + moves.sum(axis=0) + 1e-9)
    return np.maximum(2 * pauses.max(axis=0), np.log(UNUSUAL) / np.log(rates + 1e-30))


def _have_gone_quiet(returns: Array) -> Array:
    return _sizes(returns[-LATELY:]) < GONE_QUIET * _sizes(returns)


def _sizes(returns: Array) -> Array:
    """Each asset's mean move on the rows when it moved, over the median asset's."""
    moves = np.nan_to_num(np.abs(returns))
    sizes = moves.sum(axis=0) / np.maximum(np.count_nonzero(moves, axis=0), 1)
    return sizes / (np.median(sizes) + 1e-300)
