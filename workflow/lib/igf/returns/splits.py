"""Jumps that look like splits. A true crash of that size looks the same, so nothing here changes a return."""

import numpy as np

from igf.core.linalg import Array

_RATIOS = np.log([1.5, 2, 2.5, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 25, 30, 40, 50, 100])
#: The price also moves that day. So a split lies this near its ratio, or within this many of the day's usual moves.
_NEAR, _USUAL_MOVES = 0.04, 5
#: A jump is this many times the usual move. In a crash or a volatile asset, a large return is no surprise.
_SUDDEN = 15


def sudden_jumps(log_returns: Array) -> tuple[Array, Array, Array]:
    """Their rows and columns, and whether each is near a split's ratio, or a reverse split's."""
    sizes = np.abs(log_returns)
    rows, columns = np.nonzero(sizes > 0.75 * _RATIOS[0])
    jumping, places = np.unique(columns, return_inverse=True)
    of_the_asset = np.nanmedian(sizes[:, jumping], axis=0)[places]
    of_the_day = np.quantile(np.nan_to_num(sizes[rows]), 0.25, axis=1, method="lower")
    usual = np.maximum(of_the_asset, of_the_day)
    distances = np.abs(sizes[rows, columns][:, None] - _RATIOS).min(axis=1, initial=np.inf)
    is_sudden = sizes[rows, columns] > _SUDDEN * usual
    return rows[is_sudden], columns[is_sudden], (distances < np.maximum(_NEAR, _USUAL_MOVES * usual))[is_sudden]
