"""The ablation's figure."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from igf.plots import style
from igf.studies.ablation.counts import GROUPS, MODEL, REAL, REAL_BY_TAU, SYNTHETIC_BY_TAU

_LOOKS: dict[str, dict[str, Any]] = {
    "mp_unit": {"label": r"MP, $\sigma^2 = 1$", "color": style.RED, "linestyle": "--"},
    "mp_residual": {"label": r"MP, $\sigma^2 = 1 - \lambda_1/p$", "color": style.ORANGE, "linestyle": "-."},
    "mp_median": {"label": r"MP, median $\sigma^2$", "color": style.RED},
    "tw_median": {"label": r"TW, median $\sigma^2$", "color": style.GREEN, "linestyle": (0, (3, 1))},
    "igf_no_filter": {"label": "IGF, no filter", "color": style.SKY, "linestyle": (0, (1, 1))},
    "igf_no_iteration": {"label": "IGF, no iteration", "color": style.PURPLE, "linewidth": 1.0},
    "igf": {"label": "IGF", "color": style.BLUE, "linewidth": 2.0},
}


@style.styled
def draw(table: pd.DataFrame) -> Figure:
    figure, _ = style.new_figure(7.4)
    figure.clear()
    exact, mean, groups, real, by_tau = figure.subplot_mosaic("ab;cd;ee", height_ratios=(1.5, 1, 1)).values()
    panels = dict(list(table.groupby("panel")))
    for name, look in _LOOKS.items():
        rows = panels[MODEL][panels[MODEL]["estimator"] == name]
        exact.plot(rows["p"], 100 * rows["share_exact"], **look)
        mean.plot(rows["p"], rows["mean"], **look)
    exact.set(title="(a) The paper's model: exactly right", xlabel="Number of assets $p$", ylabel="Draws, %")
    mean.set(title="(b) The same: mean count", xlabel="Number of assets $p$")
    style.whole_counts(mean)

    labels, colors = ([look[key] for look in _LOOKS.values()] for key in ("label", "color"))
    for axes, panel, statistic in ((groups, GROUPS, "mean"), (real, REAL, "median")):
        counts = panels[panel].set_index("estimator").loc[list(_LOOKS), statistic]
        axes.bar_label(axes.barh(labels, counts, color=colors), fmt="%.3g", padding=2)
        axes.set(xlabel=f"{statistic.capitalize()} count", xmargin=0.15, ylim=(len(labels) - 0.4, -0.6))
    groups.set_title("(c) One global factor, ten local")
    real.set_title("(d) Real returns")
    real.tick_params(labelleft=False)

    for panel, name, color in ((SYNTHETIC_BY_TAU, "Synthetic windows", style.GREY), (REAL_BY_TAU, "Real", style.BLUE)):
        rows = panels[panel]
        by_tau.plot(rows["tau"], rows["median"], "o-", color=color, markersize=3)
        by_tau.annotate(name, (rows["tau"].iloc[0], rows["median"].iloc[0]), (0, -13), textcoords="offset points")
    by_tau.set(title="(e) IGF's median count against τ", xlabel=r"Participation threshold $\tau$")
    style.whole_counts(by_tau)
    style.legend_below(figure)
    return figure
