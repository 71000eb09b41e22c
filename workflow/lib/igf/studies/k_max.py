"""How the count depends on the cap k_max."""

from typing import Any

import pandas as pd

from igf.estimators.igf import igf
from igf.pipeline.source import describe
from igf.store import Spectra
from igf.studies.study import Study, count_summary


def k_max_study(spectra: Spectra, caps: list[int], options: dict) -> Study:
    """`options` are IGF's, with the configured cap."""
    stored = min(len(spectrum.participation) for spectrum in spectra.items)
    is_archive = spectra.provenance["kind"] == "archive"
    beyond = [cap for cap in caps if is_archive and cap > stored]
    caps = sorted({*caps, options["k_max"]} - set(beyond))
    uncapped: dict[str, Any] = options | {"k_max": caps[-1]}
    searches = [igf(spectrum, **uncapped) for spectrum in spectra.items]
    separated = pd.Series([len(search.verdicts) - (search.stopped_at == "edge") for search in searches])
    rows = []
    for cap in caps:
        counts = pd.Series([sum(c.accepted for c in search.verdicts[:cap]) for search in searches])
        capped = [n >= cap and cap < len(s.eigenvalues) for n, s in zip(separated, spectra.items, strict=True)]
        rows.append({"k_max": cap, **count_summary(counts), "windows_capped": sum(capped), "windows": len(counts)})
    table = pd.DataFrame(rows)

    configured = table.set_index("k_max").loc[options["k_max"]]
    medians = ", ".join(f"{row.median:g} at {row.k_max}" for row in table.itertuples())
    findings = [
        f"With k_max = {options['k_max']}, the cap and not the noise edge ends the search in "
        f"{configured['windows_capped']:.0f} of {len(searches)} windows. By k_max, the median count is {medians}.",
        f"With k_max = {caps[-1]}, between {separated.min()} and {separated.max()} components pass the spectral test.",
    ]
    skipped = [f"k_max = {cap} is beyond the archive's {stored} participation ratios." for cap in beyond]
    return Study(table, findings, skipped, f"Data: {describe(spectra.provenance)}")
