"""The study's figure: a table of methods by scenarios."""

import math
import textwrap

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from igf.plots import style


@style.styled
def draw(table: pd.DataFrame) -> Figure:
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
