"""The Marčenko-Pastur count (paper, Sec. II)."""

from igf.estimators.noise_variance import Noise, noise_variance
from igf.estimators.result import Count, count_above
from igf.laws.marchenko_pastur import edges
from igf.spectral.spectrum import Spectrum


def marchenko_pastur(spectrum: Spectrum, *, noise: Noise = "unit") -> Count:
    """Count the eigenvalues above σ²(1 + √q)², the edge of noise with variance σ²."""
    _, edge = edges(spectrum.q, noise_variance(spectrum, noise))
    return count_above("marchenko-pastur", {"noise": noise}, spectrum, edge)
