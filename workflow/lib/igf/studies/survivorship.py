"""The count against who was in the index

Our reconstruction of the paper's panel holds the index's members of 2022, back to 2005. (a) The IGF count of each
window on that panel, and on its firms that were members at the time. (b) The members' mean count beside that of
placebos, which are as many firms, drawn at random and kept through the windows. (c) The difference at other τ.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy import stats

from igf.estimators.calibration import separated
from igf.output import style
from igf.paper.common.store import Spectra
from igf.studies.study import Study

#: The two kinds of placebo. The table has a column KIND_1, KIND_2, … for each one's counts.
ANY_FIRMS, SAME_SECTORS = "placebo", "sector_placebo"
#: The table's columns of the effect at other thresholds are this, and then τ.
AT_TAU = "effect_at_tau_"
_PANELS = ["paper", "members_then", "with_delisted", "members_before", "shared", "shared_other_vendor"]
_CONTROLS = [f"{name}_control" for name in ("members_then", "members_before", "shared", "with_delisted")]
_LINES = {"paper": ("The whole panel", style.GREY), "members_then": ("Members on the window's last day", style.BLUE)}
_KINDS = {ANY_FIRMS: "Any\nfirms", SAME_SECTORS: "Same\nsectors"}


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
    change = mean - placebos.mean()
    n = len(placebos)
    margin = stats.t.ppf(0.975, n - 1) * placebos.std(ddof=1) * np.sqrt(1 + 1 / n)
    return Effect(change, change - margin, change + margin)


def false_alarms(placebos: np.ndarray) -> int:
    """How many placebos, each set against the others, get an interval that leaves out zero."""
    return sum(effect(mean, np.delete(placebos, place)).leaves_out_zero for place, mean in enumerate(placebos))


def effect_by_tau(table: pd.DataFrame) -> pd.Series:
    return table.filter(like=AT_TAU).mean().rename(lambda column: float(column.removeprefix(AT_TAU)))


def survivorship_study(spectra: Spectra, options: dict[str, Any], taus: Sequence[float], data: str) -> Study:
    """`options` are IGF's, and `taus` the other thresholds at which to measure the effect."""
    if reason := spectra.provenance["skipped"]:
        return Study(pd.DataFrame(), [], [f"This study {reason}."], data)
    labels = pd.MultiIndex.from_tuples([tuple(label.split("/")) for label in spectra.labels])
    ratios = pd.Series([separated(spectrum, **options) for spectrum in spectra.items], labels)

    def by_panel(values: pd.Series) -> pd.DataFrame:
        table = values.groupby(level=[0, 1]).mean().unstack()[labels.unique(1)]
        return table.assign(members_then_control=table.filter(regex=rf"^{ANY_FIRMS}_").mean(axis=1))

    def counts_at(tau: float) -> pd.DataFrame:
        return by_panel(ratios.map(lambda accepted: sum(ratio >= tau for ratio in accepted)))

    counts = {tau: counts_at(tau) for tau in sorted({*taus, options["tau"]})}
    own = counts[options["tau"]]
    sizes = by_panel(pd.Series([item.n_assets for item in spectra.items], labels))
    parts = [
        own.reindex(columns=_PANELS + _CONTROLS),
        sizes.reindex(columns=_PANELS[:-1]).add_prefix("p_"),
        pd.DataFrame({"overlap": spectra.provenance["overlap"]}, own.index),
        pd.DataFrame(
            {f"{AT_TAU}{tau:g}": at["members_then"] - at["members_then_control"] for tau, at in counts.items()}
        ),
        own.filter(like=ANY_FIRMS),
    ]
    table = pd.concat(parts, axis=1).rename_axis("window_end").reset_index()
    skipped = []
    if not len(placebo_means(table, SAME_SECTORS)):
        skipped.append(
            "The control for sectors needs them: give constituents=PATH, with the columns Symbol and Sector."
        )
    if not table["with_delisted"].count():
        skipped.append("No window lies within the delisted firms' prices, 2013 to 2018.")
    return Study(table, findings(table), skipped, data)


def findings(table: pd.DataFrame) -> list[str]:
    members = table["members_then"]
    placebos = placebo_means(table, ANY_FIRMS)
    lines = [
        f"Over {len(table)} windows the whole panel has a mean count of {table['paper'].mean():.2f} and a median of "
        f"{table['paper'].median():g}. Its firms that were members on a window's last day have {members.mean():.2f} "
        f"and {members.median():g}.",
        f"Against {len(placebos)} placebos, the members' mean count differs by {effect(members.mean(), placebos)}, "
        f"with its 95% interval. The lowest placebo differs by {placebos.min() - placebos.mean():+.2f}, and "
        f"{false_alarms(placebos)} of the placebos' own intervals leave out zero.",
    ]
    if len(alike := placebo_means(table, SAME_SECTORS)):
        lines.append(
            f"Against {len(alike)} placebos with the members' mix of sectors it differs by "
            f"{effect(members.mean(), alike)}, and {false_alarms(alike)} of their own intervals leave out zero."
        )
    by_tau = ", ".join(f"{change:+.2f} at {tau:g}" for tau, change in effect_by_tau(table).items())
    lines.append(f"The difference depends on τ: against the first placebos it is {by_tau}.")
    if len(covered := table.dropna(subset="with_delisted")):
        separate = 1 + (len(covered) - 1) / table["overlap"].iloc[0]
        lines.append(
            f"A second source has the members of the time, delisted since or not, for {len(covered)} windows. Their "
            f"mean count is {covered['with_delisted'].mean():.2f} against the whole panel's "
            f"{covered['paper'].mean():.2f}, but those windows hold the days of only {separate:.1f} separate ones."
        )
    return lines


def draw(table: pd.DataFrame) -> Figure:
    figure, (counts, placebos, taus) = style.new_figure(5.4, mosaic="aa;bc")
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
    return figure
