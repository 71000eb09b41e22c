"""A scikit-learn transformer that chooses its own number of components."""

import warnings
from typing import Any

import numpy as np
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from igf.api.counting import warn_capped
from igf.api.panel import LEAST_OBSERVATIONS, as_panel, warn_if_small
from igf.api.result import explained_count
from igf.errors import IgfWarning
from igf.estimators.checks import check_whole
from igf.estimators.registry import check_options
from igf.linalg import Array
from igf.spectrum import principal_components, standardise


class FactorTransformer(ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator):
    """Standardise the returns and project them on the components that `method` accepts.

    `options` is a dict for the method. If it accepts fewer than `min_components`, the leading
    `min_components` are used instead, with a warning, since later steps cannot work on no columns.
    After `fit`: `result_` (a `FactorCount`), `n_components_`, `components_`, `mean_` and `scale_`.
    """

    def __init__(self, method: str = "igf", options: dict[str, Any] | None = None, min_components: int = 1) -> None:
        self.method = method
        self.options = options
        self.min_components = min_components

    def fit(self, X: Any, y: Any = None) -> "FactorTransformer":
        options = self.options or {}
        check_options([self.method], options)
        check_whole("min_components", self.min_components, 0)
        values = validate_data(self, X, dtype=float, ensure_min_samples=LEAST_OBSERVATIONS, ensure_min_features=2)
        # Features need not be a time series, so data that look like prices only draw a warning.
        panel = as_panel(X if hasattr(X, "iloc") else values, refuse_prices=False)
        self.result_ = explained_count(panel, self.method, options)
        warn_if_small(*values.shape)
        if self.result_.reached_k_max:
            warn_capped(self.method, self.result_.options["k_max"])

        self.mean_, self.scale_ = values.mean(axis=0), values.std(axis=0)
        self.components_ = self.result_.loadings.to_numpy().T
        if self.result_.n_factors < self.min_components:
            message = (
                f"{self.method} finds {self.result_.n_factors} factors; keeping {self.min_components} component(s)."
            )
            warnings.warn(message, IgfWarning, stacklevel=2)
            self.components_ = principal_components(standardise(values), self.min_components)[1].T
        self.n_components_ = self._n_features_out = len(self.components_)
        return self

    def transform(self, X: Any) -> Array:
        check_is_fitted(self)
        return (validate_data(self, X, dtype=float, reset=False) - self.mean_) / self.scale_ @ self.components_.T

    def inverse_transform(self, X: Any) -> Array:
        """The part of the returns that the factors explain."""
        check_is_fitted(self)
        return np.asarray(X) @ np.linalg.pinv(self.components_.T) * self.scale_ + self.mean_
