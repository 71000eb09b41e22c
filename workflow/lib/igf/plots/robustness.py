"""Figures of the robustness studies."""

import textwrap

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from igf.plots import style


@style.styled
def k_max(table: pd.DataFrame) -> Figure:
    figure, (counts, capped) = style.new_figure(3.4, columns=2, sharex=True)
    caps = table["k_max"]
    counts.fill_between(caps, table["min"], table["max"], color=style.BLUE, alpha=0.15, lw=0, label="Range")
    counts.plot(caps, table["median"], "o-", color=style.BLUE, label="Median")
    counts.set_title("(a) The count")
    style.whole_counts(counts, "IGF count over the windows")
    capped.plot(caps, 100 * table["windows_capped"] / table["windows"], "s-", color=style.RED)
    capped.set(title="(b) Searches that the cap ends", ylabel="Windows, %", ylim=(-4, 104))
    for axes in (counts, capped):
        axes.set(xlabel=r"$k_\max$", xscale="log")
        axes.set_xticks(caps, caps)
        axes.minorticks_off()
    style.legend_below(figure)
    return figure


@style.styled
def seeds(table: pd.DataFrame) -> Figure:
    figure, axes = style.new_figure(4.8)
    looks = {
        "reproduced": (style.BLUE, ""),
        "partly": (style.ORANGE, "//"),
        "not reproduced": (style.RED, "xx"),
        "not checked": ("#cccccc", ""),
    }
    names = [textwrap.fill(statement, 55) for statement in table["statement"]]
    left = np.zeros(len(table))
    for verdict, (color, hatch) in looks.items():
        if table[verdict].any():
            axes.barh(names, table[verdict], left=left, color=color, hatch=hatch, ec="white", label=verdict)
            left += table[verdict]
    axes.invert_yaxis()
    axes.set_xlabel("Seeds")
    axes.tick_params("y", labelsize=8.5)
    axes.locator_params("x", integer=True)
    style.legend_below(figure)
    return figure


@style.styled
def universe(table: pd.DataFrame) -> Figure:
    figure, panels = style.new_figure(3.0, columns=2, sharey=True)
    groups = table.groupby("universe", sort=False)
    for axes, statistic in zip(panels, ("median", "mean"), strict=True):
        for place, (_, rows) in enumerate(groups):
            spread = np.linspace(-0.35, 0.35, len(rows) + 2)[1:-1]
            axes.plot(rows[statistic], place + spread, "o", color=style.BLUE, fillstyle="none")
        axes.axvline(table[statistic].iloc[0], color=style.GREY, linewidth=0.7)
        axes.set_xlabel(f"{statistic.capitalize()} IGF count over the windows")
    panels[0].set_yticks(range(len(groups)), [f"{name}\np = {rows['p'].iloc[0]}" for name, rows in groups])
    panels[0].set_ylim(len(groups) - 0.5, -0.5)
    panels[0].set_xlim(table["median"].min() - 0.6, table["median"].max() + 0.6)
    panels[0].locator_params("x", integer=True)
    return figure


@style.styled
def readings(table: pd.DataFrame) -> Figure:
    figure, axes = style.new_figure(4.4)
    names = [f"{style.ESTIMATOR_STYLES[row.estimator]['label']}, {row.reading}" for row in table.itertuples()]
    axes.hlines(names, table["min"], table["max"], color=style.BLUE, alpha=0.3, linewidth=5, label="Range")
    axes.plot(table["median"], names, "o", color=style.BLUE, label="Median")
    axes.plot(table["mean"], names, "s", color=style.RED, fillstyle="none", label="Mean")
    axes.invert_yaxis()
    axes.set_xlabel("Count over the windows")
    axes.locator_params("x", integer=True)
    style.legend_below(figure)
    return figure
