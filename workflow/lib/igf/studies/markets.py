"""Global and local factors through time

Our count of global factors, with its range, beside the paper's count in each moving window; and our count of local
factors.
"""

import math
from collections.abc import Iterator
from typing import Any

import pandas as pd
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure

from igf.core.spectrum import decompose, standardise
from igf.estimators.igf import igf
from igf.estimators.robust_igf import robust_igf
from igf.output import style
from igf.paper.common.replications import stream
from igf.paper.common.store import Spectra
from igf.returns.windows import moving
from igf.studies.scenarios.real import planted
from igf.studies.study import NEEDS_PRICES, NEEDS_SECOND_MARKET, Study, dated_windows

#: Global factors added to every second window, to see whether the count follows.
N_PLANTED = 3


def robust_counts(returns: pd.DataFrame, name: str, settings: dict[str, Any], n_vectors: int) -> Spectra:
    """Each window's spectrum, for the paper's count, with robust-igf's counts in the provenance."""
    spectra = Spectra([], [], {"name": name, "robust": []})
    length = min(settings["windows"]["length"], len(returns))  # a market may be short
    for number, (end, window) in enumerate(dated_windows(returns, length, settings["windows"]["step"])):
        values = window.to_numpy()[:, moving(window.to_numpy())]
        scores = standardise(values)
        rng = stream(settings["seed"], "markets", number)
        count = robust_igf(scores)
        assert count.factors
        found = {
            "count": count.n_factors,
            "separated": [c.participation for c in count.verdicts[: count.n_factors + len(count.factors.members)]],
            "range": count.factors.count_range,
            "planted": None if number % 2 else robust_igf(standardise(planted(scores, N_PLANTED, rng))).n_factors,
        }
        spectra.labels.append(end)
        spectra.items.append(decompose(values, n_vectors=n_vectors, onatski=False))
        spectra.provenance["robust"].append(found)
    return spectra


def markets_study(markets: list[Spectra], options: dict) -> Study:
    """The first market is the run's own."""
    tables = [pd.DataFrame(_rows(market, options)) for market in markets if market.items]
    findings = [_finding(table) for table in tables]
    skipped = []
    if not markets[0].items:
        skipped.append(f"The first market {NEEDS_PRICES}.")
    if not any(market.items for market in markets[1:]):
        skipped.append(NEEDS_SECOND_MARKET)
    data = "Each market's returns, in moving windows"
    return Study(pd.concat(tables) if tables else pd.DataFrame(), findings, skipped, data)


def _finding(table: pd.DataFrame) -> str:
    median = table.median(numeric_only=True)
    ours = table["robust_igf"]
    rises = (table["robust_planted"] - ours).dropna()
    return (
        f"{table['market'].iloc[0]}, medians over {len(table)} windows: robust-igf finds {median['robust_igf']:g} "
        f"global factors (from {ours.min()} to {ours.max()}) and {median['robust_local']:g} local ones. It moves "
        f"by {ours.diff().abs().fillna(0).sum() / max(len(ours) - 1, 1):.2f} on average between neighbours, and three "
        f"planted factors raise it by 2 to 4 in {rises.between(2, 4).mean():.0%} of {len(rises)} windows. The paper's "
        f"IGF keeps {median['igf']:g}, and ends at k_max in {table['igf_reached_k_max'].sum()} windows."
    )


def _rows(market: Spectra, options: dict) -> Iterator[dict[str, Any]]:
    for end, spectrum, robust in zip(market.labels, market.items, market.provenance["robust"], strict=True):
        paper = igf(spectrum, **options)
        yield {
            "market": f"{market.provenance['name']} (p = {max(item.n_assets for item in market.items)})",
            "window_end": end,
            "igf": paper.n_factors,
            "igf_reached_k_max": int(paper.reached_k_max),
            "robust_igf": robust["count"],
            "robust_local": len(robust["separated"]) - robust["count"],
            "robust_least": robust["range"][0],
            "robust_most": robust["range"][1],
            "robust_planted": math.nan if robust["planted"] is None else robust["planted"],
        }


def draw(table: pd.DataFrame) -> Figure:
    groups = table.groupby("market", sort=False)
    figure, panels = style.new_figure(0.9 + 2.3 * len(groups), len(groups), 2, squeeze=False, width_ratios=(3, 2))
    for (left, right), (market, rows) in zip(panels, groups, strict=True):
        days = pd.to_datetime(rows["window_end"], format="ISO8601")
        least, most = rows["robust_least"], rows["robust_most"]
        left.plot(days, rows["igf"], color=style.BLUE, linewidth=0.8, label="The paper's IGF")
        left.fill_between(days, least, most, color=style.RED, alpha=0.18, linewidth=0, label="robust-igf's range")
        left.plot(days, rows["robust_igf"], color=style.RED, label="robust-igf, global")
        right.plot(days, rows["robust_local"], color=style.GREEN, label="robust-igf, local")
        left.set_title(market, parse_math=False)
        for axes, name in ((left, "Global factors"), (right, "Local factors")):
            style.whole_counts(axes, name)
            axes.xaxis.set_major_locator(locator := AutoDateLocator(minticks=3, maxticks=6))
            axes.xaxis.set_major_formatter(ConciseDateFormatter(locator))
    for axes in panels[-1]:
        axes.set_xlabel("Last day of the window")
    return figure
