"""The study's figure: a table of scenarios by methods."""

import math

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from igf.plots import style


@style.styled
def draw(table: pd.DataFrame) -> Figure:
    methods, scenarios = table["method"].unique(), table.drop_duplicates("scenario")
    figure, axes = style.new_figure(1.9 + 0.27 * len(scenarios))
    shares, means = (
        table.pivot(index="scenario", columns="method", values=name).loc[scenarios["scenario"], methods].to_numpy()
        for name in ("share_exact", "mean_count")
    )
    axes.imshow(shares, cmap="Blues", vmin=0, vmax=1.15, aspect="auto")
    for (row, column), share in np.ndenumerate(shares):
        text = "" if math.isnan(share) else f"{share:.0%}\n({means[row, column]:.1f})"
        color = "white" if share > 0.65 else "black"
        axes.text(column, row, text, ha="center", va="center", fontsize=7, linespacing=0.95, color=color)
    titles = [
        row.scenario + f", $K$ = {row.true_count:g}" * (not math.isnan(row.true_count))
        for row in scenarios.itertuples()
    ]
    axes.set_yticks(range(len(titles)), titles, fontsize=8.5)
    seconds = table.groupby("method")["seconds"].mean()
    names = [f"{name}\n{1000 * seconds[name]:.0f} ms" for name in methods]
    axes.xaxis.tick_top()
    axes.set_xticks(range(len(methods)), names, fontsize=8.5, rotation=90)
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    axes.set_xlabel("Share of draws exactly right (mean count)")
    return figure
