"""The covariance as skfolio expects it."""

import warnings
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from sklearn.utils import Tags
from sklearn.utils.validation import validate_data

from igf.api.covariance import FactorCovariance
from igf.api.panel import as_frame
from igf.api.rules import held_prices
from igf.errors import CleaningWarning, DataError, some, warn
from igf.returns.cleaning import LEAST_OBSERVATIONS, has_enough
from igf.risk.memory import HalfLife
from igf.risk.silence import seem_listed

try:
    from skfolio.moments import BaseCovariance
except ImportError as error:
    raise ImportError("igf.SkfolioCovariance needs skfolio. Install it with: pip install skfolio") from error


class SkfolioCovariance(BaseCovariance):
    """`FactorCovariance` for skfolio's priors.

    An asset that is not trading gets a row and a column of NaN, and a warning names it. skfolio's `MeanRisk` gives it
    no weight. `InverseVolatility`, `HierarchicalEqualRiskContribution`, `NestedClustersOptimization`, `ShrunkMu`,
    `BlackLitterman` and `EquilibriumMu` cannot take it.

    Parameters
    ----------
    options : dict, optional
        For robust-igf: see `explain`.
    half_life : float or "auto", optional
        Makes the covariance a forecast, in which a row's weight halves every `half_life` rows. "auto" weighs
        half-lives by how well they forecast within the sample. By default the covariance is that of the whole sample.

    Attributes
    ----------
    covariance_ : ndarray of shape (n_assets, n_assets)
    location_ : ndarray of shape (n_assets,)
    model_ : FactorCovariance
        The fit to the assets that trade.

    Examples
    --------
    >>> import igf
    >>> prices, sectors = igf.example_market()  # synthetic: 3 global factors and 8 sectors
    >>> returns = igf.log_returns(prices)
    >>> igf.SkfolioCovariance().fit(returns).model_.n_global_
    3
    """

    __metadata_request__fit: ClassVar[dict[str, bool]] = {"active_mask": True}

    def __init__(self, options: dict[str, Any] | None = None, half_life: HalfLife = None) -> None:
        super().__init__(nearest=False)
        self.options = options
        self.half_life = half_life

    def fit(self, X: Any, y: Any = None, active_mask: Any = None, **fit_params: Any) -> "SkfolioCovariance":
        """Estimate the covariance of the assets that trade at the end of the sample.

        Parameters
        ----------
        X : array or DataFrame of shape (n_observations, n_assets)
            Returns, which may have gaps (NaN).
        y : None
            Ignored.
        active_mask : boolean array of the shape of X, optional
            True where an asset is in the universe, on its holidays too. By default that is told from the returns.
        **fit_params
            Ignored.

        Returns
        -------
        self
        """
        least = {"ensure_min_samples": LEAST_OBSERVATIONS, "ensure_min_features": 2}
        values = validate_data(self, X, dtype=float, ensure_all_finite="allow-nan", **least)
        active = np.ones(values.shape, bool) if active_mask is None else np.asarray(active_mask, bool)
        if active.shape != values.shape:
            raise DataError(f"active_mask has the shape {active.shape}. Give it that of the returns, {values.shape}.")
        dates = as_frame(X, "returns", in_order=False).index
        order = dates.argsort(kind="stable") if isinstance(dates, pd.DatetimeIndex) else np.arange(len(values))
        values = np.where(active, values, np.nan)[order]
        active = active[order]
        with warnings.catch_warnings(action="ignore", category=CleaningWarning):  # skfolio fills prices forward
            frame = pd.DataFrame(values, columns=getattr(X, "columns", None))
            frame = frame.mask(held_prices(frame))
        trades = has_enough(frame.to_numpy()) & (
            seem_listed(values, dates[order]) if active_mask is None else active[-1]
        )
        if trades.sum() < 2:
            raise DataError("Fewer than two assets trade, with enough returns. Use a longer or a later window.")
        if (left_out := ~trades & active[-1]).any():
            message = (
                f"Left out {some(frame.columns[left_out], 20)}, which have too few returns or have stopped trading. "
                "Their covariance is NaN. active_mask says which assets are only on holiday."
            )
            warn(CleaningWarning, message)
        self.model_ = FactorCovariance(self.options, False, self.half_life)._fit(frame.loc[:, trades], all_trade=True)
        covariance = np.full((len(trades), len(trades)), np.nan)
        self.location_ = np.full(len(trades), np.nan)
        covariance[np.ix_(trades, trades)] = self.model_.covariance_
        self.location_[trades] = self.model_.location_
        self._set_covariance(covariance)
        return self

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        return tags
