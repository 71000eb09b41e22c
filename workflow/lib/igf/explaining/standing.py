"""How far a factor can be trusted: whether other days confirm it, and how the count hangs on τ."""

import numpy as np
import pandas as pd

from igf.core.linalg import Array
from igf.estimators.decomposition import count_as_is
from igf.estimators.result import Count
from igf.explaining.matching import ALIKE, cosines, cosines_with_span
from igf.returns.cleaning import has_enough

#: The halves take turns in runs of up to this many rows, since neighbouring days share stale prices.
_RUN = 5
_LEAST_ROWS = 10
_TAUS = np.arange(1, 11) / 20


def confirmed(returns: Array, count: Count) -> Array:
    """For each fitted factor: whether it is found again in each of two halves of the days, fitted by itself."""
    is_odd = np.arange(len(returns)) // np.clip(len(returns) // 40, 1, _RUN) % 2 == 1
    return _found_in(returns[is_odd], count) & _found_in(returns[~is_odd], count)


def _found_in(half: Array, count: Count) -> Array:
    fit = count.fit
    tau = count.options["tau"]
    assets = has_enough(half)
    half = half[:, assets][~np.isnan(half[:, assets]).all(axis=1)]
    if len(half) < _LEAST_ROWS or assets.sum() < 2:
        return np.zeros(fit.loadings.shape[1], bool)
    other = count_as_is(half, count.method, dict(count.options))[0].fit
    ours = fit.loadings[assets]
    wide = fit.counted[: count.n_factors][: assets.sum()]
    is_real = other.reaches.strength > 1  # the fit also holds components under the threshold, which are mostly chance
    theirs = other.loadings[:, is_real]
    far = other.loadings[:, is_real & (other.reaches.reach > tau)]
    nearest = np.abs(cosines(ours, theirs)).max(axis=1, initial=0)
    # Global factors may come out as other blends of each other, so each is sought among all that reach far. Only what
    # sets it apart from the stronger ones counts, or the market would confirm anything.
    alone = np.abs(cosines(np.linalg.qr(ours[:, wide])[0], theirs)).max(axis=1, initial=0)
    nearest[wide] = np.maximum(alone, cosines_with_span(ours[:, wide], far))
    return nearest > ALIKE


def count_by_tau(count: Count) -> pd.Series:
    """The count at each τ, the chosen one included."""
    taus = pd.Index(sorted({*_TAUS.tolist(), count.options["tau"]}), name="tau")
    return pd.Series([count.fit.n_global(tau) for tau in taus], taus, name="n_global")
