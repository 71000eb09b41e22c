"""What every study gives."""

from dataclasses import dataclass, field

import pandas as pd

from igf.output.csv_tables import write_table
from igf.output.files import write_json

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
