"""The study's figure: for each method, a grid of periods by factors, and the counts."""

import re

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from igf.plots import style
from igf.studies.stability.following import METHODS

_MOST_FACTORS, _MOST_LETTERS, _FREQUENCIES = 7, 13, pd.Index(["daily", "weekly", "monthly"])
_TITLES = {"igf": "The paper's IGF", "robust-igf": "robust-igf"}
#: GICS sectors, short enough for a cell.
_SHORT = {
    "Information Technology": "Tech",
    "Consumer Discretionary": "Discretionary",
    "Consumer Staples": "Staples",
    "Communication Services": "Media",
    "Health Care": "Health",
}


@style.styled
def draw(table: pd.DataFrame) -> Figure:
    figure, panels = style.new_figure(9.4, 4, 2, height_ratios=(5, 5, 3, 3))
    first = table[table["market"] == table["market"].iloc[0]]
    for row, method in enumerate(METHODS):
        place = panels[row, 0].get_gridspec()[row, :]
        for axes in panels[row]:
            axes.remove()
        _grid(figure.add_subplot(place), first.query("method == @method and question == 'period'"), _TITLES[method])
        by_length, by_frequency = panels[2:, row]
        for number, market in enumerate(table["market"].unique()):
            own = table[(table["market"] == market) & (table["method"] == method)]
            lengths, frequencies = (own[own["question"] == name] for name in ("length", "frequency"))
            looks = {"color": colormaps["tab10"](number % 10), "marker": "osD^v<>ph*"[number % 10], "markersize": 3.5}
            by_length.plot(lengths["setting"].astype(int), lengths["count"], label=market.replace("$", r"\$"), **looks)
            by_frequency.plot(_FREQUENCIES.get_indexer(frequencies["setting"]), frequencies["count"], **looks)
        by_length.set_xscale("log")
        by_length.set_xticks(ticks := table.query("question == 'length'")["setting"].astype(int).unique(), ticks)
        by_length.minorticks_off()
        by_length.set(title=_TITLES[method], xlabel="Days in the window")
        by_frequency.set_xticks(range(3), _FREQUENCIES)
        for axes in (by_length, by_frequency):
            axes.set_ylim(0, table["count"].max() + 1)
            style.whole_counts(axes, "Global factors")
    style.legend_below(figure, 5)
    return figure


def _grid(axes: Axes, rows: pd.DataFrame, title: str) -> None:
    axes.set_title(title)
    if rows.empty:
        axes.text(0, 0.5, "The history is too short for two periods.")
        axes.set_axis_off()
        return
    ends, rows = pd.Index(rows["setting"].unique()), rows[rows["factor"] <= _MOST_FACTORS]
    shares = np.full((int(rows["factor"].max()), len(ends)), np.nan)
    for row in rows.itertuples():
        place = int(row.factor) - 1, ends.get_loc(row.setting)
        shares[place] = row.found_in
        words, colour = _in_a_cell(row.name), "white" if row.found_in > 0.6 else "black"
        axes.text(*place[::-1], words, ha="center", va="center", fontsize=6.5, color=colour, parse_math=False)
    image = axes.imshow(shares, cmap="YlGnBu", vmin=-0.1, vmax=1, aspect="auto")
    bar = axes.figure.colorbar(image, ax=axes, ticks=[0, 0.5, 1], label="Share of other periods", pad=0.01, aspect=25)
    bar.ax.set_ylim(0, 1)
    axes.set_xticks(range(len(ends)), [f"to {end[:7]}" for end in ends], fontsize=8)
    axes.set_yticks(range(len(shares)), map(str, range(1, len(shares) + 1)))
    axes.set_ylabel("Factor")
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)


def _in_a_cell(name: object) -> str:
    """A line for each end of a contrast, or each series of a sum."""
    if not isinstance(name, str) or not name:
        return "·"
    first, *rest = re.split(r" (vs|[+−]) ", name, maxsplit=1)
    ends = [_SHORT.get(end, end) for end in (first, *rest[1:])]
    ends = [end if len(end) <= _MOST_LETTERS else f"{end[: _MOST_LETTERS - 1]}…" for end in ends]
    if not rest:
        return ends[0]
    return f"{ends[0]} {rest[0]}\n{ends[1]}" if len(ends[0]) < len(ends[1]) else f"{ends[0]}\n{rest[0]} {ends[1]}"
