"""Detection through the BBP transition

Each method's mean count in the Brown-Harding model as its weak factors grow from under the BBP threshold to well
above it. robust-igf is the dashed curve in every panel.
"""

import math
from collections.abc import Iterable

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from igf.output import style
from igf.studies.scenarios.catalogue import SIZE
from igf.studies.stress import summarise
from igf.studies.study import Study


def detection_study(draws: Iterable[pd.DataFrame]) -> Study:
    table = (
        summarise(draws)
        .rename(columns={"scenario": "strength"})
        .drop(columns=["seconds", "mean_error", "share_in_range", "mean_width", "share_off_by_two"])
    )
    table = table.astype({"strength": float}).sort_values("strength", kind="stable")
    recovering = table[table["share_exact"] >= 0.5].groupby("method", sort=False)["strength"].min()
    needed = recovering.reindex(table["method"].unique(), fill_value=np.inf)
    findings = [
        f"Exactly right in half the draws from {strength:g} times the threshold: {', '.join(methods.index)}."
        if np.isfinite(strength)
        else f"Never that often, up to {table['strength'].max():g} times the threshold: {', '.join(methods.index)}."
        for strength, methods in needed.groupby(needed)
    ]
    return Study(table, findings, [], f"Simulated: Brown-Harding model, {SIZE}, {table['draws'].max()} draws each")


def draw(table: pd.DataFrame) -> Figure:
    is_ours = table["method"] == "robust-igf"
    ours = table[is_ours]
    groups = table[~is_ours].groupby("method", sort=False)
    figure, panels = style.new_figure(5.2, rows=math.ceil(len(groups) / 4), columns=4, sharey=True)
    for axes, (method, rows) in zip(panels.flat, groups, strict=False):
        axes.plot(ours["strength"], ours["mean_count"], "--", color=style.RED, linewidth=1, label="robust-igf")
        axes.plot(rows["strength"], rows["mean_count"], "o-", color=style.BLUE, markersize=3, label="This method")
        axes.axhline(rows["true_count"].iloc[0], color=style.GREY, linewidth=0.7, label="True count")
        axes.axvline(1, color=style.BLACK, linestyle=":", linewidth=1, label="BBP transition")
        axes.set_title(method, fontsize=9.5)
        axes.locator_params(integer=True)
    for axes in panels.flat[len(groups) :]:
        axes.remove()
    figure.supylabel("Mean count", fontsize=10)
    for axes in panels.flat[max(0, len(groups) - 4) : len(groups)]:
        axes.set_xlabel("Strength / threshold")
    return figure
