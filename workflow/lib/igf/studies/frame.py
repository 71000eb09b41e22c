"""A study's figure: its drawing under a line that names the data, or the reason why there is none."""

import textwrap
from collections.abc import Callable
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from igf.plots import style


@style.styled
def study_figure(draw: Callable[[pd.DataFrame], Figure], table: pd.DataFrame, notes: dict[str, Any]) -> Figure:
    if "skipped" in table:
        figure, axes = style.new_figure(1.2)
        axes.set_axis_off()
        axes.text(0, 0.5, textwrap.fill(" ".join(notes["skipped"]), 100), va="center", parse_math=False)
    else:
        figure = draw(table)
    style.headline(figure, [f"Our study, not the paper's. {notes['data']}"])
    return figure
