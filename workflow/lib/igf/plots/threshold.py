"""The count against the threshold τ, as in the paper's figures 5 and 8."""

from collections.abc import Iterable

import pandas as pd
from matplotlib.figure import Figure

from igf.plots import style


@style.styled
def sensitivity(
    table: pd.DataFrame, tau: float | None, source: Iterable[str], truth: int | None = None, k_max: int | None = None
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
    style.headline(figure, source)
    style.legend_below(figure, 3 if k_max is None else 4)
    return figure
