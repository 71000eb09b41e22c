"""robust-igf on the windows of a market. None of it depends on the run's τ or k_max."""

from typing import Any

import pandas as pd

from igf.estimators.robust_igf import robust_igf
from igf.replication.experiments.streams import stream
from igf.replication.store import Spectra
from igf.returns.windows import moving
from igf.spectral.spectrum import decompose, standardise
from igf.studies.stress.real import planted
from igf.studies.windows import dated_windows

#: Global factors added to every second window, to see whether the count follows.
N_PLANTED = 3


def robust_counts(returns: pd.DataFrame, name: str, settings: dict[str, Any], n_vectors: int) -> Spectra:
    """Each window's spectrum, for the paper's count, with robust-igf's counts in the provenance."""
    spectra = Spectra([], [], {"name": name, "robust": []})
    windows = settings["windows"] | {
        "length": min(settings["windows"]["length"], len(returns))
    }  # a market may be short
    for number, (end, window) in enumerate(dated_windows(returns, **windows)):
        values = window.to_numpy()[:, moving(window.to_numpy())]
        spectrum = decompose(values, n_vectors=n_vectors, onatski=False)
        scores, rng = standardise(values), stream(settings["seed"], "markets", number)
        count = robust_igf(scores, rng=rng)
        assert count.factors
        found = {
            "count": count.n_factors,
            "tau": count.options["tau"],
            "separated": [c.participation for c in count.verdicts[: count.n_factors + len(count.factors.members)]],
            "range": count.factors.count_range,
            "planted": None,
        }
        if number % 2 == 0:
            found["planted"] = robust_igf(standardise(planted(scores, N_PLANTED, rng)), rng=rng).n_factors
        spectra.labels.append(end)
        spectra.items.append(spectrum)
        spectra.provenance["robust"].append(found)
    return spectra
