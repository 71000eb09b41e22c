"""A scikit-learn transformer that chooses its own number of components."""

from typing import Any

import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted, validate_data

from igf.api.cautions import warn_if_small, warn_of_doubts
from igf.api.panel import as_panel, checked, is_constant
from igf.api.result import explained_count
from igf.api.rules import panel_for
from igf.core.linalg import Array
from igf.core.spectrum import principal_components
from igf.errors import IgfWarning, warn
from igf.estimators.options import check_whole
from igf.estimators.registry import METHODS, check_options
from igf.returns.cleaning import LEAST_OBSERVATIONS, has_enough


class FactorTransformer(ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator):
    """A scikit-learn transformer that projects standardised returns on the components that a method accepts.

    A constant column gets no weight, and nor does one that the method leaves out for its gaps. In `transform`, a gap
    takes what robust-igf's fit expects, or with another method the asset's mean.

    Parameters
    ----------
    method : str, default "robust-igf"
        As in `count_factors`.
    options : dict, optional
        For the method.
    min_components : int, default 1
        If the method accepts fewer, this many leading components are kept, with a warning.

    Attributes
    ----------
    result_ : FactorCount
    n_components_ : int
    components_ : ndarray of shape (n_components, n_assets)
    mean_, scale_ : ndarray of shape (n_assets,)
        Each asset's mean and standard deviation.

    Examples
    --------
    >>> import igf
    >>> prices, sectors = igf.example_market()  # synthetic: 3 global factors and 8 sectors
    >>> returns = igf.log_returns(prices)
    >>> igf.FactorTransformer().fit_transform(returns).shape
    (999, 3)
    """

    def __init__(
        self, method: str = "robust-igf", options: dict[str, Any] | None = None, min_components: int = 1
    ) -> None:
        self.method = method
        self.options = options
        self.min_components = min_components

    def fit(self, X: Any, y: Any = None) -> "FactorTransformer":
        """Count the factors and find their components.

        Parameters
        ----------
        X : array or DataFrame of shape (n_observations, n_assets)
            Returns.
        y : None
            Ignored.

        Returns
        -------
        self
        """
        options = self.options or {}
        check_options([self.method], options)
        check_whole("min_components", self.min_components, 0)
        self.__dict__.pop("components_", None)
        values = self._checked(X, ensure_min_samples=LEAST_OBSERVATIONS, ensure_min_features=2)
        # A column can be constant in one fold, or all but missing. As in PCA, it then has no weight.
        moves = ~is_constant(values) & has_enough(values)
        moving = X.loc[:, moves] if hasattr(X, "iloc") else values[:, moves]
        frame = checked(moving, as_features=True)
        if not self._takes_gaps and frame.isna().any(axis=None):
            panel = panel_for(self.method, frame)
            moves[moves] = frame.columns.isin(panel.assets)
        else:
            panel = as_panel(frame.dropna(how="all"))
        result = explained_count(panel, self.method, options)
        warn_if_small(result.n_observations, result.n_assets, self.method)
        warn_of_doubts(result)

        frame = pd.DataFrame(values)
        self.mean_ = frame.mean().fillna(0).to_numpy()
        self.scale_ = np.where(moves, frame.std(ddof=0), 1)
        vectors = result.loadings.to_numpy()
        if result.n_factors < self.min_components:
            message = f"{self.method} finds {result.n_factors} factors; keeping {self.min_components} component(s)."
            warn(IgfWarning, message)
            vectors = principal_components(np.nan_to_num(self._scores(panel.values, moves)), self.min_components)[1]
        self.result_ = result
        self._moves = moves
        self.components_ = np.zeros((vectors.shape[1], len(moves)))
        self.components_[:, moves] = vectors.T
        self.n_components_ = self._n_features_out = len(self.components_)
        return self

    def __sklearn_is_fitted__(self) -> bool:
        """A failed `fit` may leave `n_features_in_` behind."""
        return hasattr(self, "components_")

    def transform(self, X: Any) -> Array:
        """The factors' returns in `X`, of shape (n_observations, n_components)."""
        check_is_fitted(self)
        scores = self._scores(self._checked(X, reset=False))
        if self._takes_gaps and np.isnan(scores).any():
            scores[:, self._moves] = self.result_.fit.expected(scores[:, self._moves])
        return np.nan_to_num(scores) @ self.components_.T

    @property
    def _takes_gaps(self) -> bool:
        return self.method in METHODS and METHODS[self.method].takes_gaps

    def _checked(self, X: Any, **checks: Any) -> Array:
        return validate_data(self, X, dtype=float, ensure_all_finite="allow-nan", **checks)

    def _scores(self, values: Array, columns: Array | slice = slice(None)) -> Array:
        return (values - self.mean_[columns]) / self.scale_[columns]

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        return tags

    def inverse_transform(self, X: Any) -> Array:
        """The part of the returns that the factors explain."""
        check_is_fitted(self)
        return np.asarray(X) @ np.linalg.pinv(self.components_.T) * self.scale_ + self.mean_
