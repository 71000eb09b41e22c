"""The study's figure: a panel for each market."""

import pandas as pd
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure

from igf.plots import style


@style.styled
def draw(table: pd.DataFrame) -> Figure:
    groups = table.groupby("market", sort=False)
    figure, panels = style.new_figure(0.9 + 2.3 * len(groups), len(groups), 2, squeeze=False, width_ratios=(3, 2))
    for (left, right), (market, rows) in zip(panels, groups, strict=True):
        days = pd.to_datetime(rows["window_end"], format="ISO8601")
        least, most = rows["robust_least"], rows["robust_most"]
        left.plot(days, rows["igf"], color=style.BLUE, linewidth=0.8, label="The paper's IGF")
        left.fill_between(days, least, most, color=style.RED, alpha=0.18, linewidth=0, label="robust-igf's range")
        left.plot(days, rows["robust_igf"], color=style.RED, label="robust-igf, global")
        right.plot(days, rows["robust_local"], color=style.GREEN, label="robust-igf, local")
        left.set_title(market, parse_math=False)
        for axes, name in ((left, "Global factors"), (right, "Local factors")):
            style.whole_counts(axes, name)
            axes.xaxis.set_major_locator(locator := AutoDateLocator(minticks=3, maxticks=6))
            axes.xaxis.set_major_formatter(ConciseDateFormatter(locator))
    for axes in panels[-1]:
        axes.set_xlabel("Last day of the window")
    style.legend_below(figure)
    return figure
