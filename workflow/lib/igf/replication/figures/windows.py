"""Figures 4, 6 and 7: the participation ratios, and every estimator's count, over the windows."""

from collections.abc import Iterable
from typing import Any

import pandas as pd
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure

from igf.plots import style
from igf.replication.experiments.counting import ESTIMATORS, ONATSKI_LEVELS
from igf.replication.figures.lines import estimator_styles

#: Over a shorter span, matplotlib's own labels have months or days, and run into each other.
_FEW_YEARS = pd.Timedelta(days=6 * 365)


@style.styled
def participation(table: pd.DataFrame, tau: float, source: Iterable[str]) -> Figure:
    """Figure 4. The second panel enlarges the range in which the three lines lie."""
    figure, (whole, close) = style.two_panels(3.7)
    is_bulk = table["eigenvector"] == "bulk"
    bulk, leading = table.loc[is_bulk, "mean"].iloc[0], table[~is_bulk].astype({"eigenvector": int})
    for axes, rows in ((whole, leading), (close, leading.iloc[1:])):
        ranks = rows["eigenvector"]
        axes.errorbar(ranks, rows["mean"], rows["sd"], fmt="o", color=style.BLUE, capsize=3, label="Mean ± 1 sd")
        axes.axhline(bulk, color=style.GREEN, linestyle="--", label=f"Bulk mean {bulk:.3f}")
        axes.axhline(1 / 3, color=style.BLACK, linestyle=":", label="Limit 1/3")
        axes.axhline(tau, color=style.RED, linestyle="-.", label=rf"$\tau$ = {tau:g}")
        axes.set(xlabel="Eigenvector", xticks=ranks, xlim=(ranks.min() - 0.5, ranks.max() + 0.5))
    whole.set(title="(a) The leading eigenvectors", ylabel="PR$/p$ over the windows", ylim=(0, 1))
    close.set_title("(b) Without the first")
    style.headline(figure, source)
    style.legend_below(figure)
    return figure


@style.styled
def counts(table: pd.DataFrame, source: Iterable[str], settings: dict[str, Any], truth: int | None = None) -> Figure:
    """Onatski's count jumps from window to window, so each level gets a strip of its own."""
    figure, (edges, *strips) = style.new_figure(7.0, rows=4, sharex=True, height_ratios=(2.2, 1, 1, 1))
    dated = "window_end" in table
    x = pd.to_datetime(table["window_end"], format="ISO8601") if dated else table["window"]
    styles = estimator_styles(settings)
    levels = list(ONATSKI_LEVELS)
    marker = "o" if len(table) == 1 else ""
    for name, line in styles.items():
        if name not in levels:
            edges.plot(
                x,
                table[name],
                drawstyle="steps-mid",
                **line | ({"marker": marker, "markevery": None} if marker else {}),
            )
    edges.set_title("(a) IGF and the two edge counts" if len(styles) == len(ESTIMATORS) else "(a) IGF and the others")
    top = max(table[levels].max(axis=None), truth or 0, 2)
    for axes, name, letter in zip(strips, levels, "bcd", strict=True):
        line = styles[name]
        axes.fill_between(x, table[name], step="mid", color=line["color"], alpha=0.25, linewidth=0)
        axes.plot(x, table[name], drawstyle="steps-mid", marker=marker, color=line["color"], linewidth=1.1)
        axes.tick_params("y", labelsize=7.5 if style.is_narrow() else 8.5)
        axes.set_title(f"({letter}) {line['label']}", pad=2)
        axes.set(ylim=(-0.12 * top, 1.08 * top), yticks=[0, 1, *range(4, top + 1, 4)] if top > 4 else range(top + 1))
    for axes in (edges, *strips) if truth is not None else ():
        axes.axhline(truth, color=style.GREY, linewidth=0.7, label=f"True count $K$ = {truth}")
    style.whole_counts(edges)
    strips[1].set_ylabel("Number of factors")
    strips[-1].set_xlabel("Last day of the window" if dated else "Window")
    if dated and (style.is_narrow() or x.max() - x.min() < _FEW_YEARS):
        locator = AutoDateLocator(minticks=3, maxticks=7)
        strips[-1].xaxis.set(major_locator=locator, major_formatter=ConciseDateFormatter(locator))
    style.headline(figure, source)
    style.legend_below(figure, 3)
    return figure
