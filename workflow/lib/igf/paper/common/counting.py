"""From spectra to counts: the one path that simulated and real data share."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from igf.core.spectrum import Spectrum
from igf.estimators.igf import igf
from igf.estimators.marchenko_pastur import marchenko_pastur
from igf.estimators.onatski import onatski
from igf.estimators.tracy_widom import tracy_widom
from igf.paper.common.further import Counter, counters
from igf.paper.common.store import Spectra

ONATSKI_LEVELS = {"onatski_01": 0.01, "onatski_05": 0.05, "onatski_10": 0.10}
ESTIMATORS = ("igf", "marchenko_pastur", "tracy_widom", *ONATSKI_LEVELS)


@dataclass(frozen=True, kw_only=True)
class PaperEstimators:
    """The six counts of figures 3, 6 and 7, and the `further` ones that the user adds."""

    tau: float = 0.3
    k_max: int = 15
    aspect_ratio: str = "q"
    table_order: str = "paper"
    further: Mapping[str, Counter] = field(default_factory=dict)

    @classmethod
    def configured(cls, settings: dict[str, Any]) -> "PaperEstimators":
        return cls(**settings["igf"], **settings["onatski"], further=counters(settings.get("estimators", ())))

    def counts(self, spectrum: Spectrum) -> dict[str, int]:
        """The counts by column name, with how many components passed IGF's spectral test."""
        result = igf(spectrum, tau=self.tau, k_max=self.k_max, aspect_ratio=self.aspect_ratio)
        return {
            "igf": result.n_factors,
            "marchenko_pastur": marchenko_pastur(spectrum).n_factors,
            "tracy_widom": tracy_widom(spectrum, alpha=0.01).n_factors,
            **{
                column: onatski(spectrum, alpha=alpha, table_order=self.table_order).n_factors
                for column, alpha in ONATSKI_LEVELS.items()
            },
            "igf_separated": len(result.verdicts) - 1 if result.stopped_at == "edge" else len(result.verdicts),
            "igf_reached_k_max": int(result.reached_k_max),
            **{column: count(spectrum) for column, count in self.further.items()},
        }

    def table(self, spectra: Sequence[Spectrum]) -> pd.DataFrame:
        """One row of counts for each spectrum."""
        return pd.DataFrame([self.counts(spectrum) for spectrum in spectra])

    def labelled_table(self, spectra: Spectra, label: str) -> pd.DataFrame:
        """The same, with the spectra's labels in a first column and their sizes in the last."""
        table = self.table(spectra.items).assign(n_assets=[item.n_assets for item in spectra.items])
        table.insert(0, label, spectra.labels)
        return table
