"""The table of counts, a row for each window, and what it says."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from igf.estimators.igf import igf
from igf.replication.store import Spectra
from igf.studies.study import Study
from igf.studies.survivorship.effects import (
    ANY_FIRMS,
    AT_TAU,
    SAME_SECTORS,
    effect,
    effect_by_tau,
    false_alarms,
    placebo_means,
)

_PANELS = ["paper", "members_then", "with_delisted", "members_before", "shared", "shared_other_vendor"]
_CONTROLS = [f"{name}_control" for name in ("members_then", "members_before", "shared", "with_delisted")]


def survivorship_study(spectra: Spectra, options: dict[str, Any], taus: Sequence[float], data: str) -> Study:
    """`options` are IGF's, and `taus` the other thresholds at which to measure the effect."""
    if reason := spectra.provenance["skipped"]:
        return Study(pd.DataFrame(), [], [f"This study {reason}."], data)
    labels = pd.MultiIndex.from_tuples([tuple(label.split("/")) for label in spectra.labels])
    # τ filters components but never stops the search, so one search serves every τ.
    unfiltered: dict[str, Any] = options | {"tau": 0}
    searches = (igf(spectrum, **unfiltered).verdicts for spectrum in spectra.items)
    ratios = pd.Series([[one.participation for one in search if one.accepted] for search in searches], labels)

    def by_panel(values: pd.Series) -> pd.DataFrame:
        table = values.groupby(level=[0, 1]).mean().unstack()[labels.unique(1)]
        return table.assign(members_then_control=table.filter(regex=rf"^{ANY_FIRMS}_").mean(axis=1))

    def counts_at(tau: float) -> pd.DataFrame:
        return by_panel(ratios.map(lambda accepted: sum(ratio >= tau for ratio in accepted)))

    counts = {tau: counts_at(tau) for tau in sorted({*taus, options["tau"]})}
    own, sizes = counts[options["tau"]], by_panel(pd.Series([item.n_assets for item in spectra.items], labels))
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
    members, placebos = table["members_then"], placebo_means(table, ANY_FIRMS)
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
