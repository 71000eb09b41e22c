"""Forecasts of risk

Each covariance is estimated from the assets and days that its row names, and judged on the next 21 days. Left: the
volatility of its minimum-variance portfolio. Middle: how badly it forecast single assets' variances (QLIKE). Both are
set against the better of two DCC-NL. Right: that portfolio's realised over predicted volatility.
"""

import warnings
from importlib.util import find_spec

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from sklearn.covariance import ledoit_wolf

from igf.core.linalg import Array
from igf.output import style
from igf.paper.common.replications import stream
from igf.risk.model import RiskModel
from igf.studies.holding import DAYS_IN_A_YEAR, realised_over_predicted, walk_forward
from igf.studies.rivals import dcc_nl
from igf.studies.study import NEEDS_PRICES, Study

#: The longer window is about that of DCC-NL's authors.
LENGTH, LONGER, HELD, MOST_PERIODS = 750, 1250, 21, 75
#: Every market is tried with at most a few of its assets. One with twice as many is also tried whole, up to the most.
FEW_ASSETS, MOST_ASSETS = 150, 600
WHOLE = "igf"
AUTO = "igf, half-life auto"
SKFOLIO = "skfolio"
DCC_FITTED = "DCC-NL"
DCC_USUAL = "DCC-NL, usual parameters"
_RESAMPLES = 2000
_MEASURES = {
    "volatility_over_dcc": "Volatility,\nover DCC-NL's",
    "asset_qlike_over_dcc": "QLIKE,\nover DCC-NL's",
    "realised_over_predicted": "Realised over\npredicted risk",
}
_LOOKS = {WHOLE: ("d", style.BLACK), AUTO: ("o", style.RED), SKFOLIO: ("s", style.BLUE)}
_LOOKS |= {DCC_FITTED: ("x", style.ORANGE), DCC_USUAL: ("+", style.GREY)}


def forecasts(log_returns: pd.DataFrame, seed: int) -> pd.DataFrame:
    """A row for each of the last periods and each covariance. A short history gives a third of itself to a window."""
    order = stream(seed, "forecast").permutation(log_returns.shape[1])
    length = min(LENGTH, len(log_returns) // 3)
    runs = [(FEW_ASSETS, length)]
    if len(log_returns) >= 2 * LONGER:
        runs.append((FEW_ASSETS, LONGER))
    if len(order) >= 2 * FEW_ASSETS:
        runs.append((MOST_ASSETS, length))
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
    has_skfolio = SKFOLIO in set(table["covariance"])
    skipped = [] if has_skfolio else ["For skfolio's estimator beside ours, install skfolio."]
    findings = [_finding(rows.set_index("covariance")) for rows in tables]
    return Study(table, findings, skipped, f"Each market's returns; each forecast is for the next {HELD} days")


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
    ours = rows.loc[AUTO]
    rival = rows.loc[rows.loc[[DCC_FITTED, DCC_USUAL], "volatility"].idxmin()]
    return (
        f"{ours['market']}, {ours['n_assets']} assets by {ours['length']} days: against the better DCC-NL, our "
        f"forecast's minimum-variance volatility is {_lead(ours, 'volatility')}, and single assets' QLIKE "
        f"{_lead(ours, 'asset_qlike')}. "
        f"It realises {ours['realised_over_predicted']:.2f} times its predicted risk, with a turnover of "
        f"{ours['turnover']:.2f}; {rival.name} has {rival['realised_over_predicted']:.2f} and {rival['turnover']:.2f}."
    )


def _lead(ours: pd.Series, name: str) -> str:
    change, low, high = (ours[f"{name}_over_dcc{end}"] - 1 for end in ("", "_low", "_high"))
    if high < 0:
        word = "lower"
    elif low > 0:
        word = "higher"
    else:
        word = "level"
    return f"{word} ({change:+.1%}, from {low:+.1%} to {high:+.1%})"


def draw(table: pd.DataFrame) -> Figure:
    sizes = table["n_assets"].map("\n{} assets".format) + table["length"].map(", {} days".format)
    places, markets = pd.factorize(table["market"] + sizes)
    table = table.assign(place=places)
    figure, panels = style.new_figure(1.9 + 0.42 * len(markets), columns=3, sharey=True)
    for axes, (measure, words) in zip(panels, _MEASURES.items(), strict=True):
        axes.axvline(1, color=style.GREY, linewidth=0.7)
        for name, rows in table.groupby("covariance", sort=False):
            marker, colour = _LOOKS.get(name, ("^", style.GREEN))
            axes.plot(rows[measure], rows["place"], marker, color=colour, markersize=5, label=name)
        if f"{measure}_low" in table:
            ours = table[table["covariance"] == AUTO]
            axes.hlines(ours["place"], ours[f"{measure}_low"], ours[f"{measure}_high"], color=style.RED, linewidth=0.8)
        axes.set_xlabel(words)
    panels[0].set_yticks(range(len(markets)), markets, parse_math=False)
    panels[0].set_ylim(len(markets) - 0.5, -0.5)
    return figure
