"""Risk out of sample

Each covariance is estimated from a window of returns, and its unconstrained minimum-variance portfolio is held for the
next 120 days. Above: the volatility that followed, against that of Ledoit and Wolf's linear shrinkage, with a 95%
interval from resampling the holding periods. Below: realised over predicted volatility, where 1 is right.
The figure has the first four cases, and the table all, with QLIKE and turnover.
"""

from contextlib import suppress
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy.stats import bootstrap
from sklearn.covariance import ledoit_wolf

from igf.core.laws import marchenko_pastur
from igf.core.linalg import Array
from igf.errors import DataError
from igf.estimators.decomposition import Decomposition
from igf.estimators.registry import METHODS
from igf.output import style
from igf.paper.common.replications import stream
from igf.risk.factor_form import FactorForm
from igf.risk.model import RiskModel
from igf.studies.holding import DAYS_IN_A_YEAR, realised_over_predicted, walk_forward
from igf.studies.rivals import preconditioned, quadratic_inverse, unit_diagonal
from igf.studies.study import NEEDS_SECOND_MARKET, Study

#: The row at which the first window starts, and the days for which a portfolio is held.
FIRST_ROW, HELD = 300, 120
OURS = "igf.FactorCovariance"
OUR_FORM = "igf's factor form"
YARDSTICK = "Ledoit-Wolf"
_RESAMPLES = 2000


def backtest(log_returns: pd.DataFrame, length: int, seed: int) -> pd.DataFrame:
    ends = range(FIRST_ROW + length, len(log_returns) - HELD + 1, HELD)
    return walk_forward(
        log_returns, lambda past, end: covariances(past, stream(seed, "risk", length, end)), ends, length, HELD
    )


def covariances(past: Array, rng: np.random.Generator) -> dict[str, Array]:
    n_days, n_assets = past.shape
    sample = np.cov(past.T)
    decomposition = Decomposition(past)
    counts = {}
    for name, method in METHODS.items():
        with suppress(DataError):  # a user's panel may be too small for it
            counts[name] = decomposition.count(name, {"rng": rng} if "rng" in method.defaults else {})
    ours = counts["robust-igf"]
    assert ours.factors
    whole = RiskModel(past).covariance()
    form = FactorForm(whole, ours.factors.portfolios / past.std(axis=0)[:, None])
    found = {
        OURS: whole.matrix(),
        OUR_FORM: form.loadings @ form.loadings.T + np.diag(form.specific(whole.diagonal())),
        YARDSTICK: ledoit_wolf(past)[0],
        "nonlinear shrinkage": quadratic_inverse(sample, n_days - 1),
        "nonlinear shrinkage after one factor": preconditioned(sample, n_days - 1),
    }
    if n_days > n_assets:  # the ridge is for share classes that had one price, which leave no inverse
        found["sample"] = sample + 1e-9 * np.diag(np.diag(sample))

    units = np.sqrt(np.outer(np.diag(sample), np.diag(sample)))
    eigenvalues, vectors = (part[..., ::-1] for part in np.linalg.eigh(sample / units))
    is_noise = eigenvalues <= marchenko_pastur.edges(n_assets / n_days, 1)[1]
    clipped = np.where(is_noise, eigenvalues[is_noise].mean(), eigenvalues)
    found["eigenvalue clipping"] = unit_diagonal((vectors * clipped) @ vectors.T) * units
    sizes = {f"factors: {name}": count.n_factors for name, count in counts.items()}
    sizes["factors: robust-igf, with local"] = ours.n_factors + len(ours.factors.members)
    for name, size in sizes.items():
        common = (vectors[:, :size] * eigenvalues[:size]) @ vectors[:, :size].T
        found[name] = (common + np.diag(np.maximum(1 - np.diag(common), 1e-6))) * units
    return found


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
    skipped = []
    if not first:
        skipped.append(f"The first market needs {needs}; use prices=snapshot or prices=PATH.")
    if not any(others):
        skipped.append(f"{NEEDS_SECOND_MARKET} It needs {needs}.")
    skipped += [f"{name} needs {needs}." for (name, _), ran in zip(markets[2:], others[1:], strict=True) if not ran]
    data = f"Each market's returns; each portfolio is held for {HELD} days"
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
            resampled = bootstrap((periods,), statistic, n_resamples=_RESAMPLES, method="percentile", rng=rng)
            low, high = resampled.confidence_interval
        table |= {f"over_{name}": whole / whole[other], f"over_{name}_low": low, f"over_{name}_high": high}
    surprises = realised_over_predicted(holdings).groupby(holdings["covariance"])
    for name, quantile in (("", 0.5), ("_q1", 0.25), ("_q3", 0.75)):
        table[f"realised_over_predicted{name}"] = surprises.quantile(quantile)[means.columns]
    table["share_of_periods_beating_ours"] = (squares - means**2).lt((squares - means**2)[OURS], axis=0).mean()
    losses = holdings.groupby("covariance")[["qlike", "turnover", "asset_qlike"]].mean()
    return pd.DataFrame(table).join(losses).reset_index()


