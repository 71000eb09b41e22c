"""Every estimator under stress

The share of draws in which each method, with its defaults, gives exactly the true number of global factors, with its
mean count in brackets and its time for one panel beside its name.
"""

import math
import time
from collections.abc import Iterable

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from igf.errors import DataError
from igf.estimators.decomposition import Decomposition, count_as_is
from igf.estimators.registry import METHODS
from igf.output import style
from igf.paper.common.replications import stream
from igf.studies.scenarios.catalogue import CHANGING, RANDOM, SCENARIOS, SIZE, Scenario
from igf.studies.scenarios.real import Window
from igf.studies.study import NEEDS_PRICES, Study

COLUMNS = ["scenario", "true_count", "method", "draw", "count", "seconds", "least", "most", "warned"]
#: This method costs more than all the others together, so on panels of many cells it gets only the first draws.
_SLOW, _SLOW_DRAWS, _LARGE = "parallel-analysis", 25, 300_000
_OURS = "robust-igf"


def stress_draws(scenario: Scenario, windows: list[Window], n_draws: int, seed: int) -> pd.DataFrame:
    """A row for each draw and method. A method's CPU time includes the decomposition that it shares with the others."""
    rows = []
    for draw in range(n_draws if scenario.can_draw(windows) else 0):
        rng = stream(seed, f"stress: {scenario.title}", draw)
        returns, truth = scenario.draw(rng, windows)
        start = time.process_time()
        decomposition = Decomposition(np.nan_to_num(returns))
        shared = time.process_time() - start
        for name, method in METHODS.items():
            if name == _SLOW and draw >= _SLOW_DRAWS and returns.size > _LARGE:
                continue
            start = time.process_time()
            options = {"rng": rng} if "rng" in method.defaults else {}
            try:
                if method.takes_gaps:
                    count = count_as_is(returns, name, scenario.options)[0]
                else:
                    count = decomposition.count(name, options)
            except DataError:
                continue  # a user's windows may be too small for it
            seconds = time.process_time() - start
            if not method.takes_gaps:
                seconds += shared
            count_range = count.factors.count_range if count.factors else (None, None)
            warned = bool(count.factors.doubts) if count.factors else None
            rows.append((scenario.title, truth, name, draw, count.n_factors, seconds, *count_range, warned))
    return pd.DataFrame(rows, columns=COLUMNS)


