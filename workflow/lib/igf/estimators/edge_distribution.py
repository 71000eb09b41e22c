"""Onatski's (2010) edge distribution estimator."""

import numpy as np

from igf.core.spectrum import Spectrum
from igf.estimators.options import KMax
from igf.estimators.result import Count, leading, search_limit


def edge_distribution(spectrum: Spectrum, *, k_max: KMax = 15) -> Count:
    """Count up to the last gap that is wide beside those of the five eigenvalues taken to be noise."""
    eigenvalues = spectrum.eigenvalues
    count = search_limit(spectrum, k_max, spare=5)
    gaps = -np.diff(eigenvalues[: count + 1])
    tried = set()
    while count not in tried:  # until it is stable, or comes round again
        tried.add(count)
        noise = np.arange(count, count + 5)
        least_gap = 2 * abs(np.polyfit(noise ** (2 / 3), eigenvalues[noise], 1)[0])
        count = int(np.flatnonzero(gaps >= least_gap).max(initial=-1)) + 1
    return leading("edge-distribution", {"k_max": k_max}, spectrum, count, gaps, least_gap, "the last wide gap")
