"""The covariance of `explain`, as a scikit-learn estimator."""

import warnings
from typing import Any

import numpy as np
from sklearn.covariance import EmpiricalCovariance
from sklearn.utils import Tags
from sklearn.utils.validation import validate_data

from igf.api.panel import LEAST_OBSERVATIONS, as_panel, is_constant
from igf.cleaning import ENOUGH, has_enough
from igf.covariance import factor_covariance
from igf.errors import CleaningWarning, DataError, some
from igf.estimators.decomposition import count_as_is
from igf.estimators.registry import check_options


class FactorCovariance(EmpiricalCovariance):
    """A positive definite covariance, in the units of the returns, from their global and local factors.

    The returns may have gaps (NaN). `options` is a dict for robust-igf. After `fit`: `covariance_`, `precision_`,
    `location_`, `n_global_` and `n_local_`.
    """

    def __init__(self, options: dict[str, Any] | None = None, store_precision: bool = True) -> None:
        self.options = options
        self.store_precision = store_precision

    def fit(self, X: Any, y: Any = None) -> "FactorCovariance":
        options = self.options or {}
        check_options(["robust-igf"], options)
        least = {"ensure_min_samples": LEAST_OBSERVATIONS, "ensure_min_features": 2}
        values = validate_data(self, X, dtype=float, ensure_all_finite="allow-nan", **least)
        names = getattr(self, "feature_names_in_", np.arange(values.shape[1]))
        moves, values = ~is_constant(values), values[~np.isnan(values).all(axis=1)]
        if (short := moves & ~has_enough(values)).any():
            raise DataError(
                f"Column(s) {some(names[short])} have too few returns for a covariance: it takes {ENOUGH}, or half "
                "of the rows. Drop them."
            )
        returns = values[:, moves]
        returns = as_panel(returns[~np.isnan(returns).all(axis=1)], refuse_prices=False, gaps=True).values
        count, scores = count_as_is(returns, "robust-igf", options)
        assert count.factors
        among_moving = factor_covariance(returns, scores, count.fit)

        covariance = np.eye(len(moves)) * 1e-8 * np.diag(among_moving).min()
        covariance[np.ix_(moves, moves)] = among_moving
        if not moves.all():
            message = f"Column(s) {some(names[~moves])} never move, so they get next to no variance."
            warnings.warn(message, CleaningWarning, stacklevel=2)
        self.location_ = np.nanmean(values, axis=0)
        self.n_global_, self.n_local_ = count.n_factors, len(count.factors.members)
        self.covariance_ = covariance
        self.precision_ = np.linalg.inv(covariance) if self.store_precision else None
        return self

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        return tags
