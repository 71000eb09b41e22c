"""The count against the cap

The IGF count over the windows of real returns as the cap on the search grows, and the share of windows in which the
cap ends the search.
"""

import pandas as pd
from matplotlib.figure import Figure

from igf.estimators.calibration import separated
from igf.output import style
from igf.paper.common.store import Spectra
from igf.paper.data.source import headline
from igf.studies.study import Study, count_summary


def k_max_study(spectra: Spectra, caps: list[int], options: dict) -> Study:
    """`options` are IGF's, with the configured cap."""
    stored = min(len(spectrum.participation) for spectrum in spectra.items)
    is_archive = spectra.provenance["kind"] == "archive"
    beyond = [cap for cap in caps if is_archive and cap > stored]
    caps = sorted({*caps, options["k_max"]} - set(beyond))
    searches = [separated(spectrum, **options | {"k_max": caps[-1]}) for spectrum in spectra.items]
    lengths = list(map(len, searches))
    rows = []
    for cap in caps:
        counts = pd.Series([sum(ratio >= options["tau"] for ratio in ratios[:cap]) for ratios in searches])
        capped = [n >= cap and cap < len(s.eigenvalues) for n, s in zip(lengths, spectra.items, strict=True)]
        rows.append({"k_max": cap, **count_summary(counts), "windows_capped": sum(capped), "windows": len(counts)})
    table = pd.DataFrame(rows)

    configured = table.set_index("k_max").loc[options["k_max"]]
    medians = ", ".join(f"{row.median:g} at {row.k_max}" for row in table.itertuples())
    findings = [
        f"With k_max = {options['k_max']}, the cap and not the noise edge ends the search in "
        f"{configured['windows_capped']:.0f} of {len(searches)} windows. By k_max, the median count is {medians}.",
        f"With k_max = {caps[-1]}, between {min(lengths)} and {max(lengths)} components pass the spectral test.",
    ]
    skipped = [f"k_max = {cap} is beyond the archive's {stored} participation ratios." for cap in beyond]
    return Study(table, findings, skipped, headline(spectra.provenance))


def draw(table: pd.DataFrame) -> Figure:
    figure, (counts, capped) = style.new_figure(3.4, columns=2, sharex=True)
    caps = table["k_max"]
    counts.fill_between(caps, table["min"], table["max"], color=style.BLUE, alpha=0.15, lw=0, label="Range")
    counts.plot(caps, table["median"], "o-", color=style.BLUE, label="Median")
    counts.set_title("(a) The count")
    style.whole_counts(counts, "IGF count over the windows")
    capped.plot(caps, 100 * table["windows_capped"] / table["windows"], "s-", color=style.RED)
    capped.set(title="(b) Searches that the cap ends", ylabel="Windows, %", ylim=(-4, 104))
    for axes in (counts, capped):
        axes.set(xlabel=r"$k_\max$", xscale="log")
        axes.set_xticks(caps, caps)
        axes.minorticks_off()
    return figure
