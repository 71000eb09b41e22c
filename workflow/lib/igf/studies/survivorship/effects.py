"""What keeping only the members of the time does to the mean count, and how sure that is."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

#: The two kinds of placebo. The table has a column KIND_1, KIND_2, … for each one's counts.
ANY_FIRMS, SAME_SECTORS = "placebo", "sector_placebo"
#: The table's columns of the effect at other thresholds are this, and then τ.
AT_TAU = "effect_at_tau_"


class Effect(NamedTuple):
    """A change in the mean count, and the ends of its 95% interval."""

    change: float
    low: float
    high: float

    @property
    def leaves_out_zero(self) -> bool:
        return not self.low <= 0 <= self.high

    def __str__(self) -> str:
        return f"{self.change:+.2f} ({self.low:+.2f} to {self.high:+.2f})"


def placebo_means(table: pd.DataFrame, kind: str) -> np.ndarray:
    """Each placebo's mean count over the windows."""
    return table.filter(regex=rf"^{kind}_\d+$").mean().to_numpy()


def effect(mean: float, placebos: np.ndarray) -> Effect:
    """A mean count less that of N placebos, ± t·s·√(1 + 1/N), where s is their standard deviation and t Student's.

    If membership does not matter, the members are one more placebo, and this is the interval that predicts it. Each
    mean is over all the windows, so s holds whatever their overlap and the firms' persistence do.
    """
    change, n = mean - placebos.mean(), len(placebos)
    margin = stats.t.ppf(0.975, n - 1) * placebos.std(ddof=1) * np.sqrt(1 + 1 / n)
    return Effect(change, change - margin, change + margin)


def false_alarms(placebos: np.ndarray) -> int:
    """How many placebos, each set against the others, get an interval that leaves out zero."""
    return sum(effect(mean, np.delete(placebos, place)).leaves_out_zero for place, mean in enumerate(placebos))


def effect_by_tau(table: pd.DataFrame) -> pd.Series:
    return table.filter(like=AT_TAU).mean().rename(lambda column: float(column.removeprefix(AT_TAU)))
