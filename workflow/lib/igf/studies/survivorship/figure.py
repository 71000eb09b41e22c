"""The counts through time, the members beside their placebos, and the effect at other τ."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from igf.plots import style
from igf.studies.survivorship.effects import ANY_FIRMS, SAME_SECTORS, effect_by_tau, placebo_means

_LINES = {"paper": ("The whole panel", style.GREY), "members_then": ("Members on the window's last day", style.BLUE)}
_KINDS = {ANY_FIRMS: "Any\nfirms", SAME_SECTORS: "Same\nsectors"}


@style.styled
def draw(table: pd.DataFrame) -> Figure:
    figure, whole = style.new_figure(5.4)
    whole.remove()
    counts, placebos, taus = figure.subplot_mosaic("aa;bc").values()
    days = pd.to_datetime(table["window_end"])
    for column, (label, colour) in _LINES.items():
        counts.plot(days, table[column], color=colour, label=label, drawstyle="steps-mid")
    counts.set(title="(a) Through time", xlabel="Last day of the window")
    style.whole_counts(counts, "IGF count")

    kinds = {label: means for kind, label in _KINDS.items() if len(means := placebo_means(table, kind))}
    for place, means in enumerate(kinds.values()):
        spread = place + np.linspace(-0.3, 0.3, len(means))
        placebos.plot(means, spread, "o", color=style.RED, fillstyle="none", label="A placebo")
    placebos.axvline(table["members_then"].mean(), color=style.BLUE)
    placebos.set_yticks(range(len(kinds)), kinds)
    placebos.set(title="(b) The members beside placebos", xlabel="Mean count", ylim=(len(kinds) - 0.5, -0.5))

    taus.plot(effect_by_tau(table), "o-", color=style.BLUE)
    taus.axhline(0, color=style.GREY, linewidth=0.7)
    taus.set(title="(c) Members less placebos of any firms", xlabel=r"$\tau$", ylabel="Change in the mean count")
    style.legend_below(figure)
    return figure
