"""The count against the universe

The median and mean IGF count when stocks are left out. Each circle is one panel, and the line marks the whole one.
"""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from igf.estimators.igf import igf
from igf.output import style
from igf.paper.common.store import Spectra
from igf.paper.data.source import headline
from igf.studies.study import Study, count_summary


def igf_by_label(spectra: Spectra, options: dict) -> pd.DataFrame:
    """A summary of the IGF counts for each label, in order of appearance."""
    counts = [(igf(spectrum, **options).n_factors, spectrum.n_assets) for spectrum in spectra.items]
    groups = pd.DataFrame(counts, spectra.labels, ["igf", "p"]).groupby(level=0, sort=False)
    return pd.DataFrame(
        [{"variant": name, "p": rows["p"].max(), **count_summary(rows["igf"])} for name, rows in groups]
    )


def universe_study(whole: Spectra, subsets: Iterable[Spectra], survivors: Spectra, options: dict) -> Study:
    data = headline(whole.provenance)
    if reason := survivors.provenance["skipped"]:
        return Study(pd.DataFrame(), [], [f"This study {reason}."], data)

    baseline = igf_by_label(Spectra(["all stocks"] * len(whole.items), whole.items), options)
    median = baseline["median"].iloc[0]
    findings = []
    skipped = []
    tables = [baseline]
    if whole.provenance["sp500"]:
        tables.append(igf_by_label(survivors, options))
        row = tables[-1].iloc[0]
        p = baseline["p"].iloc[0]
        if row["p"] < p:
            findings.append(
                f"Yahoo drops the whole history of a delisted company. Without the {p - row['p']} members delisted "
                f"since 2022 (p = {row['p']}), which is about what a download gives today, the median count is "
                f"{row['median']:g}; with them it is {median:g}."
            )
        else:
            skipped.append(
                "These prices already lack the members delisted since 2022, so their effect cannot be measured."
            )
    for spectra in subsets:
        tables.append(igf_by_label(spectra, options))
        medians = tables[-1]["median"]
        findings.append(
            f"With a random {tables[-1]['variant'].iloc[0].split('/')[0]}, the median stays {median:g} in "
            f"{(medians == median).sum()} of {len(medians)} draws; it runs from {medians.min():g} to {medians.max():g}."
        )
    table = pd.concat(tables, ignore_index=True)
    parts = table.pop("variant").str.partition("/")
    table.insert(0, "universe", parts[0])
    table.insert(1, "draw", parts[2])
    return Study(table, findings, skipped, data)


def draw(table: pd.DataFrame) -> Figure:
    figure, panels = style.new_figure(3.0, columns=2, sharey=True)
    groups = table.groupby("universe", sort=False)
    for axes, statistic in zip(panels, ("median", "mean"), strict=True):
        for place, (_, rows) in enumerate(groups):
            spread = np.linspace(-0.35, 0.35, len(rows) + 2)[1:-1]
            axes.plot(rows[statistic], place + spread, "o", color=style.BLUE, fillstyle="none")
        axes.axvline(table[statistic].iloc[0], color=style.GREY, linewidth=0.7)
        axes.set_xlabel(f"{statistic.capitalize()} IGF count over the windows")
    panels[0].set_yticks(range(len(groups)), [f"{name}\np = {rows['p'].iloc[0]}" for name, rows in groups])
    panels[0].set_ylim(len(groups) - 0.5, -0.5)
    panels[0].set_xlim(table["median"].min() - 0.6, table["median"].max() + 0.6)
    panels[0].locator_params("x", integer=True)
    return figure
