"""What a claim is measured on, and what a measurement gives."""

import math
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from igf.core.model import BrownHarding
from igf.paper.common.settings import PAPER

#: The words by which the report knows why claims were not checked.
OTHER_SETTING, TOO_FEW = "the paper says this of", "are too few"


class NotChecked(Exception):
    """This run cannot speak to a claim. The message says why."""


@dataclass(frozen=True)
class Run:
    """A run's settings, its tables by name (such as ``simulation/counts``), and its source of prices."""

    settings: dict[str, Any]
    tables: dict[str, pd.DataFrame]
    source: dict[str, Any] = field(default_factory=dict)

    @property
    def model(self) -> BrownHarding:
        self.require_papers("model")
        return BrownHarding(**self.settings["model"])

    def require_papers(self, *names: str) -> None:
        """The paper states its results at its own settings, so a run at others neither confirms nor refutes them.

        A name is a section of the settings, or one key of it, as "igf.tau".
        """
        for section, _, one in (name.partition(".") for name in names):
            keys = [one] if one else PAPER[section]
            for key in keys:
                if (ours := self.settings[section][key]) != (theirs := PAPER[section][key]):
                    raise NotChecked(f"{OTHER_SETTING} {section}.{key} = {theirs}, and this run has {ours}")

    def weak(self, prefix: str) -> list[str]:
        """The weak factors' column names."""
        return [f"{prefix}{k}" for k in range(2, self.model.n_factors + 1)]


@dataclass(frozen=True)
class Measurement:
    """A number, its standard error where it has one, and words that put it in context."""

    value: float
    error: float = math.nan
    detail: str = ""
    #: Shown instead of the number, for a date.
    text: str = ""


def row_at(table: pd.DataFrame, column: str, value: float) -> pd.Series:
    rows = table[(table[column] - value).abs() < 1e-9]
    if rows.empty:
        raise NotChecked(f"the grid of this run has no {column} = {value:g}")
    return rows.iloc[0]


def by_level(shares: pd.Series) -> str:
    """Shares for the columns onatski_01 and so on, in words."""
    return ", ".join(f"{share:.1%} at the {int(name[-2:])}% level" for name, share in shares.items())
