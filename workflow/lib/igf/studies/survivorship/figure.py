"""The counts through time, and the effect of each cause."""

import pandas as pd
from matplotlib.figure import Figure

from igf.plots import style
from igf.studies.survivorship.effects import JOINERS, effects

_LINES = {
    "paper": ("the paper's panel", style.GREY),
    "members_then": ("of those, members on the last day", style.BLUE),
    "with_delisted": ("members, delisted since or not", style.RED),
}


@style.styled
def draw(table: pd.DataFrame) -> Figure:
    figure, whole = style.new_figure(5.6)
    whole.remove()
    counts, causes = (
        part.subplots() for part in figure.subfigures(2, squeeze=False).flat
    )  # each with a margin of its own
    for column, (label, colour) in _LINES.items():
        counts.plot(
            pd.to_datetime(table["window_end"]), table[column], color=colour, label=label, drawstyle="steps-mid"
        )
    counts.set_xlabel("Last day of the window")
    style.whole_counts(counts, "IGF count")
    counts.legend(loc="lower right")

    found = effects(table)
    for place, (name, row) in enumerate(found.iterrows()):
        colour = style.BLUE if name in JOINERS else style.RED
        causes.plot([row["low"], row["high"]], [place, place], color=colour)
        causes.plot(row["change"], place, "o", color=colour)
    causes.axvline(0, color=style.GREY, linewidth=0.7)
    causes.set_yticks(range(len(found)), [f"{name} ({n:g} windows)" for name, n in found["n_windows"].items()])
    causes.invert_yaxis()
    causes.set_xlabel("Change in the mean count, with its 95% interval")
    return figure
