"""Fan, Guo and Zheng's (2022) adjusted correlation thresholding."""

import math

import numpy as np

from igf.core.spectrum import Spectrum
from igf.estimators.options import KMax
from igf.estimators.result import Count, leading, search_limit


def adjusted_correlation(spectrum: Spectrum, *, k_max: KMax = 15) -> Count:
    """Count up to the last eigenvalue that exceeds 1 + √q once its upward bias is removed."""
    adjusted = np.array([_unbiased(spectrum, j) for j in range(1, search_limit(spectrum, k_max) + 1)])
    threshold = 1 + math.sqrt(spectrum.n_assets / (spectrum.n_observations - 1))
    count = int(np.flatnonzero(adjusted > threshold).max(initial=-1)) + 1
    rule = "the last adjusted eigenvalue above the threshold"
    return leading("adjusted-correlation", {"k_max": k_max}, spectrum, count, adjusted, threshold, rule)


def _unbiased(spectrum: Spectrum, j: int) -> float:
    """The j-th population eigenvalue, from the Stieltjes transform of those after it, zeros included."""
    own = spectrum.eigenvalues[j - 1]
    later = spectrum.eigenvalues[j:]
    distances = np.minimum(np.r_[later, np.zeros(spectrum.n_assets - j - len(later))] - own, -1e-12)
    transform = (np.sum(1 / distances) + 4 / distances[0]) / len(distances)
    ratio = len(distances) / (spectrum.n_observations - 1)
    return -1 / (ratio * transform - (1 - ratio) / own)
