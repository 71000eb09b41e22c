"""What the forecasts show."""

import numpy as np
import pandas as pd

from igf.studies.forecast.backtest import AUTO, HELD, SKFOLIO, WHOLE
from igf.studies.risk.holding import DAYS_IN_A_YEAR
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
    groups = holdings.assign(surprise=np.sqrt(holdings["mean_square"] / holdings["predicted"])).groupby(
        "covariance", sort=False
    )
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
    table = table.reset_index()
    table.insert(0, "market", market)
    return table


def _finding(table: pd.DataFrame, where: str) -> str:
    means = table.groupby("covariance").mean(numeric_only=True)

    def figures(name: str) -> str:
        qlike, volatility, surprise = means.loc[
            name, ["qlike_over_whole", "volatility_over_whole", "realised_over_predicted"]
        ]
        return (
            f"QLIKE by {qlike - 1:+.0%} and the volatility by {volatility - 1:+.1%}, and realises {surprise:.2f} times"
        )

    rival = f" skfolio's changes {figures(SKFOLIO)} it." if SKFOLIO in means.index else ""
    whole = means.loc[WHOLE, "realised_over_predicted"]
    ours = f"our forecast changes {figures(AUTO)} its predicted risk, against {whole:.2f} with no half-life."
    return f"{where}: {ours}{rival}"
