"""Forecasts made month by month, each from the days before it."""

import warnings
from importlib.util import find_spec

import numpy as np
import pandas as pd
from sklearn.covariance import ledoit_wolf

from igf.replication.experiments.streams import stream
from igf.risk.model import RiskModel
from igf.spectral.linalg import Array
from igf.studies.forecast.dcc import dcc_nl
from igf.studies.risk.holding import walk_forward

#: The longer window is about that of DCC-NL's authors.
LENGTH, LONGER, HELD, MOST_PERIODS = 750, 1250, 21, 75
#: Every market is tried with at most a few of its assets. One with twice as many is also tried whole, up to the most.
FEW_ASSETS, MOST_ASSETS = 150, 600
WHOLE, AUTO, SKFOLIO = "igf", "igf, half-life auto", "skfolio"
DCC_FITTED, DCC_USUAL = "DCC-NL", "DCC-NL, usual parameters"


def forecasts(log_returns: pd.DataFrame, seed: int) -> pd.DataFrame:
    """A row for each of the last periods and each covariance. A short history gives a third of itself to a window."""
    order, length = stream(seed, "forecast").permutation(log_returns.shape[1]), min(LENGTH, len(log_returns) // 3)
    runs = [(FEW_ASSETS, length)] + [(FEW_ASSETS, LONGER)] * (len(log_returns) >= 2 * LONGER)
    runs += [(MOST_ASSETS, length)] * (len(order) >= 2 * FEW_ASSETS)
    tables = [_forecasts(log_returns.iloc[:, np.sort(order[:n_assets])], n_days) for n_assets, n_days in runs]
    return pd.concat(tables, ignore_index=True)


def _forecasts(returns: pd.DataFrame, length: int) -> pd.DataFrame:
    ends = range(length, len(returns) - HELD + 1, HELD)[-MOST_PERIODS:] if length >= 2 * HELD else ()
    return walk_forward(returns, lambda past, _: covariances(past), ends, length, HELD).assign(
        n_assets=returns.shape[1]
    )


def covariances(past: Array) -> dict[str, Array]:
    model = RiskModel(past)
    found = {
        WHOLE: model.covariance().matrix(),
        AUTO: model.covariance("auto").matrix(),
        DCC_FITTED: dcc_nl(past, HELD),
        DCC_USUAL: dcc_nl(past, HELD, fitted=False),
        "Ledoit-Wolf": ledoit_wolf(past)[0],
    }
    if find_spec("skfolio"):
        from skfolio.moments import RegimeAdjustedEWCovariance

        # With many assets its correlations need a far longer half-life than its volatilities.
        rival = RegimeAdjustedEWCovariance(half_life=40, corr_half_life=250, min_observations=HELD)
        with warnings.catch_warnings(action="ignore"):
            found[SKFOLIO] = rival.fit(past).covariance_
    return found
