"""Holding each covariance's minimum-variance portfolio for one period."""

from collections.abc import Iterator

import numpy as np

from igf.linalg import Array

DAYS_IN_A_YEAR = 252
COLUMNS = ["length", "window_end", "covariance", "predicted", "mean", "mean_square", "qlike", "turnover"]


def hold(covariances: dict[str, Array], assets: Array, future: Array, held: dict[str, Array]) -> Iterator[tuple]:
    """The `COLUMNS` from the third on. `assets` marks those of `future` that are covered. `held` is brought up to date.

    QLIKE is r − log r − 1, r being the equal-weight portfolio's realised over predicted variance. Turnover is the sum
    of the weights' changes from the period before.
    """
    for name, covariance in covariances.items():
        own, weights = np.linalg.solve(covariance, np.ones(len(covariance))), np.zeros(len(assets))
        weights[assets] = own = own / own.sum()
        returns, ratio = future @ weights, np.square(future[:, assets].mean(axis=1)).mean() / covariance.mean()
        turnover = np.abs(weights - held.get(name, np.nan)).sum()
        held[name] = weights
        yield (
            name,
            own @ covariance @ own,
            returns.mean(),
            np.square(returns).mean(),
            ratio - np.log(ratio) - 1,
            turnover,
        )
