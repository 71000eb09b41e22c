"""The table of counts, a row for each window, and what it says."""

import pandas as pd

from igf.estimators.igf import igf
from igf.replication.store import Spectra
from igf.studies.study import Study
from igf.studies.survivorship.effects import JOINERS, NUMBER, STEPS, TOTAL, effects

_PANELS = ["paper", "members_then", "with_delisted", "members_before", "shared", "shared_other_vendor"]
_CONTROLS = [f"{name}_control" for name in ("members_then", "members_before", "shared", "with_delisted")]


def survivorship_study(spectra: Spectra, options: dict, data: str) -> Study:
    if reason := spectra.provenance["skipped"]:
        return Study(pd.DataFrame(), [], [f"This study {reason}."], data)
    rows = [
        (*label.split("/"), igf(spectrum, **options).n_factors, spectrum.n_assets)
        for label, spectrum in zip(spectra.labels, spectra.items, strict=True)
    ]
    means = pd.DataFrame(rows, columns=["window_end", "panel", "count", "p"]).pivot_table(
        index="window_end", columns="panel"
    )
    counts, sizes = means["count"].reindex(columns=_PANELS + _CONTROLS), means["p"].reindex(columns=_PANELS[:-1])
    table = counts.join(sizes.add_prefix("p_")).rename_axis(columns=None).reset_index()
    table["overlap"] = spectra.provenance["overlap"]
    skipped = (
        [] if table["with_delisted"].count() else ["No window lies within the delisted firms' prices, 2013 to 2018."]
    )
    return Study(table, findings(table), skipped, data)


def findings(table: pd.DataFrame) -> list[str]:
    found = effects(table)
    change = {name: f"{row.change:+.2f} ({row.low:+.2f} to {row.high:+.2f})" for name, row in found.iterrows()}
    lines = []
    if all(name in change for name in JOINERS):
        last, first = (change[name] for name in JOINERS)
        lines.append(
            f"Over {len(table)} windows the paper's panel has a mean count of {table['paper'].mean():.2f} and a median "
            f"of {table['paper'].median():g}. Its firms that were members on a window's last day have "
            f"{table['members_then'].mean():.2f} and {table['members_then'].median():g}, and those that were on its "
            f"first day {table['members_before'].mean():.2f} and {table['members_before'].median():g}. Against as many "
            f"firms drawn at random, the mean changes by {last} and {first}. Brackets are 95% intervals."
        )
    covered = table.dropna(subset="with_delisted")
    if len(covered):
        causes = "; ".join(f"{name}, {change[name]}" for name in (*STEPS, NUMBER))
        agree = (covered["shared"] == covered["shared_other_vendor"]).mean()
        lines += [
            f"In the {len(covered)} windows that end from {covered['window_end'].iloc[0]} to "
            f"{covered['window_end'].iloc[-1]}, the members of the time, delisted since or not, have a mean count of "
            f"{covered['with_delisted'].mean():.2f}, where the paper's panel has {covered['paper'].mean():.2f}: a "
            f"change of {change[TOTAL]}. One cause at a time: {causes}.",
            f"Two vendors' prices of the same firms give the same count in {agree:.0%} of those windows. "
            f"The windows hold the days of {1 + (len(covered) - 1) / table['overlap'].iloc[0]:.1f} "
            "separate ones, so their intervals describe those years, and say nothing of any others.",
        ]
    return lines
