"""Forecasts made month by month, each from the days before it."""

import warnings
from importlib.util import find_spec

import numpy as np
import pandas as pd
from sklearn.covariance import ledoit_wolf

from igf.cleaning import label
from igf.estimators.decomposition import count_as_is
from igf.linalg import Array
from igf.replication.experiments.streams import stream
from igf.risk.model import factor_covariance
from igf.studies.risk.holding import COLUMNS, hold
from igf.windows import moving

LENGTH, HELD, MOST_ASSETS, MOST_PERIODS = 500, 21, 200, 100
WHOLE, AUTO, SKFOLIO = "igf", "igf, half-life auto", "skfolio"


def forecasts(log_returns: pd.DataFrame, seed: int) -> pd.DataFrame:
    """A row for each of the last periods and each covariance. A short history gives a third of itself to a window."""
    chosen = np.sort(stream(seed, "forecast").permutation(log_returns.shape[1])[:MOST_ASSETS])
    returns, length = np.expm1(log_returns.to_numpy()[:, chosen]), min(LENGTH, len(log_returns) // 3)
    rows, held = [], dict[str, Array]()
    for end in range(length, len(returns) - HELD + 1, HELD)[-MOST_PERIODS:] if length >= 2 * HELD else ():
        assets = moving(returns[end - length : end])
        found = covariances(returns[end - length : end, assets])
        for outcome in hold(found, assets, returns[end : end + HELD], held):
            rows.append((length, label(log_returns.index[end - 1]), *outcome))
    return pd.DataFrame(rows, columns=COLUMNS)


def covariances(past: Array) -> dict[str, Array]:
    count, scores = count_as_is(past, "robust-igf", {})
    found = {
        WHOLE: factor_covariance(past, scores, count.fit)[0],
        AUTO: factor_covariance(past, scores, count.fit, "auto")[0],
        "Ledoit-Wolf": ledoit_wolf(past)[0],
    }
    if find_spec("skfolio"):
        from skfolio.moments import RegimeAdjustedEWCovariance

        # Of five settings, these gave it the lowest volatility on the markets that ours was designed on.
        rival = RegimeAdjustedEWCovariance(half_life=40, corr_half_life=250, min_observations=HELD)
        with warnings.catch_warnings(action="ignore"):
            found[SKFOLIO] = rival.fit(past).covariance_
    return found
