"""The books on which the covariance is matched to the sample: the hedged ones, and each of their main assets alone."""

import numpy as np
from scipy.sparse import csc_array, eye_array, hstack

from igf.core.linalg import Array
from igf.risk.hedging.hedges import Hedges
from igf.risk.hedging.panel import LEAST_VARIANCE
from igf.risk.sizes import Sizes

#: Matching costs the cube of the books. So beyond this many hedges the loosest fade out, and are only stretched.
MOST_MATCHED = 250
#: An asset's part is its squared weight in the hedged books, by their trust. It counts by degrees between these.
SMALL_PART, LARGE_PART = 0.05, 0.3
#: The slack of a trusted book. Without any, books that are combinations of each other could not all be met.
LEAST_SLACK = 0.01
#: A target in doubt has more: this in a forecast, and for an asset alone its share of gaps.
FORECAST_SLACK = 0.5


class SmallBooks:
    """In the hedges' units, for the `centred` returns."""

    def __init__(self, hedges: Hedges, centred: Array, *, is_forecast: bool) -> None:
        tightness = hedges.trust / hedges.variances
        loosest = np.sort(tightness)[:-MOST_MATCHED].max(initial=1e-30)
        hedge_trust = hedges.trust * np.clip(tightness / loosest - 1, 0, 1)
        asset_trust = np.interp(hedges.books.power(2) @ hedge_trust, (SMALL_PART, LARGE_PART), (0, 1))
        hedged = np.flatnonzero(hedge_trust)
        assets = np.flatnonzero(asset_trust)
        alone = centred[:, assets] / hedges.units[assets]
        doubts = np.r_[1 / hedge_trust[hedged] - 1, 1 / asset_trust[assets] - 1 + np.isnan(alone).mean(axis=0)]
        self.books = csc_array(hstack([hedges.books[:, hedged], eye_array(len(asset_trust), format="csc")[:, assets]]))
        self.slack = LEAST_SLACK + doubts + (FORECAST_SLACK if is_forecast else 0)
        self._returns = np.c_[hedges.returns[:, hedged], np.nan_to_num(alone)]
        self._known = np.c_[hedges.known[:, hedged], ~np.isnan(alone)]
        self._optimism = np.r_[hedges.optimism[hedged], np.ones(len(assets))]

    def residual_variances(self, sizes: Sizes, betas: Array) -> Array:
        """What the market leaves of each book, on its own days. A forecast follows it as it does an asset's."""
        variances = sizes.of_books(self._returns, betas, np.square(self._known))
        return np.maximum(variances * self._optimism, LEAST_VARIANCE / 2)
