"""How the median count depends on which stocks are in the panel."""

from collections.abc import Iterable

import pandas as pd

from igf.estimators.igf import igf
from igf.pipeline.source import describe
from igf.store import Spectra
from igf.studies.study import Study, count_summary


def igf_by_label(spectra: Spectra, options: dict) -> pd.DataFrame:
    """A summary of the IGF counts for each label, in order of appearance."""
    counts = [(igf(spectrum, **options).n_factors, spectrum.n_assets) for spectrum in spectra.items]
    groups = pd.DataFrame(counts, spectra.labels, ["igf", "p"]).groupby(level=0, sort=False)
    return pd.DataFrame(
        [{"variant": name, "p": rows["p"].max(), **count_summary(rows["igf"])} for name, rows in groups]
    )


def universe_study(whole: Spectra, subsets: Iterable[Spectra], survivors: Spectra, options: dict) -> Study:
    data = f"Data: {describe(whole.provenance)}"
    if reason := survivors.provenance["skipped"]:
        return Study(pd.DataFrame(), [], [f"This study {reason}."], data)

    baseline = igf_by_label(Spectra(["all stocks"] * len(whole.items), whole.items), options)
    median, findings, skipped = baseline["median"].iloc[0], [], []
    tables = [baseline]
    if whole.provenance["sp500"]:
        tables.append(igf_by_label(survivors, options))
        row, p = tables[-1].iloc[0], baseline["p"].iloc[0]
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
