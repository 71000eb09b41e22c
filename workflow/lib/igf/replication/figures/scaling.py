"""Figures 1 to 3: the Brown-Harding model as p grows."""

from itertools import cycle
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, LogLocator, NullFormatter

from igf.plots import style
from igf.replication.figures.lines import estimator_styles


@style.styled
def eigenvalues(table: pd.DataFrame) -> Figure:
    """Figure 1."""
    figure, (whole, weak) = style.two_panels(5.2, (2, 3))
    p, n_factors = table["p"], int(table["n_factors"].iloc[0])
    style.band(whole, p, table["lambda_1"], table["lambda_1_sd"], style.BLUE)
    whole.plot(p, table["lambda_1"], color=style.BLUE, label=r"Mean $\tilde\lambda_1$ ± 1 sd")
    whole.plot(p, table["population_1"], ":", color=style.BLACK, label=r"Population $\lambda_1$")
    whole.plot(p, table["harding_1"], "--", color=style.ORANGE, label=r"Harding's limit for $\tilde\lambda_1$")
    for axes in (whole, weak):
        for k in range(2, 11):
            if k <= n_factors:
                line = {"color": style.GREEN, "linewidth": 1.0, "label": "Weak factors"}
            else:
                line = {"color": style.GREY, "linewidth": 0.5, "alpha": 0.7, "label": "Noise"}
            axes.plot(p, table[f"lambda_{k}"], **line)
        axes.plot(p, table["edge"], color=style.RED, linewidth=1.8, label=r"Bulk edge $\lambda_+$")
        if n_factors > 1:
            axes.plot(p, table["harding_weak"], "--", color=style.BLACK, lw=1.8, label="Harding's limit, weak factors")
        _mark_critical_p(axes, table)
    whole.set(title="(a) The ten largest", ylabel="Covariance eigenvalue")
    weak.set(title="(b) Weak factors and noise, log scale", yscale="log")
    weak.yaxis.set_major_locator(LogLocator(subs=(1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 7)))
    weak.yaxis.set_major_formatter(FormatStrFormatter("%g"))
    weak.yaxis.set_minor_formatter(NullFormatter())
    style.headline(figure, [_caption(table, f"n = {table['n'].iloc[0]}")])
    style.legend_below(figure, 3)
    return figure


@style.styled
def participation(table: pd.DataFrame) -> Figure:
    """Figure 2."""
    figure, axes = style.new_figure()
    looks = cycle([(style.BLUE, "-"), (style.GREEN, "-"), (style.ORANGE, "--"), (style.PURPLE, "-.")])
    for k in range(1, int(table["n_factors"].iloc[0]) + 1):
        color, dashes = next(looks)
        style.band(axes, table["p"], table[f"pr_{k}"], table[f"pr_{k}_sd"], color)
        axes.plot(table["p"], table[f"pr_{k}"], dashes, color=color, label=rf"$\tilde u_{{{k}}}$, mean ± 1 sd")
    axes.axhline(1, color=style.BLACK, linestyle="--", linewidth=0.9, label="Limit 1")
    axes.axhline(1 / 3, color=style.BLACK, linestyle=":", linewidth=1.1, label="Limit 1/3")
    axes.set(xlabel="Number of assets $p$", ylabel="PR$/p$", ylim=(0.2, 1.04))
    style.headline(figure, [_caption(table, _ratio(table))])
    style.legend_below(figure, 3)
    return figure


@style.styled
def counts(table: pd.DataFrame, settings: dict[str, Any]) -> Figure:
    """Figure 3."""
    figure, axes = style.new_figure(4.2)
    for name, line in estimator_styles(settings).items():
        style.band(axes, table["p"], table[name], table[f"{name}_ci95"], line["color"])
        axes.plot(table["p"], table[name], **line)
    n_factors = table["n_factors"].iloc[0]
    axes.axhline(n_factors, color=style.GREY, linewidth=0.7, label=f"True count $K$ = {n_factors}")
    _mark_critical_p(axes, table)
    style.whole_counts(
        axes, "Mean count, 95% interval" if style.is_narrow() else "Mean number of factors, 95% interval"
    )
    style.headline(figure, [_caption(table, _ratio(table))])
    style.legend_below(figure)
    return figure


def _mark_critical_p(axes: Axes, table: pd.DataFrame) -> None:
    critical = table["p_c"].iloc[0]
    axes.axvline(critical, color=style.GREY, linestyle=":", linewidth=1.1, label=f"$p_c$ = {critical:.0f}")
    axes.set_xlabel("Number of assets $p$")


def _ratio(table: pd.DataFrame) -> str:
    return f"q = {table['p'].iloc[-1] / table['n'].iloc[-1]:.2g}"


def _caption(table: pd.DataFrame, fixed: str) -> str:
    return f"Simulated: Brown-Harding model, {fixed}, {table['replications'].iloc[0]} replications"
