"""Figures 6 and 7: every estimator's count, window by window."""

from collections.abc import Iterable
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from igf.plots import style
from igf.replication.figures.lines import ESTIMATOR_STYLES

# These two jump from window to window, which lines would turn into a thicket.
_MARKERS: dict[str, dict[str, Any]] = {
    "onatski_05": {"linestyle": "", "marker": "x", "markersize": 3, "zorder": 2.2},
    "onatski_10": {"linestyle": "", "marker": "o", "markersize": 4.5, "fillstyle": "none", "mew": 0.7},
}


@style.styled
def counts(table: pd.DataFrame, source: Iterable[str], truth: int | None = None) -> Figure:
    """Onatski's three levels get a panel of their own, where they do not cross the other counts."""
    figure, (edges, tests) = style.new_figure(5.0, rows=2, sharex=True, height_ratios=(3, 2))
    dated = "window_end" in table
    x = pd.to_datetime(table["window_end"], format="ISO8601") if dated else table["window"]
    for name, line in ESTIMATOR_STYLES.items():
        axes = tests if name.startswith("onatski") else edges
        marks = _MARKERS.get(name, {"marker": "o" if len(table) == 1 else ""})
        axes.plot(x, table[name], drawstyle="steps-mid", **(line | marks))
    for axes, title in ((edges, "(a) IGF and the two edge counts"), (tests, "(b) Onatski's test")):
        if truth is not None:
            axes.axhline(truth, color=style.GREY, linewidth=0.7, label=f"True count $K$ = {truth}")
        axes.set_title(title)
        style.whole_counts(axes)
    tests.set_xlabel("Last day of the window" if dated else "Window")
    style.headline(figure, source)
    style.legend_below(figure, 3 if truth is None else 4)
    return figure
