"""What the paper's factors are: the components that its PR filter keeps, beside those it drops."""

import pandas as pd

from igf.estimators.igf import igf
from igf.replication.run.source import describe
from igf.replication.store import Spectra
from igf.studies.study import NEEDS_PRICES, Study

_MEASURES = {
    "french_r2": ("The Fama-French five and momentum", "returns"),
    "sector_r2": ("The sectors", "loadings"),
}


def factors_study(spectra: Spectra, exposures: pd.DataFrame, unavailable: list[str], options: dict) -> Study:
    data = f"Data: {describe(spectra.provenance)}"
    if exposures.empty:
        return Study(pd.DataFrame(), [], [f"This study {NEEDS_PRICES}."], data)
    verdicts = []
    for end, spectrum in zip(spectra.labels, spectra.items, strict=True):
        count = igf(spectrum, **options)
        separated = count.verdicts[: len(count.verdicts) - (count.stopped_at == "edge")]
        verdicts += [(end, c.rank, "kept" if c.accepted else "dropped", c.participation) for c in separated]
    table = pd.DataFrame(verdicts, columns=["window_end", "component", "filter", "participation"]).merge(exposures)

    measured = [name for name in _MEASURES if table[name].notna().any()]
    findings = [_finding(table, name) for name in measured]
    if len(measured) < len(_MEASURES) and not unavailable:
        unavailable = [
            f"{who} cover too few of these {what}." for n, (who, what) in _MEASURES.items() if n not in measured
        ]
    return Study(table if measured else pd.DataFrame(), findings, unavailable, data)


def _finding(table: pd.DataFrame, name: str) -> str:
    who, what = _MEASURES[name]
    first, later = table[table["component"] == 1], table[table["component"] > 1]
    sentence = f"{who} explain {first[name].mean():.0%} of the first component's {what} (mean adjusted R²)."
    # Kept components tend to be the larger ones, so they are also compared at equal rank.
    by_rank = later.pivot_table(name, "component", "filter").reindex(columns=["kept", "dropped"]).dropna()
    if by_rank.empty:
        return sentence
    means, gap = later.groupby("filter")[name].mean(), (by_rank["kept"] - by_rank["dropped"]).mean()
    return (
        f"{sentence} After the first, they explain {means['kept']:.0%} for the components that the filter keeps and "
        f"{means['dropped']:.0%} for those it drops. At equal rank, kept less dropped is {100 * gap:+.1f} points."
    )