def summarise(draws: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """A row for each scenario and method."""
    rows = pd.concat([table for table in draws if len(table)], ignore_index=True)
    truth = rows["true_count"]
    in_range = truth.between(rows["least"], rows["most"]).astype(float).where(rows["least"].notna())
    rows = rows.assign(exact=rows["count"] == truth, error=(rows["count"] - truth).abs(), in_range=in_range)
    rows = rows.assign(far=rows["error"] > 1, width=rows["most"] - rows["least"])
    rows["warned"] = rows["warned"].astype(float)
    rows["true_count"] = truth.where(truth.groupby(rows["scenario"]).transform("nunique") == 1)
    groups = rows.groupby(["scenario", "true_count", "method"], sort=False, dropna=False)
    return groups.agg(
        draws=("draw", "size"),
        share_exact=("exact", "mean"),
        share_error=("exact", "sem"),
        mean_count=("count", "mean"),
        seconds=("seconds", "mean"),
        mean_error=("error", "mean"),
        share_in_range=("in_range", "mean"),
        mean_width=("width", "mean"),
        share_off_by_two=("far", "mean"),
        in_range_error=("in_range", "sem"),
        share_warned=("warned", "mean"),
    ).reset_index()


def stress_study(draws: Iterable[pd.DataFrame], market: str) -> Study:
    """`market` names the prices behind the real scenarios."""
    table = summarise(draws)
    shares = table.pivot(index="scenario", columns="method", values="share_exact").loc[table["scenario"].unique()]
    ours = table[table["method"] == _OURS].set_index("scenario")
    rival = shares.mean().drop(_OURS).idxmax()
    findings = [
        f"Over the {len(shares)} scenarios {_OURS} is exactly right in {shares[_OURS].mean():.0%} of draws on average, "
        f"and the best of the others, {rival}, in {shares[rival].mean():.0%}. Ours does worst in "
        f"“{shares[_OURS].idxmin()}”, with {shares[_OURS].min():.0%}. Each ± is a standard error, in points."
    ]
    findings[:0] = [
        _on_drawn(kind, ours.loc[scenario.title], shares.loc[scenario.title].drop(_OURS))
        for kind, scenario in (("changing markets", CHANGING), ("markets", RANDOM))
    ]
    for scenario, row in shares.iterrows():
        ahead = row[row > row[_OURS]].sort_values(ascending=False, kind="stable")
        own = ours.loc[scenario]
        warns = f", and it warns in {_share(own['share_warned'], own['draws'])}" if own["share_warned"] else ""
        findings.append(
            f"{scenario[0].upper()}{scenario[1:]}: {_OURS} {_share(own['share_exact'], own['draws'])} (its range "
            f"holds the truth in {_share(own['share_in_range'], own['draws'])}{warns}), the paper's IGF "
            f"{_share(row['igf'], own['draws'])}."
        )
        if len(ahead):
            findings[-1] += f" Ours is beaten by {len(ahead)}, led by {ahead.index[0]} with {ahead.max():.0%}."
    absent = [scenario for scenario in SCENARIOS.values() if scenario.needs and scenario.title not in shares.index]
    has_prices = all(scenario.needs == "sectors" for scenario in absent)
    reason = "with real sectors needs constituents=PATH" if has_prices else f"made from real returns {NEEDS_PRICES}"
    skipped = [f"Each scenario {reason}."] if absent else []
    draws_each = f"{table['draws'].min()} to {table['draws'].max()} draws each"
    real = f"; real scenarios from {market}" if has_prices else ""
    return Study(table, findings, skipped, f"Simulated, {SIZE} unless named otherwise, {draws_each}{real}")


def _share(share: float, n_draws: int) -> str:
    """With its standard error, in points."""
    return f"{share:.0%} ± {100 * math.sqrt(share * (1 - share) / max(n_draws - 1, 1)):.0f}"


def _on_drawn(kind: str, ours: pd.Series, others: pd.Series) -> str:
    return (
        f"On {ours['draws']} {kind} drawn at random {_OURS} is exactly right in "
        f"{_share(ours['share_exact'], ours['draws'])} and off by two or more in {ours['share_off_by_two']:.1%}; "
        f"its range is {ours['mean_width']:.1f} "
        f"wide on average. The best of the others, {others.idxmax()}, is right in "
        f"{_share(others.max(), ours['draws'])}."
    )


def draw(table: pd.DataFrame) -> Figure:
    methods = table["method"].unique()
    scenarios = table.drop_duplicates("scenario")
    figure, axes = style.new_figure(1.9 + 0.27 * len(scenarios))
    shares, means = (
        table.pivot(index="scenario", columns="method", values=name).loc[scenarios["scenario"], methods].to_numpy()
        for name in ("share_exact", "mean_count")
    )
    axes.imshow(shares, cmap="Blues", vmin=0, vmax=1.15, aspect="auto")
    for (row, column), share in np.ndenumerate(shares):
        text = "" if math.isnan(share) else f"{share:.0%}\n({means[row, column]:.1f})"
        color = "white" if share > 0.65 else "black"
        axes.text(column, row, text, ha="center", va="center", fontsize=7, linespacing=0.95, color=color)
    titles = [
        row.scenario if math.isnan(row.true_count) else f"{row.scenario}, $K$ = {row.true_count:g}"
        for row in scenarios.itertuples()
    ]
    axes.set_yticks(range(len(titles)), titles, fontsize=8.5)
    seconds = table.groupby("method")["seconds"].mean()
    names = [f"{name}\n{1000 * seconds[name]:.0f} ms" for name in methods]
    axes.xaxis.tick_top()
    axes.set_xticks(range(len(methods)), names, fontsize=8.5, rotation=90)
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    axes.set_xlabel("Share of draws exactly right (mean count)")
    return figure
