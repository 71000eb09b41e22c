"""Figures of the extensions."""

import math
import textwrap

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from igf.plots import style


@style.styled
def stress(table: pd.DataFrame) -> Figure:
    figure, axes = style.new_figure(6.0)
    methods, scenarios = table["method"].unique(), table.drop_duplicates("scenario")
    shares, means = (
        table.pivot(index="method", columns="scenario", values=name).loc[methods, scenarios["scenario"]].to_numpy()
        for name in ("share_exact", "mean_count")
    )
    axes.imshow(shares, cmap="Blues", vmin=0, vmax=1.15, aspect="auto")
    for (row, column), share in np.ndenumerate(shares):
        text = "" if math.isnan(share) else f"{share:.0%} ({means[row, column]:.1f})"
        axes.text(column, row, text, ha="center", va="center", fontsize=8, color="white" if share > 0.65 else "black")
    titles = [f"{textwrap.fill(row.scenario, 10)}\n$K$ = {row.true_count}" for row in scenarios.itertuples()]
    axes.set_xticks(range(len(titles)), titles, fontsize=9)
    seconds = table.groupby("method")["seconds"].mean()
    axes.set_yticks(range(len(methods)), [f"{name}\n{1000 * seconds[name]:.0f} ms" for name in methods], fontsize=8.5)
    axes.xaxis.tick_top()
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    axes.set_xlabel("Share of draws exactly right (mean count)")
    return figure


@style.styled
def detection(table: pd.DataFrame) -> Figure:
    groups = table.groupby("method", sort=False)
    figure, panels = style.new_figure(6.2, rows=math.ceil(len(groups) / 4), columns=4, sharey=True)
    for axes, (method, rows) in zip(panels.flat, groups, strict=False):
        ours = groups.get_group("robust-igf")
        axes.plot(ours["strength"], ours["mean_count"], "--", color=style.RED, linewidth=1, label="robust-igf")
        axes.plot(rows["strength"], rows["mean_count"], "o-", color=style.BLUE, markersize=3, label="This method")
        axes.axhline(rows["true_count"].iloc[0], color=style.GREY, linewidth=0.7, label="True count")
        axes.axvline(1, color=style.BLACK, linestyle=":", linewidth=1, label="BBP transition")
        axes.set_title(method, fontsize=9.5)
        axes.locator_params(integer=True)
    for axes in panels.flat[len(groups) :]:
        axes.remove()
    figure.supylabel("Mean count, against the weak factors' strength over the BBP threshold", fontsize=10)
    for axes in panels.flat[max(0, len(groups) - 4) : len(groups)]:
        axes.set_xlabel("Strength")
    style.legend_below(figure)
    return figure


@style.styled
def markets(table: pd.DataFrame) -> Figure:
    groups = table.groupby("market", sort=False)
    figure, panels = style.new_figure(0.8 + 2.4 * len(groups), rows=len(groups), squeeze=False)
    for axes, (market, rows) in zip(panels.flat, groups, strict=True):
        days = pd.to_datetime(rows["window_end"], format="ISO8601")
        axes.plot(days, rows["robust_separated"], ":", color=style.GREY, label="robust-igf before its PR filter")
        axes.plot(days, rows["robust_igf"], color=style.RED, linewidth=1, label="robust-igf")
        axes.plot(days, rows["igf"], color=style.BLUE, linewidth=1.9, label="The paper's IGF")
        axes.set_title(market, parse_math=False)
        style.whole_counts(axes)
    panels.flat[-1].set_xlabel("Last day of the window")
    style.legend_below(figure)
    return figure


@style.styled
def factors(table: pd.DataFrame) -> Figure:
    figure, panels = style.new_figure(3.6, columns=2, sharey=True)
    titles = {"french_r2": "(a) Returns on Fama-French five and momentum", "sector_r2": "(b) Loadings on sectors"}
    looks = {"kept": (style.BLUE, "o", -0.15), "dropped": (style.RED, "x", 0.15)}
    for axes, (name, title) in zip(panels, titles.items(), strict=True):
        for verdict, rows in table.dropna(subset=name).groupby("filter", sort=False):
            color, marker, shift = looks[verdict]
            low, middle, high = (rows.groupby("component")[name].quantile(q) for q in (0.25, 0.5, 0.75))
            label = f"{verdict.capitalize()} by the PR filter: median and middle half"
            axes.errorbar(
                middle.index + shift, middle, [middle - low, high - middle], fmt=marker, color=color, lw=1, label=label
            )
        if table[name].isna().all():
            axes.text(0.5, 0.5, "Not available", ha="center", transform=axes.transAxes)
        axes.set(title=title, xlabel="Component", ylim=(-0.05, 1.02))
        axes.locator_params("x", integer=True)
    panels[0].set_ylabel("Adjusted $R^2$ over the windows")
    style.legend_below(figure)
    return figure
