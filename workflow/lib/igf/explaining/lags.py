"""Whether one part of a panel follows another by a day, as where markets close at different hours."""

import numpy as np
import pandas as pd

from igf.explaining.labels import name_assets
from igf.returns.periods import period_of
from igf.spectral.linalg import Array
from igf.spectral.spectrum import leading_directions, standardise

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
    followers, leaders = directions @ following[:, 0], directions @ leading[0]
    followers, leaders = (side * np.sign(np.sum(followers**3)) for side in (followers, leaders))
    followers, leaders = followers > np.maximum(followers.max() / 2, leaders), leaders > leaders.max() / 2
    if not followers.any() or not (leaders := leaders & ~followers).any():
        return []
    late, early = panel[:, followers].mean(axis=1), panel[:, leaders].mean(axis=1)
    lagged, reverse = np.corrcoef(late[1:], early[:-1])[0, 1], np.corrcoef(early[1:], late[:-1])[0, 1]
    if not lagged - max(reverse, 0) > max(_LEAD, 5 / np.sqrt(len(panel))):
        return []
    return [
        f"{name_assets(followers, labels)} follow {name_assets(leaders, labels)} by a day, with a correlation of "
        f"{lagged:.2f}. Their markets may close at different hours, which splits factors. Use --frequency weekly."
    ]
