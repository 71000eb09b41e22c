"""The study's figure: power against p."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from igf.estimators.hidden import best_power
from igf.plots import style
from igf.studies.hidden.draws import LEVEL

_TESTS = {"whole_spectrum": ("The whole spectrum", style.RED), "largest_eigenvalue": ("Tracy-Widom", style.BLUE)}


@style.styled
def draw(table: pd.DataFrame) -> Figure:
    figure, axes = style.new_figure()
    rows = table[table["case"] == "grid"]
    for column, (name, colour) in _TESTS.items():
        axes.plot(rows["p"], rows[column], "o-", color=colour, label=name)
        style.band(axes, rows["p"], rows[column], np.sqrt(rows[column] * (1 - rows[column]) / rows["draws"]), colour)
    critical, sizes = (rows["p"] / rows["strength"]).iloc[0], np.linspace(rows["p"].min(), rows["p"].max(), 400)
    limits = [best_power(p / critical, rows["n_weak"].iloc[0], LEVEL) for p in sizes]
    axes.plot(sizes, limits, "--", color=style.BLACK, linewidth=1, label="The limit in large panels")
    axes.axvline(critical, color=style.GREY, linestyle=":", linewidth=1, label="BBP transition")
    axes.axhline(LEVEL, color=style.GREY, linewidth=0.7)
    axes.set(xlabel="Number of assets, $p$", ylabel="Share of draws rejected", ylim=(0, 1.03))
    style.legend_below(figure)
    return figure
