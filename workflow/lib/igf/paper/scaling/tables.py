"""Tables of the Monte Carlo stages. Replications are read in one pass, so memory does not grow with them."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from igf.core.model import BrownHarding
from igf.core.spectrum import Spectrum
from igf.estimators.calibration import separated
from igf.paper.common.counting import ESTIMATORS, PaperEstimators


class _Moments:
    """Running mean and standard deviation of named values (Welford's update)."""

    def __init__(self) -> None:
        self.count = 0

    def add(self, values: Mapping[str, float]) -> None:
        row = np.array(list(values.values()), dtype=float)
        if not self.count:
            self.names = list(values)
            self.mean = np.zeros_like(row)
            self.squares = np.zeros_like(row)
        self.count += 1
        change = row - self.mean
        self.mean += change / self.count
        self.squares += change * (row - self.mean)

    def columns(self) -> dict[str, float]:
        sd = np.sqrt(self.squares / (self.count - 1))
        means = dict(zip(self.names, self.mean, strict=True))
        return means | {f"{name}_sd": value for name, value in zip(self.names, sd, strict=True)}


def _summarise(draws: Iterable[tuple[Spectrum, Mapping[str, float]]]) -> pd.DataFrame:
    """One row for each p: the mean of every value, and its standard deviation as ``<name>_sd``."""
    moments: dict[tuple[int, int], _Moments] = defaultdict(_Moments)
    for spectrum, values in draws:
        moments[spectrum.n_assets, spectrum.n_observations].add(values)
    return pd.DataFrame(
        [{"p": p, "n": n, "replications": seen.count, **seen.columns()} for (p, n), seen in moments.items()]
    )


def eigenvalue_table(spectra: Iterable[Spectrum], model: BrownHarding) -> pd.DataFrame:
    """Figure 1: the leading eigenvalues beside their theory."""
    table = _summarise((s, {f"lambda_{k}": v for k, v in enumerate(s.eigenvalues, 1)}) for s in spectra)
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
    return _summarise(
        (s, {f"pr_{k}": ratio for k, ratio in enumerate(s.participation[: model.n_factors], 1)}) for s in spectra
    ).assign(n_factors=model.n_factors)


def count_table(
    spectra: Iterable[Spectrum], model: BrownHarding, q: float, estimators: PaperEstimators
) -> pd.DataFrame:
    """Figure 3: mean counts with half the width of their 95% interval, and the share that is exactly K."""
    names = (*ESTIMATORS, *estimators.further)

    def values(spectrum: Spectrum) -> dict[str, float]:
        counts = estimators.counts(spectrum)
        return {**counts, **{f"{name}_exact": counts[name] == model.n_factors for name in names}}

    table = _summarise((spectrum, values(spectrum)) for spectrum in spectra)
    intervals = {f"{name}_ci95": 1.96 * table[f"{name}_sd"] / np.sqrt(table["replications"]) for name in names}
    return table.assign(**intervals, p_c=model.critical_p_at_fixed_q(q), n_factors=model.n_factors)


def localised_table(spectra: Iterable[Spectrum], tau: float) -> pd.DataFrame:
    """For each panel with groups: how many of the components after the market separate, and how many IGF keeps."""
    local = (separated(spectrum, k_max=len(spectrum.participation))[1:] for spectrum in spectra)
    rows = [(len(ratios), sum(ratio >= tau for ratio in ratios)) for ratios in local]
    return pd.DataFrame(rows, columns=["local_separated", "local_kept"])
