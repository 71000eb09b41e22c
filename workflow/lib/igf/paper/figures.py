"""The paper's figures, which only draw. Figures 5 and 8 are the library's plot of the count against τ."""

from itertools import cycle
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, LogLocator, NullFormatter

from igf.output import style
from igf.paper.common.counting import ESTIMATORS, ONATSKI_LEVELS
from igf.paper.common.further import columns, name_of

#: By the estimator's column in the tables.
ESTIMATOR_STYLES: dict[str, dict[str, Any]] = {
    "igf": {"label": "IGF", "color": style.BLUE, "linewidth": 1.9, "zorder": 3},
    "marchenko_pastur": {"label": "Marčenko-Pastur", "color": style.RED, "linestyle": "--"},
    "tracy_widom": {"label": "Tracy-Widom 1%", "color": style.GREEN, "linestyle": "-."},
    "onatski_01": {"label": "Onatski 1%", "color": style.BLACK, "linewidth": 1.0, "zorder": 2.5},
    "onatski_05": {"label": "Onatski 5%", "color": style.PURPLE, "linestyle": (0, (3, 1))},
    "onatski_10": {"label": "Onatski 10%", "color": style.ORANGE, "linestyle": (0, (1, 1))},
}
#: The further estimators are told from the paper's by their markers. Two of the colours are Paul Tol's.
_FURTHER_LOOKS = [("#882255", "o"), ("#999933", "s"), (style.SKY, "^"), (style.GREY, "D"), (style.BLACK, "v")]
#: Over a shorter span, matplotlib's own labels have months or days, and run into each other.
_FEW_YEARS = pd.Timedelta(days=6 * 365)


def estimator_styles(settings: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """IGF's label states its settings, as the paper's captions do."""
    label = rf"IGF, $\tau$ = {settings['igf']['tau']:g}, $k_\max$ = {settings['igf']['k_max']}"
    styles = ESTIMATOR_STYLES | {"igf": ESTIMATOR_STYLES["igf"] | {"label": label}}
    further = zip(columns(settings["estimators"]).items(), cycle(_FURTHER_LOOKS))
    for place, ((column, entry), (color, marker)) in enumerate(further):
        # Staggered, so that two equal counts both show.
        marks = {"marker": marker, "markevery": (0.04 * (place % 3), 0.12), "markersize": 3.5, "fillstyle": "none"}
        styles[column] = {"label": name_of(entry).lstrip("_"), "color": color, "linewidth": 0.8, "zorder": 3.5, **marks}
    return styles


@style.styled
def eigenvalues(table: pd.DataFrame) -> Figure:
    """Figure 1."""
    figure, (whole, weak) = style.two_panels(5.2, (2, 3))
    p = table["p"]
    n_factors = int(table["n_factors"].iloc[0])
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
    return style.framed(figure, _caption(table, f"n = {table['n'].iloc[0]}"), 3)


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
    return style.framed(figure, _caption(table, _ratio(table)), 3)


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
    style.whole_counts(axes, f"Mean {'count' if style.is_narrow() else 'number of factors'}, 95% interval")
    return style.framed(figure, _caption(table, _ratio(table)))


def _mark_critical_p(axes: Axes, table: pd.DataFrame) -> None:
    critical = table["p_c"].iloc[0]
    axes.axvline(critical, color=style.GREY, linestyle=":", linewidth=1.1, label=f"$p_c$ = {critical:.0f}")
    axes.set_xlabel("Number of assets $p$")


def _ratio(table: pd.DataFrame) -> str:
    return f"q = {table['p'].iloc[-1] / table['n'].iloc[-1]:.2g}"


def _caption(table: pd.DataFrame, fixed: str) -> str:
    return f"Simulated: Brown-Harding model, {fixed}, {table['replications'].iloc[0]} replications"


@style.styled
def window_participation(table: pd.DataFrame, tau: float, source: str) -> Figure:
    """Figure 4. The second panel enlarges the range in which the three lines lie."""
    figure, (whole, close) = style.two_panels(3.7)
    is_bulk = table["eigenvector"] == "bulk"
    bulk = table.loc[is_bulk, "mean"].iloc[0]
    leading = table[~is_bulk].astype({"eigenvector": int})
    for axes, rows in ((whole, leading), (close, leading.iloc[1:])):
        ranks = rows["eigenvector"]
        axes.errorbar(ranks, rows["mean"], rows["sd"], fmt="o", color=style.BLUE, capsize=3, label="Mean ± 1 sd")
        axes.axhline(bulk, color=style.GREEN, linestyle="--", label=f"Bulk mean {bulk:.3f}")
        axes.axhline(1 / 3, color=style.BLACK, linestyle=":", label="Limit 1/3")
        axes.axhline(tau, color=style.RED, linestyle="-.", label=rf"$\tau$ = {tau:g}")
        axes.set(xlabel="Eigenvector", xticks=ranks, xlim=(ranks.min() - 0.5, ranks.max() + 0.5))
    whole.set(title="(a) The leading eigenvectors", ylabel="PR$/p$ over the windows", ylim=(0, 1))
    close.set_title("(b) Without the first")
    return style.framed(figure, source)


@style.styled
def window_counts(table: pd.DataFrame, source: str, settings: dict[str, Any], truth: int | None = None) -> Figure:
    """Onatski's count jumps from window to window, so each level gets a strip of its own."""
    figure, (edges, *strips) = style.new_figure(7.0, rows=4, sharex=True, height_ratios=(2.2, 1, 1, 1))
    dated = "window_end" in table
    x = pd.to_datetime(table["window_end"], format="ISO8601") if dated else table["window"]
    styles = estimator_styles(settings)
    levels = list(ONATSKI_LEVELS)
    dot = {"marker": "o", "markevery": None} if len(table) == 1 else {}  # one window gives no line
    for name, line in styles.items():
        if name not in levels:
            edges.plot(x, table[name], drawstyle="steps-mid", **line | dot)
    edges.set_title("(a) IGF and the two edge counts" if len(styles) == len(ESTIMATORS) else "(a) IGF and the others")
    top = max(table[levels].max(axis=None), truth or 0, 2)
    for axes, name, letter in zip(strips, levels, "bcd", strict=True):
        line = styles[name]
        axes.fill_between(x, table[name], step="mid", color=line["color"], alpha=0.25, linewidth=0)
        axes.plot(x, table[name], drawstyle="steps-mid", color=line["color"], linewidth=1.1, **dot)
        axes.tick_params("y", labelsize=7.5 if style.is_narrow() else 8.5)
        axes.set_title(f"({letter}) {line['label']}", pad=2)
        axes.set(ylim=(-0.12 * top, 1.08 * top), yticks=[0, 1, *range(4, top + 1, 4)] if top > 4 else range(top + 1))
    if truth is not None:
        for axes in (edges, *strips):
            axes.axhline(truth, color=style.GREY, linewidth=0.7, label=f"True count $K$ = {truth}")
    style.whole_counts(edges)
    strips[1].set_ylabel("Number of factors")
    strips[-1].set_xlabel("Last day of the window" if dated else "Window")
    if dated and (style.is_narrow() or x.max() - x.min() < _FEW_YEARS):
        locator = AutoDateLocator(minticks=3, maxticks=7)
        strips[-1].xaxis.set(major_locator=locator, major_formatter=ConciseDateFormatter(locator))
    return style.framed(figure, source, 3)
