"""The covariance of `explain`, as a scikit-learn estimator."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy.linalg import solve_triangular
from sklearn.covariance import EmpiricalCovariance
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted, validate_data

from igf.api.cautions import warn_of_doubts
from igf.api.panel import as_frame, as_panel, checked, is_constant
from igf.api.rules import one_period
from igf.core.linalg import Array, rows_alike
from igf.errors import CleaningWarning, DataError, FitWarning, some, warn
from igf.estimators.decomposition import count_as_is, standardise_seen
from igf.estimators.registry import METHODS, check_options
from igf.estimators.robust_igf import check_values
from igf.explaining.factors import describe, factor_names
from igf.explaining.labels import groups_of
from igf.explaining.lags import lag_advice
from igf.reading.frames import is_frame
from igf.returns.cleaning import ENOUGH, LEAST_OBSERVATIONS, has_enough
from igf.risk.covariance import check_fits
from igf.risk.factor_form import FactorForm
from igf.risk.memory import HalfLife, check_half_life
from igf.risk.model import RiskModel
from igf.risk.silence import have_ended, silent_and_heavy


class FactorCovariance(EmpiricalCovariance):
    """A positive definite covariance that is continuous in the returns, as a scikit-learn estimator.

    It is in the units of the returns, for one period. docs/covariance.md has the formulas.

    Parameters
    ----------
    options : dict, optional
        For robust-igf, which finds the factors: see `explain`. They do not change `covariance_`.
    store_precision : bool, default True
        Whether to compute `precision_`.
    half_life : float or "auto", optional
        Makes the covariance a forecast, in which a row's weight halves every `half_life` rows. "auto" weighs
        half-lives by how well they forecast within the sample. By default the covariance is that of the whole sample.

    Attributes
    ----------
    covariance_, precision_ : ndarray of shape (n_assets, n_assets)
        The covariance and its inverse.
    location_ : ndarray of shape (n_assets,)
        The mean returns.
    n_global_, n_local_ : int
        The numbers of factors. These and the factor form are computed when one of them is first used.
    half_life_ : float or None
        The half-life that was used.
    loadings_ : DataFrame of shape (n_assets, n_factors)
        L of the factor form LLᵀ + D: each asset's return for one standard deviation of each factor.
    specific_variance_ : Series of shape (n_assets,)
        The diagonal of D. The factor form has the diagonal of `covariance_`.

    Examples
    --------
    >>> import igf
    >>> prices, sectors = igf.example_market()  # synthetic: 3 global factors and 8 sectors
    >>> returns = igf.log_returns(prices)
    >>> model = igf.FactorCovariance(half_life="auto").fit(returns)
    >>> model.covariance_.shape, model.n_global_, model.n_local_
    ((160, 160), 3, 8)
    """

    def __init__(
        self, options: dict[str, Any] | None = None, store_precision: bool = True, half_life: HalfLife = None
    ) -> None:
        self.options = options
        self.store_precision = store_precision
        self.half_life = half_life

    def fit(self, X: Any, y: Any = None) -> "FactorCovariance":
        """Estimate the covariance.

        Parameters
        ----------
        X : array or DataFrame of shape (n_observations, n_assets)
            Returns, which may have gaps (NaN).
        y : None
            Ignored.

        Returns
        -------
        self

        Raises
        ------
        DataError
            With a `half_life`, if an asset's returns have ended. An optimiser would take it for a safe one.
        """
        return self._fit(X, all_trade=False)

    def _fit(self, X: Any, *, all_trade: bool) -> "FactorCovariance":
        for name in ("covariance_", "_model", "_factors", "n_global_", "n_local_", "loadings_", "specific_variance_"):
            self.__dict__.pop(name, None)
        check_options(["robust-igf"], self.options or {})
        check_values(**METHODS["robust-igf"].defaults | (self.options or {}))
        check_half_life(self.half_life)
        X = as_frame(X, "returns") if is_frame(X) else X
        least = {"ensure_min_samples": LEAST_OBSERVATIONS, "ensure_min_features": 2}
        values = validate_data(self, X, dtype=float, ensure_all_finite="allow-nan", **least)
        frame = pd.DataFrame(values, getattr(X, "index", None) if is_frame(X) else None, getattr(X, "columns", None))
        frame = one_period(checked(frame, as_features=True))
        idle = frame.columns
        if len(frame):
            idle = idle[is_constant(frame.to_numpy()) | ~has_enough(frame.to_numpy())]
        if len(idle):
            raise DataError(
                f"Column(s) {some(idle)} never move, or have too few "
                f"returns for a covariance: it takes {ENOUGH}, or half of the rows. Drop them."
            )
        panel = as_panel(frame)
        if self.half_life is not None and not all_trade and (ended := have_ended(panel.values, panel.dates)).any():
            raise DataError(
                f"The returns of {some(panel.assets[ended], 30)} have ended, so there is nothing to forecast for them. "
                "Drop those columns, or the last rows if their prices are only late."
            )
        check_fits(len(panel.assets))
        self._model = RiskModel(panel.values)
        self._half_life = self.half_life
        parts = self._model.covariance(self.half_life)
        covariance = parts.matrix()
        self.half_life_ = parts.half_life
        scores = np.nan_to_num(standardise_seen(panel.values))
        for advice in lag_advice(scores, panel.dates, groups_of(panel.assets, None)):
            warn(FitWarning, advice)
        if heavy := silent_and_heavy(panel.values, covariance):
            named = some(f"{panel.assets[asset]} ({weight:.0%})" for asset, weight in heavy.items())
            message = (
                f"{named} did not move in the last row, and would get that much of a minimum-variance portfolio. "
                "Leave out any that has stopped trading."
            )
            warn(CleaningWarning, message)

        self._returns = pd.DataFrame(panel.values, columns=frame.columns)
        self._options = dict(self.options or {})
        self.location_ = np.nanmean(panel.values, axis=0)
        self.precision_ = np.linalg.inv(covariance) if self.store_precision else None
        self.covariance_ = covariance
        return self

    @cached_property
    def n_global_(self) -> int:
        return self._factors[0]

    @cached_property
    def n_local_(self) -> int:
        return self.loadings_.shape[1] - self.n_global_

    @cached_property
    def loadings_(self) -> pd.DataFrame:
        return self._factors[1]

    @cached_property
    def specific_variance_(self) -> pd.Series:
        return self._factors[2]

    @cached_property
    def _factors(self) -> tuple[int, pd.DataFrame, pd.Series]:
        """The covariance needs no count, so the factors are found only when they are first asked for."""
        check_is_fitted(self)
        returns = self._returns.to_numpy()
        assets = self._returns.columns
        count, scores = count_as_is(returns, "robust-igf", self._options)
        warn_of_doubts(count)
        portfolios = describe(returns, scores, count, self._model.covariance()).portfolios
        form = FactorForm(self._model.covariance(self._half_life), portfolios)
        names = factor_names(count.n_factors, portfolios.shape[1])
        specific = pd.Series(form.specific(np.diag(self.covariance_)), assets)
        return count.n_factors, pd.DataFrame(form.loadings, assets, names), specific

    @cached_property
    def _model(self) -> RiskModel:
        """`fit` sets it. It is large, so a pickle leaves it to be fitted again."""
        return RiskModel(self._returns.to_numpy())

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in super().__getstate__().items() if name != "_model"}

    def mahalanobis(self, X: Any) -> Array:
        """Each row's squared distance from `location_`, over the assets that it has. An empty row has NaN."""
        return self._by_row(X)[0]

    def score(self, X_test: Any, y: Any = None) -> float:
        """The mean normal log likelihood of a row, over the assets that it has."""
        distances, constants = self._by_row(X_test)
        return float(-np.nanmean(distances + constants) / 2)

    def _by_row(self, X: Any) -> Array:
        check_is_fitted(self)
        X = as_frame(X, "returns", in_order=False) if is_frame(X) else X
        centred = validate_data(self, X, dtype=float, ensure_all_finite="allow-nan", reset=False) - self.location_
        found = np.full((2, len(centred)), np.nan)
        for rows, seen in rows_alike(~np.isnan(centred)):
            if seen.any():
                root = np.linalg.cholesky(self.covariance_[np.ix_(seen, seen)])
                white = solve_triangular(root, centred[np.ix_(rows, seen)].T, lower=True)
                found[0, rows] = np.square(white).sum(axis=0)
                found[1, rows] = np.log(2 * np.pi * np.square(np.diag(root))).sum()
        return found

    def __sklearn_is_fitted__(self) -> bool:
        """A failed `fit` may leave `n_features_in_` behind."""
        return hasattr(self, "covariance_")

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        return tags
