"""Assets that keep their price on most dates. They catch up on the same days, and that would count as a factor."""

import numpy as np

from igf.core.linalg import Array

#: An asset is seldom priced if a share UNCHANGED of its returns are zero: weekly among daily gives 0.8, twice a week
#: 0.6. Such assets can make factors once they are a share ENOUGH of the panel.
UNCHANGED, ENOUGH = 0.55, 0.05


def seldom_priced(scores: Array) -> Array:
    """Which assets are, in standardised returns. It names none if they are too few to make a factor."""
    n_seen = np.count_nonzero(~np.isnan(scores), axis=0)
    medians = np.sort(scores, axis=0)[n_seen // 2, np.arange(len(n_seen))]  # a zero return's score, if most are zero
    is_seldom = (np.abs(scores - medians) < 1e-6).sum(axis=0) > UNCHANGED * n_seen
    return is_seldom & (is_seldom.sum() > max(ENOUGH * len(is_seldom), 1))


def can_do_without(is_seldom: Array) -> bool:
    """Whether the other assets are most of the panel, so that their count can stand for it."""
    return bool(is_seldom.mean() < 1 / 2)
