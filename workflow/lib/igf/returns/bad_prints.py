"""Bad prints: single prices that are off by a factor, as when pence stand for pounds."""

import numpy as np
import pandas as pd

from igf.core.linalg import Array

#: A bad print is off by more than this in logs, and by more than so many times a usual move: the upper quartile of the
#: asset's, and the median of its day's. In a crash, a true price can halve and recover.
LEAST_JUMP, LEAST_MULTIPLE = 0.5, 10
#: No crash moves the median asset by more. A date on which most prices are bad does.
WORST_DAY = 0.15
#: The next price undoes it, up to this share.
LEFT_OVER = 0.2


def bad_prints(prices: pd.DataFrame) -> Array:
    """Which of these positive prices jump away from the one before, and are undone by the one after."""
    logs = np.log(prices.to_numpy())
    is_bad = np.zeros(logs.shape, bool)
    for column in np.flatnonzero(np.fmax.reduce(logs) - np.fmin.reduce(logs) > LEAST_JUMP):
        rows = np.flatnonzero(~np.isnan(logs[:, column]))
        moves = np.diff(logs[rows, column])
        away = moves[:-1]
        back = moves[1:]
        sizes = np.minimum(np.abs(away), np.abs(back))
        is_undone = (sizes > LEAST_JUMP) & (np.abs(away + back) < LEFT_OVER * sizes)
        if not is_undone.any():
            continue
        # A penny stock that bounces by a tick has no smaller moves.
        is_undone &= sizes > LEAST_MULTIPLE * np.quantile(np.abs(moves[moves != 0]), 0.75)
        for place in np.flatnonzero(is_undone):
            that_day = np.nanmedian(np.abs(logs[rows[place + 1]] - logs[rows[place]]))
            if sizes[place] <= LEAST_MULTIPLE * min(that_day, WORST_DAY):
                continue
            follows_one = is_bad[rows[place], column]  # and so is the true price between two bad ones
            is_bad[rows[place + 1], column] = not follows_one
    return is_bad
