"""What the forecasts show."""

import numpy as np
import pandas as pd

from igf.studies.forecast.backtest import AUTO, DCC_FITTED, DCC_USUAL, HELD, SKFOLIO, WHOLE
from igf.studies.risk.holding import DAYS_IN_A_YEAR, realised_over_predicted
from igf.studies.study import NEEDS_PRICES, Study


def forecast_study(markets: list[tuple[str, pd.DataFrame]]) -> Study:
    tables = [_table(holdings, name) for name, holdings in markets if len(holdings)]
    if not tables:
        return Study(pd.DataFrame(), [], [f"This study {NEEDS_PRICES}."])
    table = pd.concat(tables)
    skipped = ["For skfolio's estimator beside ours, install skfolio."] * (SKFOLIO not in set(table["covariance"]))
    findings = [_finding(table, f"On average over the {len(tables)} markets")] * (len(tables) > 1)
    findings += [_finding(rows, rows["market"].iloc[0]) for rows in tables]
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
    for name in ("volatility", "asset_qlike"):
        table[f"{name}_over_dcc"] = table[name] / table.loc[[DCC_FITTED, DCC_USUAL], name].min()
    table = table.reset_index()
    table.insert(0, "market", market)
    return table


def _finding(table: pd.DataFrame, where: str) -> str:
    """Each measure is set against the better of the two DCC-NL in that market."""
    means = table.groupby("covariance").mean(numeric_only=True)
    ours, rival = means.loc[AUTO], means.loc[means.loc[[DCC_FITTED, DCC_USUAL], "volatility_over_dcc"].idxmin()]
    return (
        f"{where}: against the better DCC-NL, our forecast changes the minimum-variance volatility by "
        f"{ours['volatility_over_dcc'] - 1:+.1%} and single assets' QLIKE by {ours['asset_qlike_over_dcc'] - 1:+.0%}. "
        f"It realises {ours['realised_over_predicted']:.2f} times its predicted risk, with a turnover of "
        f"{ours['turnover']:.2f}; {rival.name} has {rival['realised_over_predicted']:.2f} and {rival['turnover']:.2f}."
    )
