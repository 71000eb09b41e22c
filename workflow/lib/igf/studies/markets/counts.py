"""robust-igf on the windows of a market. None of it depends on the run's τ or k_max."""

from typing import Any

import pandas as pd

from igf.estimators.robust_igf import robust_igf
from igf.replication.experiments.streams import stream
from igf.replication.store import Spectra
from igf.spectrum import decompose, standardise
from igf.studies.windows import dated_windows
from igf.windows import moving


def robust_counts(returns: pd.DataFrame, name: str, settings: dict[str, Any], n_vectors: int) -> Spectra:
    """Each window's spectrum, for the paper's count, with robust-igf's counts in the provenance."""
    spectra = Spectra([], [], {"name": name, "robust": []})
    for number, (end, window) in enumerate(dated_windows(returns, **settings["windows"])):
        values = window.to_numpy()[:, moving(window.to_numpy())]
        spectrum = decompose(values, n_vectors=n_vectors, onatski=False)
        count = robust_igf(spectrum, standardise(values), rng=stream(settings["seed"], "markets", number))
        separated = [c.participation for c in count.verdicts if c.p_value <= count.options["alpha"]]
        spectra.labels.append(end)
        spectra.items.append(spectrum)
        spectra.provenance["robust"].append(
            {"count": count.n_factors, "tau": count.options["tau"], "separated": separated}
        )
    return spectra
