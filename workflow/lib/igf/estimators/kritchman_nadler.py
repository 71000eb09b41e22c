"""Kritchman and Nadler's (2008) sequential Tracy-Widom test."""

import numpy as np

from igf.core.laws.tracy_widom import wishart_threshold
from igf.core.spectrum import Spectrum
from igf.estimators.options import Alpha, check_alpha
from igf.estimators.result import Count, count_while_above


def kritchman_nadler(spectrum: Spectrum, *, alpha: Alpha = 0.005) -> Count:
    """Test each eigenvalue against noise whose variance is estimated as if that one were the last factor."""
    check_alpha(alpha)
    thresholds = (
        noise_variance(spectrum, k) * wishart_threshold(spectrum.n_observations, spectrum.n_assets - k, alpha)
        for k in range(1, len(spectrum.eigenvalues))
    )
    return count_while_above("kritchman-nadler", {"alpha": alpha}, spectrum, thresholds)


def noise_variance(spectrum: Spectrum, k: int) -> float:
    """The mean of the eigenvalues after the k-th, plus the noise that the first k have absorbed."""
    n = spectrum.n_observations
    left = spectrum.n_assets - k
    top = spectrum.eigenvalues[:k]
    rest = spectrum.eigenvalues[k:].sum()
    variance = rest / left / (1 - k / n)
    for _ in range(100):
        middle = top + variance * (1 - left / n)
        discriminant = middle**2 - 4 * top * variance
        if (discriminant < 0).any():  # an eigenvalue inside the bulk has no spike behind it
            break
        spikes = (middle + np.sqrt(discriminant)) / 2
        previous = variance
        variance = (rest + np.clip(top - spikes, 0, None).sum()) / left
        if abs(variance - previous) <= 1e-9 * previous:
            break
    return float(variance)