def _finding(table: pd.DataFrame) -> str:
    rows = table.set_index("covariance").drop(OUR_FORM)  # it is ours too, and no rival
    ours = rows.loc[OURS]
    rivals = rows.drop(OURS)
    best = rivals.loc[rivals["volatility"].idxmin()]
    wins = best["share_of_periods_beating_ours"]
    is_clear = not best["over_ours_low"] <= 1 <= best["over_ours_high"]
    truest = rows.loc[np.abs(np.log(rows["realised_over_predicted"])).idxmin()]
    truer = ""
    if truest.name != OURS:
        truer = f"; {truest.name} predicts better, at {truest['realised_over_predicted']:.2f}"
    change = f"{ours['over_ledoit_wolf_low'] - 1:+.1%} to {ours['over_ledoit_wolf_high'] - 1:+.1%}"
    return (
        f"{ours['market']}, {ours['length']} days, {ours['windows']} periods: ours has a volatility of "
        f"{ours['volatility']:.2%}, which is {ours['over_ledoit_wolf'] - 1:+.1%} on Ledoit-Wolf's ({change}). The best "
        f"of the others ({best.name}) has {best['volatility']:.2%} and wins {wins:.0%} "
        f"of the periods; that gap is {'beyond' if is_clear else 'within'} chance. Our realised volatility is "
        f"{ours['realised_over_predicted']:.2f} times the predicted in the median period{truer}."
    )


def draw(table: pd.DataFrame) -> Figure:
    """Four columns are all that fit. The table has the rest."""
    cases = list(table.groupby(["market", "length"], sort=False))[:4]
    names = table.groupby("covariance")["over_ledoit_wolf"].mean().sort_values().index
    figure, panels = style.new_figure(1.8 + 0.3 * len(names), 2, len(cases), squeeze=False, sharey=True)
    for (upper, lower), ((market, length), rows) in zip(panels.T, cases, strict=True):
        for row in rows.itertuples():
            place = names.get_loc(row.covariance)
            colour = style.RED if row.covariance == OURS else style.BLUE
            changes = 100 * (np.array([row.over_ledoit_wolf, row.over_ledoit_wolf_low, row.over_ledoit_wolf_high]) - 1)
            surprises = [row.realised_over_predicted, row.realised_over_predicted_q1, row.realised_over_predicted_q3]
            for axes, (centre, *ends) in ((upper, changes), (lower, surprises)):
                axes.plot(ends, [place, place], color=colour, linewidth=1)
                axes.plot(centre, place, "o", color=colour, markersize=3.5)
        upper.set_title(f"{market}\n{length} days", parse_math=False, fontsize=9.5)
        for axes, neutral, name in (
            (upper, 0, "Volatility against\nLedoit-Wolf, %"),
            (lower, 1, "Realised / predicted\n(quartiles)"),
        ):
            axes.locator_params(axis="x", nbins=5, steps=[1, 2, 5, 10])
            axes.axvline(neutral, color=style.GREY, linewidth=0.7)
            axes.set_xlabel(name, fontsize=8.5)
            axes.tick_params(labelsize=8)
    panels[0, 0].set_yticks(range(len(names)), names)
    panels[0, 0].invert_yaxis()
    return figure
