"""Whether one part of a panel follows another by a day, as where markets close at different hours."""

import numpy as np
import pandas as pd

from igf.core.linalg import Array
from igf.core.spectrum import leading_directions, standardise
from igf.explaining.labels import name_assets
from igf.returns.periods import period_of

_N_COMPONENTS = 6
#: How much better the followers' average must correlate with the leaders' day before than the other way round.
_LEAD = 0.2


def lag_advice(scores: Array, dates: pd.Index, labels: pd.DataFrame) -> list[str]:
    """`scores` are standardised returns with no gaps."""
    if not isinstance(dates, pd.DatetimeIndex) or period_of(dates) != "D" or len(scores) < 60:
        return []
    panel = standardise(np.clip(scores, -3, 3))
    directions = leading_directions(panel, min(_N_COMPONENTS, panel.shape[1]))
    components = panel @ directions
    following, _, leading = np.linalg.svd(components[1:].T @ components[:-1])
    followers = directions @ following[:, 0]
    leaders = directions @ leading[0]
    sign = np.sign(np.sum(followers**3))
    follower_loadings = sign * followers
    leader_loadings = sign * leaders
    followers = follower_loadings > np.maximum(follower_loadings.max() / 2, leader_loadings)
    leaders = (leader_loadings > leader_loadings.max() / 2) & ~followers
    if not (followers.any() and leaders.any()):
        return []
    late = panel[:, followers].mean(axis=1)
    early = panel[:, leaders].mean(axis=1)
    lagged = np.corrcoef(late[1:], early[:-1])[0, 1]
    reverse = np.corrcoef(early[1:], late[:-1])[0, 1]
    if not lagged - max(reverse, 0) > max(_LEAD, 5 / np.sqrt(len(panel))):
        return []
    return [
        f"{name_assets(followers, labels)} follow {name_assets(leaders, labels)} by a day, with a correlation of "
        f"{lagged:.2f}. Their markets may close at different hours, which splits factors. Use --frequency weekly."
    ]
