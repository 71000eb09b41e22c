"""What the backtests show."""

from functools import partial

import numpy as np
import pandas as pd
from scipy.stats import bootstrap

from igf.replication.experiments.streams import stream
from igf.spectral.linalg import Array
from igf.studies.risk.backtest import FIRST_ROW, HELD, OUR_FORM, OURS, YARDSTICK
from igf.studies.risk.holding import DAYS_IN_A_YEAR, realised_over_predicted
from igf.studies.study import NEEDS_SECOND_MARKET, Study

_RESAMPLES = 2000


def risk_study(markets: list[tuple[str, list[pd.DataFrame]]], seed: int) -> Study:
    """Each market's name, and its backtest for each length of window. The first is the run's own."""
    tables = [
        _table(holdings, name, stream(seed, "risk: resampling"))
        for name, backtests in markets
        for holdings in backtests
        if len(holdings)
    ]
    needs = f"raw prices, with {FIRST_ROW + HELD} returns beyond a window"
    first, *others = (any(map(len, backtests)) for _, backtests in markets)
    skipped = [f"The first market needs {needs}; use prices=snapshot or prices=PATH."] * (not first)
    skipped += [f"{NEEDS_SECOND_MARKET} It needs {needs}."] * (not any(others))
    skipped += [f"{name} needs {needs}." for (name, _), ran in zip(markets[2:], others[1:], strict=True) if not ran]
    data = f"Real returns; each portfolio is held for {HELD} days"
    return Study(pd.concat(tables) if tables else pd.DataFrame(), list(map(_finding, tables)), skipped, data)


def _table(holdings: pd.DataFrame, market: str, rng: np.random.Generator) -> pd.DataFrame:
    """A row for each covariance that exists in every window. The intervals resample whole holding periods."""
    order = holdings["covariance"].unique()
    means, squares = (
        holdings.pivot(index="window_end", columns="covariance", values=name)[order].dropna(axis=1)
        for name in ("mean", "mean_square")
    )

    def volatility(periods: Array) -> Array:
        return np.sqrt(squares.to_numpy()[periods].mean(axis=-2) - means.to_numpy()[periods].mean(axis=-2) ** 2)

    def ratios(periods: Array, other: int, axis: int) -> Array:
        resampled = volatility(periods).T
        return resampled / resampled[other]

    periods = np.arange(len(means))
    whole = pd.Series(volatility(periods), means.columns)
    table = {"market": market, "length": holdings["length"].iloc[0], "windows": len(means)}
    table["volatility"] = whole * np.sqrt(DAYS_IN_A_YEAR)
    for name, other in (("ledoit_wolf", YARDSTICK), ("ours", OURS)):
        low = high = whole / whole[other]
        if len(periods) > 1:
            statistic = partial(ratios, other=means.columns.get_loc(other))
            low, high = bootstrap(
                (periods,), statistic, n_resamples=_RESAMPLES, method="percentile", rng=rng
            ).confidence_interval
        table |= {f"over_{name}": whole / whole[other], f"over_{name}_low": low, f"over_{name}_high": high}
    surprises = realised_over_predicted(holdings).groupby(holdings["covariance"])
    for name, quantile in (("", 0.5), ("_q1", 0.25), ("_q3", 0.75)):
        table[f"realised_over_predicted{name}"] = surprises.quantile(quantile)[means.columns]
    table["share_of_periods_beating_ours"] = (squares - means**2).lt((squares - means**2)[OURS], axis=0).mean()
    table |= dict(
        holdings.groupby("covariance")[["qlike", "turnover", "asset_qlike"]].mean().loc[means.columns].items()
    )
    return pd.DataFrame(table).reset_index()


def _finding(table: pd.DataFrame) -> str:
    rows = table.set_index("covariance").drop(OUR_FORM)  # it is ours too, and no rival
    ours, rivals = rows.loc[OURS], rows.drop(OURS)
    best = rivals.loc[rivals["volatility"].idxmin()]
    wins = best["share_of_periods_beating_ours"]
    is_clear = not best["over_ours_low"] <= 1 <= best["over_ours_high"]
    truest = rows.loc[np.abs(np.log(rows["realised_over_predicted"])).idxmin()]
    truer = f"; {truest.name} predicts better, at {truest['realised_over_predicted']:.2f}" * (truest.name != OURS)
    change = ", ".join(f"{ours[f'over_ledoit_wolf{end}'] - 1:+.1%}" for end in ("_low", "_high")).replace(", ", " to ")
    return (
        f"{ours['market']}, {ours['length']} days, {ours['windows']} periods: ours has a volatility of "
        f"{ours['volatility']:.2%}, which is {ours['over_ledoit_wolf'] - 1:+.1%} on Ledoit-Wolf's ({change}). The best "
        f"of the others ({best.name}) has {best['volatility']:.2%} and wins {wins:.0%} "
        f"of the periods; that gap is {'beyond' if is_clear else 'within'} chance. Our realised volatility is "
        f"{ours['realised_over_predicted']:.2f} times the predicted in the median period{truer}."
    )
