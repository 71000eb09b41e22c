"""What the forecasts show."""

import numpy as np
import pandas as pd

from igf.spectral.linalg import Array
from igf.studies.forecast.backtest import AUTO, DCC_FITTED, DCC_USUAL, HELD, SKFOLIO, WHOLE
from igf.studies.risk.holding import DAYS_IN_A_YEAR, realised_over_predicted
from igf.studies.study import NEEDS_PRICES, Study

_RESAMPLES = 2000


def forecast_study(markets: list[tuple[str, pd.DataFrame]]) -> Study:
    tables = [
        _table(rows, name)
        for name, holdings in markets
        if len(holdings)
        for _, rows in holdings.groupby(["n_assets", "length"])
    ]
    if not tables:
        return Study(pd.DataFrame(), [], [f"This study {NEEDS_PRICES}."])
    table = pd.concat(tables)
    skipped = ["For skfolio's estimator beside ours, install skfolio."] * (SKFOLIO not in set(table["covariance"]))
    findings = [_finding(rows.set_index("covariance")) for rows in tables]
    return Study(table, findings, skipped, f"Real returns; each forecast is for the next {HELD} days")


def _table(holdings: pd.DataFrame, market: str) -> pd.DataFrame:
    groups = holdings.assign(surprise=realised_over_predicted(holdings)).groupby("covariance", sort=False)
    table = groups.agg(
        length=("length", "first"),
        periods=("length", "size"),
        qlike=("qlike", "mean"),
        volatility=("mean_square", lambda squares: np.sqrt(DAYS_IN_A_YEAR * squares.mean())),
        realised_over_predicted=("surprise", "median"),
        turnover=("turnover", "mean"),
    )
    for name in ("qlike", "volatility"):
        table[f"{name}_over_whole"] = table[name] / table.loc[WHOLE, name]
    table["asset_qlike"] = groups["asset_qlike"].mean()
    for name, column, power in (("volatility", "mean_square", 1 / 2), ("asset_qlike", "asset_qlike", 1)):
        rival = table.loc[[DCC_FITTED, DCC_USUAL], name].idxmin()
        table[f"{name}_over_dcc"] = table[name] / table.loc[rival, name]
        by_period = holdings.pivot(index="window_end", columns="covariance", values=column)[table.index]
        table[[f"{name}_over_dcc_low", f"{name}_over_dcc_high"]] = _interval(by_period, rival) ** power
    table = table.reset_index()
    table.insert(0, "market", market)
    return table.assign(n_assets=holdings["n_assets"].iloc[0])


def _interval(by_period: pd.DataFrame, rival: str) -> Array:
    """For each column's mean over the `rival`'s: 95%, by resampling whole periods."""
    draws = np.random.default_rng(0).integers(len(by_period), size=(_RESAMPLES, len(by_period)))
    means = by_period.to_numpy(float)[draws].mean(axis=1)
    return np.quantile(means / means[:, [by_period.columns.get_loc(rival)]], [0.025, 0.975], axis=0).T


def _finding(rows: pd.DataFrame) -> str:
    """Each measure is set against the better of the two DCC-NL in that market."""
    ours, rival = rows.loc[AUTO], rows.loc[rows.loc[[DCC_FITTED, DCC_USUAL], "volatility"].idxmin()]
    return (
        f"{ours['market']}, {ours['n_assets']} assets by {ours['length']} days: against the better DCC-NL, our "
        f"forecast's minimum-variance volatility is {_lead(ours, 'volatility')}, and single assets' QLIKE "
        f"{_lead(ours, 'asset_qlike')}. "
        f"It realises {ours['realised_over_predicted']:.2f} times its predicted risk, with a turnover of "
        f"{ours['turnover']:.2f}; {rival.name} has {rival['realised_over_predicted']:.2f} and {rival['turnover']:.2f}."
    )


def _lead(ours: pd.Series, name: str) -> str:
    change, low, high = (ours[f"{name}_over_dcc{end}"] - 1 for end in ("", "_low", "_high"))
    return (
        f"{'lower' if high < 0 else 'higher' if low > 0 else 'level'} ({change:+.1%}, from {low:+.1%} to {high:+.1%})"
    )
