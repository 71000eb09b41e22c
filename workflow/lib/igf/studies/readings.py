"""The count under other readings

The counts over the windows of real returns when one of our readings of the paper is changed at a time.
"""

from dataclasses import replace

import pandas as pd
from matplotlib.figure import Figure

from igf.output import style
from igf.paper.common.counting import ONATSKI_LEVELS, PaperEstimators
from igf.paper.common.further import titles
from igf.paper.common.store import Spectra
from igf.paper.data.source import headline
from igf.studies.study import Study, count_summary
from igf.studies.universe import igf_by_label


def readings_study(whole: Spectra, plain_close: Spectra, lengths: Spectra, options: dict, table_order: str) -> Study:
    estimators = PaperEstimators(**options, table_order=table_order)
    ratios = {ratio: replace(estimators, aspect_ratio=ratio).table(whole.items)["igf"] for ratio in ("q", "q_k")}
    rows = [{"estimator": "igf", "reading": f"edge from {r}", **count_summary(c)} for r, c in ratios.items()]
    findings = [
        f"q_k in place of q changes the count in {(ratios['q'] != ratios['q_k']).sum()} of {len(whole.items)} windows."
    ]

    skipped = []
    for title, spectra in (("The plain close", plain_close), ("Changing the window length", lengths)):
        if spectra.items:
            table = igf_by_label(spectra, options).rename(columns={"variant": "reading"}).drop(columns="p")
            rows += table.assign(estimator="igf").to_dict("records")
            medians = ", ".join(f"{row.median:g} with {row.reading}" for row in table.itertuples())
            findings.append(
                f"The median count is {medians}; as configured it is {ratios[estimators.aspect_ratio].median():g}."
            )
        else:
            skipped.append(f"{title} {spectra.provenance['skipped'] or 'needs a longer history'}.")

    for order in ("paper", "reversed"):
        counts = replace(estimators, table_order=order).table(whole.items)
        shares = {alpha: (counts[name] == 1).mean() for name, alpha in ONATSKI_LEVELS.items()}
        for name, alpha in ONATSKI_LEVELS.items():
            row = {"estimator": name, "reading": f"{order} order", **count_summary(counts[name])}
            rows.append(row | {"share_one": shares[alpha]})
        in_words = ", ".join(f"{share:.0%} of windows at the {alpha:.0%} level" for alpha, share in shares.items())
        findings.append(f"With its table in the {order} order, Onatski's test finds one factor in {in_words}.")
    return Study(pd.DataFrame(rows), findings, skipped, headline(whole.provenance))


def draw(table: pd.DataFrame) -> Figure:
    figure, axes = style.new_figure(4.4)
    names = [f"{titles([])[row.estimator]}, {row.reading}" for row in table.itertuples()]
    axes.hlines(names, table["min"], table["max"], color=style.BLUE, alpha=0.3, linewidth=5, label="Range")
    axes.plot(table["median"], names, "o", color=style.BLUE, label="Median")
    axes.plot(table["mean"], names, "s", color=style.RED, fillstyle="none", label="Mean")
    axes.invert_yaxis()
    axes.set_xlabel("Count over the windows")
    axes.locator_params("x", integer=True)
    return figure
