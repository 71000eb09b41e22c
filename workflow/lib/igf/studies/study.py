"""What the studies share: their result, the frame of their figures, and a market's windows and sectors."""

import textwrap
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from igf.output import style
from igf.output.csv_tables import write_table
from igf.output.files import write_json
from igf.output.text import label
from igf.reading.symbols import ticker
from igf.returns.windows import window_slices

NEEDS_PRICES = "needs raw prices, and this run has only the archive; use prices=snapshot or prices=PATH"
NEEDS_SECOND_MARKET = "For a second market, use second_market=snapshot, or give its prices with second_market=PATH."


@dataclass(frozen=True)
class Study:
    """A table, the sentences that say what it shows, and the reasons why parts could not run."""

    table: pd.DataFrame
    findings: list[str]
    skipped: list[str] = field(default_factory=list)
    #: The line above the figure, which names the data.
    data: str = ""

    def save(self, table_path: str, notes_path: str, stamp: str) -> None:
        """`stamp` identifies the settings, so that a report can tell whether the study is of its run."""
        table = self.table if len(self.table) else pd.DataFrame({"skipped": self.skipped})
        write_table(table_path, table)
        notes = {"findings": self.findings, "skipped": self.skipped, "data": self.data}
        write_json(notes_path, {"format_version": 1, "stamp": stamp, **notes})


def count_summary(counts: pd.Series) -> dict[str, float]:
    return {name: counts.agg(name) for name in ("median", "mean", "min", "max")}


@style.styled
def study_figure(draw: Callable[[pd.DataFrame], Figure], table: pd.DataFrame, notes: dict[str, Any]) -> Figure:
    """What a study's `draw` gives, in our style, with a legend and a line that names the data."""
    if "skipped" in table:
        figure, axes = style.new_figure(1.2)
        axes.set_axis_off()
        axes.text(0, 0.5, textwrap.fill(" ".join(notes["skipped"]), 100), va="center", parse_math=False)
    else:
        figure = draw(table)
    return style.framed(figure, f"Our study, not the paper's. {notes['data']}")


def dated_windows(returns: pd.DataFrame, length: int, step: int) -> list[tuple[str, pd.DataFrame]]:
    """Each window under its last date; none if the run has no prices."""
    spans = [] if returns.empty else window_slices(len(returns), length, step)
    return [(label(returns.index[span.stop - 1]), returns.iloc[span]) for span in spans]


def sectors_of(assets: pd.Index, sectors: Mapping[str, str]) -> pd.Series:
    """Each asset's sector, or NaN, whichever way the two lists spell a share class."""
    known = {ticker(symbol): sector for symbol, sector in sectors.items() if sector}
    return pd.Series([known.get(ticker(asset)) for asset in assets], assets, dtype=object)
