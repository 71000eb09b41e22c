"""Tables of the Monte Carlo stages. Replications are read in one pass, so memory does not grow with them."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from igf.estimators.tau_sensitivity import separated
from igf.replication.experiments.counting import ESTIMATORS, PaperEstimators
from igf.spectral.spectrum import Spectrum
from igf.synthetic.model import BrownHarding


def _summarise(spectra: Iterable[Spectrum], measure: Callable[[Spectrum], Mapping[str, float]]) -> pd.DataFrame:
    """One row for each p: the mean of each value, and its standard deviation as ``<name>_sd``, by Welford's update."""
    moments: dict[tuple[int, int], tuple[int, Any, Any]] = defaultdict(lambda: (0, 0.0, 0.0))
    for spectrum in spectra:
        values, size = measure(spectrum), (spectrum.n_assets, spectrum.n_observations)
        row, (count, mean, squares) = np.array(list(values.values()), float), moments[size]
        new_mean = mean + (row - mean) / (count + 1)
        moments[size] = count + 1, new_mean, squares + (row - mean) * (row - new_mean)
    rows = [(*size, n, *mean, *np.sqrt(squares / (n - 1))) for size, (n, mean, squares) in moments.items()]
    return pd.DataFrame(rows, columns=["p", "n", "replications", *values, *(f"{name}_sd" for name in values)])


def eigenvalue_table(spectra: Iterable[Spectrum], model: BrownHarding) -> pd.DataFrame:
    """Figure 1: the leading eigenvalues beside their theory."""
    table = _summarise(spectra, lambda one: {f"lambda_{k}": value for k, value in enumerate(one.eigenvalues, 1)})
    shapes = list(zip(table["n"], table["p"], strict=True))
    return table.assign(
        population_1=[model.population_eigenvalues(p)[0] for _, p in shapes],
        harding_1=[model.harding_limits(n, p)[0] for n, p in shapes],
        harding_weak=[model.harding_limits(n, p)[-1] for n, p in shapes],
        edge=[model.bulk_edge(n, p) for n, p in shapes],
        p_c=[model.critical_p_at_fixed_n(n) for n, _ in shapes],
        n_factors=model.n_factors,
    )


def participation_table(spectra: Iterable[Spectrum], model: BrownHarding) -> pd.DataFrame:
    """Figure 2: PR/p of the K factors' eigenvectors."""
    table = _summarise(spectra, lambda one: {f"pr_{k + 1}": one.participation[k] for k in range(model.n_factors)})
    return table.assign(n_factors=model.n_factors)


def count_table(
    spectra: Iterable[Spectrum], model: BrownHarding, q: float, estimators: PaperEstimators
) -> pd.DataFrame:
    """Figure 3: mean counts with half the width of their 95% interval, and the share that is exactly K."""
    names = (*ESTIMATORS, *estimators.further)

    def values(spectrum: Spectrum) -> dict[str, float]:
        counts = estimators.counts(spectrum)
        return {**counts, **{f"{name}_exact": counts[name] == model.n_factors for name in names}}

    table = _summarise(spectra, values)
    intervals = {f"{name}_ci95": 1.96 * table[f"{name}_sd"] / np.sqrt(table["replications"]) for name in names}
    return table.assign(**intervals, p_c=model.critical_p_at_fixed_q(q), n_factors=model.n_factors)


def localised_table(spectra: Iterable[Spectrum], tau: float) -> pd.DataFrame:
    """For each panel with groups: how many of the components after the market separate, and how many IGF keeps."""
    local = (separated(spectrum, k_max=len(spectrum.participation))[1:] for spectrum in spectra)
    rows = [(len(ratios), sum(ratio >= tau for ratio in ratios)) for ratios in local]
    return pd.DataFrame(rows, columns=["local_separated", "local_kept"])
