"""The one engine of both backtests: form each covariance's minimum-variance portfolio, and hold it for one period."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np
import pandas as pd

from igf.core.linalg import Array
from igf.output.text import label
from igf.returns.windows import moving

DAYS_IN_A_YEAR = 252
COLUMNS = ["length", "window_end", "covariance", "predicted", "mean", "mean_square", "qlike", "turnover", "asset_qlike"]
#: From a window of simple returns and the row at which it ends, to covariances by name.
Estimators = Callable[[Array, int], dict[str, Array]]


def walk_forward(
    log_returns: pd.DataFrame, estimators: Estimators, ends: Iterable[int], length: int, n_held: int
) -> pd.DataFrame:
    """A row for each window and covariance: the daily variance that it predicted, and the moments that followed."""
    returns = np.expm1(log_returns.to_numpy())
    rows = []
    held = dict[str, Array]()
    for end in ends:
        assets = moving(returns[end - length : end])
        found = estimators(returns[end - length : end, assets], end)
        for outcome in hold(found, assets, returns[end : end + n_held], held):
            rows.append((length, label(log_returns.index[end - 1]), *outcome))
    return pd.DataFrame(rows, columns=COLUMNS)


def hold(covariances: dict[str, Array], assets: Array, future: Array, held: dict[str, Array]) -> Iterator[tuple]:
    """The `COLUMNS` from the third on. `assets` marks those of `future` that are covered. `held` is brought up to date.

    QLIKE is that of the equal-weight portfolio, and then the mean of the single assets' that moved. Turnover is the sum
    of the weights' changes from the period before.
    """
    squares = np.square(future[:, assets]).mean(axis=0)
    average_square = np.square(future[:, assets].mean(axis=1)).mean()
    for name, covariance in covariances.items():
        own = np.linalg.solve(covariance, np.ones(len(covariance)))
        weights = np.zeros(len(assets))
        weights[assets] = own = own / own.sum()
        returns = future @ weights
        turnover = np.abs(weights - held.get(name, np.nan)).sum()
        held[name] = weights
        qlike = _qlike(average_square / covariance.mean())
        asset_qlike = _qlike((squares / np.diag(covariance))[squares > 0])
        yield name, own @ covariance @ own, returns.mean(), np.square(returns).mean(), qlike, turnover, asset_qlike


def realised_over_predicted(holdings: pd.DataFrame) -> pd.Series:
    """Each period's root mean square return over the volatility that was predicted."""
    return (holdings["mean_square"] / holdings["predicted"]) ** 0.5


def _qlike(ratios: Array) -> float:
    """r − log r − 1, for realised over predicted variances r."""
    return float(np.mean(ratios - np.log(ratios) - 1))
