"""The paper's figures, which only draw. Figures 5 and 8 are the library's plot of the count against τ."""

from itertools import cycle
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, LogLocator, NullFormatter

from igf.output import style
from igf.paper.common.counting import ONATSKI_LEVELS
from igf.paper.common.further import ROBUST, columns, drawn_columns, titles

#: By the estimator's column in the tables.
ESTIMATOR_STYLES: dict[str, dict[str, Any]] = {
    "igf": {"color": style.BLUE, "linewidth": 1.9, "zorder": 3},
    # These two counts are often equal. The first is broad and pale, so that it shows around the second.
    "marchenko_pastur": {"color": style.RED, "linewidth": 3.6, "alpha": 0.45, "zorder": 1.8},
    "tracy_widom": {"color": style.GREEN, "linewidth": 1.0, "linestyle": (0, (4, 1.2))},
    "onatski_01": {"color": style.BLACK, "linewidth": 1.0, "zorder": 2.5},
    "onatski_05": {"color": style.PURPLE, "linestyle": (0, (3, 1))},
    "onatski_10": {"color": style.ORANGE, "linestyle": (0, (1, 1))},
    ROBUST: {"color": style.BLACK, "linewidth": 1.3, "zorder": 3.2},
}
#: The further estimators are told from the paper's by their markers. Two of the colours are Paul Tol's.
_FURTHER_LOOKS = [("#882255", "o"), ("#999933", "s"), (style.SKY, "^"), (style.GREY, "D"), (style.BLACK, "v")]
#: In inches, of figures 6 and 7.
_MAIN_HEIGHT, _STRIP_HEIGHT = 2.9, 0.42
#: Over a shorter span, matplotlib's own labels have months or days, and run into each other.
_FEW_YEARS = pd.Timedelta(days=6 * 365)


def estimator_styles(table: pd.DataFrame, settings: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """By column, for those of the `table` that are to be drawn. IGF's label states its settings."""
    entries = settings["estimators"]
    labels = titles(entries)
    labels["igf"] = rf"IGF, $\tau$ = {settings['igf']['tau']:g}, $k_\max$ = {settings['igf']['k_max']}"
    styles = dict(ESTIMATOR_STYLES)
    further = [column for column in columns(entries) if column not in styles]
    for place, (column, (color, marker)) in enumerate(zip(further, cycle(_FURTHER_LOOKS))):
        # Staggered, so that two equal counts both show.
        marks = {"marker": marker, "markevery": (0.04 * (place % 3), 0.12), "markersize": 3.5, "fillstyle": "none"}
        styles[column] = {"color": color, "linewidth": 0.8, "zorder": 3.5, **marks}
    drawn = drawn_columns(entries, settings["figures"]["methods"])
    return {column: styles[column] | {"label": labels[column]} for column in drawn if column in table}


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
                line = {"color": style.RED, "linewidth": 0.6, "label": "Noise"}
            axes.plot(p, table[f"lambda_{k}"], **line)
        axes.plot(p, table["edge"], color=style.BLACK, linewidth=1.3, label=r"Bulk edge $\lambda_+$")
        if n_factors > 1:
            axes.plot(p, table["harding_weak"], "--", color=style.PURPLE, lw=1.8, label="Harding's limit, weak factors")
        _mark_critical_p(axes, table)
    whole.set(title="(a) The ten largest", ylabel="Covariance eigenvalue")
    weak.set(title="(b) Weak factors and noise, log scale", yscale="log")
    weak.yaxis.set_major_locator(LogLocator(subs=(1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 7)))
    weak.yaxis.set_major_formatter(FormatStrFormatter("%g"))
    weak.yaxis.set_minor_formatter(NullFormatter())
    return style.framed(figure, _caption(table, f"n = {table['n'].iloc[0]}"), 3)


@style.styled
def participation(table: pd.DataFrame, limits: pd.DataFrame) -> Figure:
    """Figure 2, which is of the correlation. `limits` has those of the first eigenvector at the model's parameters."""
    figure, axes = style.new_figure()
    looks = cycle([(style.BLUE, "-"), (style.GREEN, "-"), (style.ORANGE, "--"), (style.PURPLE, "-.")])
    for k in range(1, int(table["n_factors"].iloc[0]) + 1):
        color, dashes = next(looks)
        style.band(axes, table["p"], table[f"pr_{k}"], table[f"pr_{k}_sd"], color)
        axes.plot(table["p"], table[f"pr_{k}"], dashes, color=color, label=rf"$\tilde u_{{{k}}}$, mean ± 1 sd")
    axes.axhline(1, color=style.BLACK, linestyle="--", linewidth=0.9, label="The paper's limit 1")
    ours = limits.set_index("quantity").loc["leading_pr_correlation", "simulated"]
    axes.axhline(ours, color=style.RED, linewidth=0.9, zorder=1.5, label=f"Our limit {ours:.3f}")
    axes.axhline(1 / 3, color=style.BLACK, linestyle=":", linewidth=1.1, label="The paper's limit 1/3")
    axes.set(xlabel="Number of assets $p$", ylabel="PR$/p$", ylim=(0.2, 1.04))
    return style.framed(figure, _caption(table, _ratio(table)), 3)


@style.styled
def counts(table: pd.DataFrame, settings: dict[str, Any]) -> Figure:
    """Figure 3."""
    figure, axes = style.new_figure(4.2)
    for name, line in estimator_styles(table, settings).items():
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
    """Figures 6 and 7. Onatski's count jumps from window to window, so each level gets a thin strip of its own."""
    styles = estimator_styles(table, settings)
    levels = [name for name in styles if name in ONATSKI_LEVELS]
    heights = [_MAIN_HEIGHT] + [_STRIP_HEIGHT] * len(levels)
    figure, panels = style.new_figure(
        1.4 + sum(heights), len(heights), sharex=True, squeeze=False, height_ratios=heights
    )
    main, *strips = panels[:, 0]
    lowest = panels[-1, 0]
    dated = "window_end" in table
    x = pd.to_datetime(table["window_end"], format="ISO8601") if dated else table["window"]
    dot = {"marker": "o", "markevery": None} if len(table) == 1 else {}  # one window gives no line
    for name, line in styles.items():
        if name not in levels:
            main.plot(x, table[name], drawstyle="steps-mid", **line | dot)
    top = max(*table[levels].max(), truth or 0, 2)
    for axes, name in zip(strips, levels, strict=True):
        line = styles[name]
        axes.fill_between(x, table[name], step="mid", color=line["color"], alpha=0.25, linewidth=0)
        axes.plot(x, table[name], drawstyle="steps-mid", color=line["color"], linewidth=0.9, **dot)
        axes.set(ylim=(-0.12 * top, 1.12 * top), yticks=[0, top])
        axes.tick_params("y", labelsize=style.points(9.5))
        axes.set_ylabel(line["label"].replace(" ", "\n"), fontsize=style.points(9.5))
    if truth is not None:
        for axes in (main, *strips):
            axes.axhline(truth, color=style.GREY, linewidth=0.7, label=f"True count $K$ = {truth}")
    style.whole_counts(main)
    style.legend_above(main)
    figure.align_ylabels()
    lowest.set_xlabel("Last day of the window" if dated else "Window")
    if dated and (style.is_narrow() or x.max() - x.min() < _FEW_YEARS):
        locator = AutoDateLocator(minticks=3, maxticks=7)
        lowest.xaxis.set(major_locator=locator, major_formatter=ConciseDateFormatter(locator))
    return style.framed(figure, source)
