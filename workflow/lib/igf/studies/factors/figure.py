"""The study's figure: kept and dropped components, by rank."""

import pandas as pd
from matplotlib.figure import Figure

from igf.plots import style


@style.styled
def draw(table: pd.DataFrame) -> Figure:
    figure, panels = style.new_figure(3.6, columns=2, sharey=True)
    titles = {"french_r2": "(a) Returns on Fama-French five and momentum", "sector_r2": "(b) Loadings on sectors"}
    looks = {"kept": (style.BLUE, "o", -0.15), "dropped": (style.RED, "x", 0.15)}
    for axes, (name, title) in zip(panels, titles.items(), strict=True):
        for verdict, rows in table.dropna(subset=name).groupby("filter", sort=False):
            color, marker, shift = looks[verdict]
            low, middle, high = (rows.groupby("component")[name].quantile(q) for q in (0.25, 0.5, 0.75))
            label = f"{verdict.capitalize()} by the PR filter: median and middle half"
            axes.errorbar(
                middle.index + shift, middle, [middle - low, high - middle], fmt=marker, color=color, lw=1, label=label
            )
        if table[name].isna().all():
            axes.text(0.5, 0.5, "Not available", ha="center", transform=axes.transAxes)
        axes.set(title=title, xlabel="Component", ylim=(-0.05, 1.02))
        axes.locator_params("x", integer=True)
    panels[0].set_ylabel("Adjusted $R^2$ over the windows")
    style.legend_below(figure)
    return figure
