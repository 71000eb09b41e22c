"""The covariance as skfolio expects it."""

import warnings
from typing import Any

import numpy as np
import pandas as pd
from sklearn.utils.validation import validate_data

from igf.api.covariance import FactorCovariance
from igf.api.panel import without_halts
from igf.cleaning import has_enough
from igf.errors import CleaningWarning, DataError
from igf.risk.forecast import HalfLife

try:
    from skfolio.moments import BaseCovariance
except ImportError as error:
    raise ImportError("igf.SkfolioCovariance needs skfolio. Install it with: pip install skfolio") from error

#: An asset that has not moved for this many of the last rows is not trading.
_SILENT = 5


class SkfolioCovariance(BaseCovariance):
    """`FactorCovariance` for skfolio's priors, whose arguments it shares.

    An asset that is not trading gets a row and a column of NaN, and so no weight: one that is not listed yet, has too
    short a history, or has been missing or unchanged for the last five rows. After `fit`, `model_` is the
    `FactorCovariance` of the others.
    """

    def __init__(self, options: dict[str, Any] | None = None, half_life: HalfLife = None) -> None:
        super().__init__(nearest=False)
        self.options = options
        self.half_life = half_life

    def fit(self, X: Any, y: Any = None, **fit_params: Any) -> "SkfolioCovariance":
        values = validate_data(self, X, dtype=float, ensure_all_finite="allow-nan")
        with warnings.catch_warnings(action="ignore", category=CleaningWarning):  # skfolio fills prices forward
            frame = without_halts(pd.DataFrame(values, columns=getattr(X, "columns", None)))
        trades = has_enough(frame.to_numpy()) & np.nan_to_num(values[-_SILENT:]).any(axis=0)
        if trades.sum() < 2:
            raise DataError("Fewer than two assets trade, with enough returns. Use a longer or a later window.")
        self.model_ = FactorCovariance(self.options, False, self.half_life).fit(frame.loc[:, trades])
        covariance, self.location_ = np.full((len(trades), len(trades)), np.nan), np.full(len(trades), np.nan)
        covariance[np.ix_(trades, trades)], self.location_[trades] = self.model_.covariance_, self.model_.location_
        self._set_covariance(covariance)
        return self
