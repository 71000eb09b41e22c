"""The study's figure: a panel for each market."""

import pandas as pd
from matplotlib.figure import Figure

from igf.plots import style


@style.styled
def draw(table: pd.DataFrame) -> Figure:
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
