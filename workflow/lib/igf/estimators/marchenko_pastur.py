"""The Marčenko-Pastur count (paper, Sec. II)."""

from igf.estimators.result import Count, count_above
from igf.laws.marchenko_pastur import edges
from igf.spectrum import Spectrum


def marchenko_pastur(spectrum: Spectrum) -> Count:
    """Count the eigenvalues above (1 + √q)², the edge of noise with variance 1."""
    return count_above("marchenko-pastur", {}, spectrum, edges(spectrum.q)[1])
