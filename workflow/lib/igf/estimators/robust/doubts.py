"""How sure the count is: its range, and the panels that the model describes badly."""

import numpy as np

from igf.core.linalg import Array
from igf.estimators.robust.edge_test import Candidate
from igf.estimators.robust.selection import Factor

#: The range takes in at most this many factors beyond the count. Many groups give many blends, each of them in doubt.
MOST_IN_DOUBT = 2
#: With more factors than this share of the assets or days, too little noise is left to measure.
MAX_FACTOR_SHARE = 1 / 3
#: Factors take turns if under this share of them are alive at a time. Changing volatility leaves more.
MIN_ALIVE = 0.7
#: The days that count as the same time.
WEEK = 5


def count_range(
    sure: list[Factor],
    found: list[Factor],
    possible: list[Factor],
    candidates: list[Candidate],
    tau: float,
    n_nearly_global: int,
    *,
    is_misled: bool,
) -> tuple[int, int]:
    """The first three are the factors if verdicts in doubt go against them, stand, and go for them."""
    n_found = _n_global(found, tau)
    least = min(_n_global(sure, tau), n_found)
    most = _n_global(possible, tau)
    # Beside an eigenvalue above the edge that is no sure factor's, another factor may be hidden.
    unsure = [one for one in candidates if one.edge.margin() > 0 and not one.stands_out(1)]
    if any(one.stands_out(-1) for one in unsure):
        most += 1
    most = max(most, n_found + 1 if unsure else n_found)
    most = max(min(most, n_found + MOST_IN_DOUBT), n_found + n_nearly_global)
    if is_misled:
        n_standing = sum(one.stands_out() for one in candidates)
        return min(least, 1), max(most, n_standing) + 1
    return least, most


def _n_global(factors: list[Factor], tau: float) -> int:
    return len([one for one in factors if one.limit > tau])


def doubts(scores: Array, global_returns: Array, is_group: Array, n_seldom: int) -> tuple[str, ...]:
    """Each names a cause and a cure.

    `global_returns` are the global factors', `is_group` is by fitted factor, and `n_seldom` of the fitted assets are
    seldom priced.
    """
    found = []
    rank = min(scores.shape)
    others = global_returns[:, 1:]
    if len(is_group) > max(MAX_FACTOR_SHARE * len(scores), 2) or (~is_group).sum() > max(MAX_FACTOR_SHARE * rank, 2):
        found.append(
            f"the fit takes {len(is_group)} factors, which leaves little noise to measure among {rank} assets or "
            "dates. Use more of both, or leave out assets that are combinations of others"
        )
    if n_seldom:
        found.append(
            f"{n_seldom} assets keep their price on most dates, and the moves that they catch up on may count as "
            "factors. Use a frequency at which all are priced (--frequency weekly or monthly), or leave them out"
        )
    if others.shape[1] > 1 and (alive := n_alive(others)) < MIN_ALIVE * others.shape[1]:
        found.append(
            f"{others.shape[1]} of the global factors take turns, with about {alive:.0f} alive at a time. They may be "
            "fewer factors whose loadings change, as momentum's do. Count in shorter windows (igf rolling)"
        )
    return tuple(found)


def n_alive(returns: Array) -> float:
    """One over the mean squared cosine between the factors' returns on days of the same week.

    For m uncorrelated factors of equal variance it is m, and it is 1 if only one blend of them moves at a time.
    """
    days = np.linalg.qr(returns)[0]
    sizes = np.sqrt(np.square(days).sum(axis=1))
    days = days / np.sqrt(sizes + 1e-30)[:, None]  # quiet days say less
    lags = range(1, min(WEEK, len(days) - 1) + 1)
    alike = sum(np.square((days[lag:] * days[:-lag]).sum(axis=1)).sum() for lag in lags)
    return float(sum(sizes[lag:] @ sizes[:-lag] for lag in lags) / (alike + 1e-30))
