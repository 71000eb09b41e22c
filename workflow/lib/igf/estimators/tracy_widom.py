"""The Tracy-Widom count (paper, Sec. II)."""

from igf.core.laws.tracy_widom import wishart_threshold
from igf.core.spectrum import Spectrum
from igf.estimators.marchenko_pastur import Noise, noise_variance
from igf.estimators.options import Alpha, check_alpha
from igf.estimators.result import Count, count_above


def tracy_widom(spectrum: Spectrum, *, alpha: Alpha = 0.01, noise: Noise = "unit") -> Count:
    """Count the eigenvalues that the largest one of pure noise would exceed with chance under `alpha`."""
    check_alpha(alpha)
    threshold = noise_variance(spectrum, noise) * wishart_threshold(spectrum.n_observations, spectrum.n_assets, alpha)
    return count_above("tracy-widom", {"alpha": alpha, "noise": noise}, spectrum, threshold)
