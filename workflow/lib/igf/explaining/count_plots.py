"""Plots of counts: a panel's own, several methods', through time, and against the threshold τ."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter

from igf.core.laws import marchenko_pastur
from igf.core.spectrum import Spectrum
from igf.estimators.result import Count
from igf.output import style


@style.styled
def explanation(count: Count) -> Figure:
    """The spectrum against the law that fits its median, and each examined component's PR/p."""
    figure, (left, right) = style.new_figure(3.7, columns=2, width_ratios=(3, 2))
    draw_spectrum(left, count.spectrum)
    for accepted, look in ((True, {"marker": "o", "color": style.BLUE}), (False, {"marker": "x", "color": style.RED})):
        chosen = [component for component in count.verdicts if component.accepted == accepted]
        if chosen:
            name = "Accepted" if accepted else "Not accepted"
            right.plot([c.rank for c in chosen], [c.participation for c in chosen], ls="", label=name, **look)
            heights = [0.04] * len(chosen)
            left.plot([c.eigenvalue for c in chosen], heights, ls="", transform=left.get_xaxis_transform(), **look)
    if (tau := count.options.get("tau")) is not None and not count.factors:  # robust-igf sets τ against no PR/p
        right.axhline(tau, color=style.BLACK, linestyle="-.", linewidth=1, label=rf"$\tau$ = {tau:g}")
    right.axhline(1 / 3, color=style.GREY, linestyle=":", linewidth=1, label="Random direction, 1/3")
    right.set(title="(b) How widely each is spread", xlabel="Component", ylabel="PR$/p$", ylim=(0, 1.03))
    right.set_xlim(0.3, len(count.verdicts) + 0.7)
    right.locator_params("x", integer=True, min_n_ticks=1)
    size = f"p = {count.spectrum.n_assets}, n = {count.spectrum.n_observations}"
    capped = "; the search ended at k_max" if count.reached_k_max else ""
    return style.framed(figure, f"Count by {count.method}: {count.n_factors} ({size}){capped}")


def draw_spectrum(axes: Axes, spectrum: Spectrum) -> None:
    """On a log axis, where the bulk and the market both show. The density is per unit of log λ."""
    eigenvalues = spectrum.eigenvalues
    q = spectrum.q
    noise = float(np.median(eigenvalues)) / marchenko_pastur.nonzero_median(q)
    lower, upper = marchenko_pastur.edges(q, noise)
    lowest = max(min(lower, eigenvalues[-1]), 1e-3 * upper)
    bins = np.geomspace(0.9 * lowest, 1.1 * max(eigenvalues[0], upper), int(np.clip(len(eigenvalues) / 5, 15, 70)))
    heights = np.histogram(eigenvalues, bins)[0] / (len(eigenvalues) * np.diff(np.log(bins)))
    axes.stairs(heights, bins, fill=True, color=style.SKY, alpha=0.45, label="Eigenvalues")
    x = np.geomspace(max(lower, lowest), upper, 400)
    law = x * marchenko_pastur.density(x, q, noise) * max(q, 1)
    axes.plot(x, law, color=style.BLACK, linewidth=1.1, label="Fitted Marčenko-Pastur")
    axes.axvline(upper, color=style.GREY, linestyle="--", linewidth=1, label="Its edge")
    axes.set(title="(a) The spectrum", xlabel="Eigenvalue", ylabel="Density on the log scale", xscale="log")
    axes.xaxis.set_major_formatter(FormatStrFormatter("%g"))


@style.styled
def comparison(table: pd.DataFrame, source: str) -> Figure:
    """The table of `compare`."""
    table = table.dropna(subset="n_factors")
    figure, axes = style.new_figure(1.2 + 0.26 * len(table))
    bars = axes.barh(table.index, table["n_factors"].astype(int), color=style.BLUE, height=0.6)
    notes = [
        f"{row.n_factors} (ended at k_max)" if row.stopped_at == "k_max" else str(row.n_factors)
        for row in table.itertuples()
    ]
    axes.bar_label(bars, notes, padding=3)
    axes.invert_yaxis()
    axes.set_xlabel("Number of factors")
    axes.locator_params("x", integer=True)
    axes.margins(x=0.25)
    return style.framed(figure, source)


@style.styled
def through_time(table: pd.DataFrame, method: str, source: str) -> Figure:
    """The table of `rolling`."""
    if "first_share" in table:
        figure, (axes, lowest) = style.new_figure(4.6, rows=2, sharex=True)
        band = {"step": "mid", "color": style.BLUE, "alpha": 0.2, "linewidth": 0, "label": "The range"}
        axes.fill_between(table.index, table["least"], table["most"], **band)
        lowest.plot(table.index, table["global_share"], color=style.BLACK, label="All global factors")
        lowest.plot(table.index, table["first_share"], "--", color=style.ORANGE, label="The first")
        lowest.set(ylabel="Share of the variance", ylim=(0, None))
        lowest.yaxis.set_major_formatter(lambda share, _: f"{100 * share:g}%")
    else:
        figure, axes = style.new_figure(3.4)
        lowest = axes
    axes.plot(table.index, table["n_factors"], drawstyle="steps-mid", marker=".", color=style.BLUE, label=method)
    if len(capped := table[table["stopped_at"] == "k_max"]):
        axes.plot(capped.index, [0] * len(capped), "|", color=style.RED, label="The search ended at k_max")
    lowest.set_xlabel("End of the window")
    style.whole_counts(axes)
    return style.framed(figure, source)


@style.styled
def sensitivity(
    table: pd.DataFrame, tau: float | None, source: str, truth: int | None = None, k_max: int | None = None
) -> Figure:
    """Figures 5 and 8. `truth` is the true number of factors, where it is known."""
    figure, axes = style.new_figure()
    grid = table["tau"]
    axes.fill_between(grid, table["min"], table["max"], color=style.BLUE, alpha=0.1, lw=0, label="Range")
    axes.fill_between(grid, table["q25"], table["q75"], color=style.BLUE, alpha=0.25, lw=0, label="Middle half")
    axes.plot(grid, table["median"], "o-", color=style.BLUE, label="Median")
    axes.plot(grid, table["mean"], "s--", color=style.RED, markerfacecolor="white", label="Mean")
    level, name = (1, "One factor") if truth is None else (truth, f"True count $K$ = {truth}")
    axes.axhline(level, color=style.GREY, linewidth=0.7, label=name)
    if k_max is not None:
        axes.axhline(k_max, color=style.BLACK, linestyle="--", linewidth=0.9, label=rf"Cap $k_\max$ = {k_max}")
    if tau is not None:
        axes.axvline(tau, color=style.BLACK, linestyle=":", linewidth=1.1, label=rf"$\tau$ = {tau:g}")
    axes.set_xlabel(r"Participation threshold $\tau$")
    style.whole_counts(axes, "IGF count over the windows")
    return style.framed(figure, source, 3 if k_max is None else 4)
