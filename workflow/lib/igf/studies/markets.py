"""Global and local factors through time

Our count of global factors, with its range, beside the paper's count in each moving window; and our count of local
factors.
"""

import math
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure

from igf.api.rules import one_period
from igf.core.spectrum import decompose
from igf.errors import CleaningWarning
from igf.estimators.decomposition import count_as_is, standardise_seen
from igf.estimators.igf import igf
from igf.output import style
from igf.paper.common.replications import stream
from igf.paper.common.store import Spectra
from igf.paper.windows import in_windows
from igf.returns.cleaning import has_enough
from igf.returns.windows import moving
from igf.studies.scenarios.real import planted
from igf.studies.study import NEEDS_PRICES, NEEDS_SECOND_MARKET, Study, dated_windows

#: Global factors added to every second window, to see whether the count follows.
N_PLANTED = 3


def market_spectra(
    returns: pd.DataFrame, with_gaps: pd.DataFrame, name: str, settings: dict[str, Any], n_vectors: int
) -> Spectra:
    """Each window's spectrum, for the paper's count. The provenance has robust-igf's counts with planted factors."""
    spectra = Spectra([], [], {"name": name, "planted": []})
    for end, window in dated_windows(returns, **settings["windows"]):
        values = window.to_numpy()[:, moving(window.to_numpy())]
        spectra.labels.append(end)
        spectra.items.append(decompose(values, n_vectors=n_vectors, onatski=False))
    if not spectra.labels:
        return spectra
    with warnings.catch_warnings(action="ignore", category=CleaningWarning):  # the job that counts has said them
        ours = one_period(with_gaps, keep_rows=True)
    for number, end in enumerate(spectra.labels):
        window = ours.loc[: pd.Timestamp(end)].tail(settings["windows"]["length"])
        rng = stream(settings["seed"], "markets", number)
        spectra.provenance["planted"].append(None if number % 2 else _count_with_planted(window, rng))
    return spectra


def _count_with_planted(window: pd.DataFrame, rng: np.random.Generator) -> int:
    values = window.loc[:, has_enough(window.to_numpy())].dropna(how="all").to_numpy()
    return count_as_is(planted(standardise_seen(values), N_PLANTED, rng), "robust-igf", {})[0].n_factors


def markets_study(markets: list[Spectra], robust: list[pd.DataFrame], options: dict) -> Study:
    """The first market is the run's own. `robust` has each one's table of `igf rolling`."""
    tables = [
        pd.DataFrame(_rows(market, counts, options))
        for market, counts in zip(markets, robust, strict=True)
        if market.items
    ]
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


def _rows(market: Spectra, robust: pd.DataFrame, options: dict) -> Iterator[dict[str, Any]]:
    by_end = in_windows(robust, market.labels)
    for end, spectrum, n_with_planted in zip(market.labels, market.items, market.provenance["planted"], strict=True):
        paper = igf(spectrum, **options)
        yield {
            "market": f"{market.provenance['name']} (p = {max(item.n_assets for item in market.items)})",
            "window_end": end,
            "igf": paper.n_factors,
            "igf_reached_k_max": int(paper.reached_k_max),
            "robust_igf": by_end.loc[end, "n_factors"],
            "robust_local": by_end.loc[end, "n_local"],
            "robust_n_assets": by_end.loc[end, "n_assets"],
            "robust_least": by_end.loc[end, "least"],
            "robust_most": by_end.loc[end, "most"],
            "robust_planted": math.nan if n_with_planted is None else n_with_planted,
        }


def draw(table: pd.DataFrame) -> Figure:
    groups = table.groupby("market", sort=False)
    figure, panels = style.new_figure(0.9 + 2.3 * len(groups), len(groups), 2, squeeze=False, width_ratios=(3, 2))
    for (left, right), (market, rows) in zip(panels, groups, strict=True):
        days = pd.to_datetime(rows["window_end"], format="ISO8601")
        least, most = rows["robust_least"], rows["robust_most"]
        dot = "o" if len(rows) == 1 else ""  # one window gives no line
        left.plot(days, rows["igf"], marker=dot, color=style.BLUE, linewidth=0.8, label="The paper's IGF")
        left.fill_between(days, least, most, color=style.RED, alpha=0.18, linewidth=0, label="robust-igf's range")
        left.plot(days, rows["robust_igf"], marker=dot, color=style.RED, label="robust-igf, global")
        right.plot(days, rows["robust_local"], marker=dot, color=style.GREEN, label="robust-igf, local")
        left.set_title(market, parse_math=False)
        right.set_title(f"robust-igf takes up to {rows['robust_n_assets'].max()} assets")
        for axes, name in ((left, "Global factors"), (right, "Local factors")):
            style.whole_counts(axes, name)
            axes.xaxis.set_major_locator(locator := AutoDateLocator(minticks=3, maxticks=6))
            axes.xaxis.set_major_formatter(ConciseDateFormatter(locator))
    for axes in panels[-1]:
        axes.set_xlabel("Last day of the window")
    return figure
