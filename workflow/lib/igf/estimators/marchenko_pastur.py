"""The Marčenko-Pastur count (paper, Sec. II)."""

from typing import Annotated

import numpy as np

from igf.core.laws.marchenko_pastur import edges, nonzero_median
from igf.core.spectrum import Spectrum
from igf.estimators.options import About, check_choice
from igf.estimators.result import Count, count_above

_CHOICES = ("unit", "residual", "median")
Noise = Annotated[str, About("variance of the noise: 1, 1 − λ₁/p, or from the median eigenvalue", _CHOICES)]


def marchenko_pastur(spectrum: Spectrum, *, noise: Noise = "unit") -> Count:
    """Count the eigenvalues above σ²(1 + √q)², the edge of noise with variance σ²."""
    _, edge = edges(spectrum.q, noise_variance(spectrum, noise))
    return count_above("marchenko-pastur", {"noise": noise}, spectrum, edge)


def noise_variance(spectrum: Spectrum, noise: str) -> float:
    """σ², by one of three rules.

    - "unit": 1, as if there were no factors. We read the paper as giving this to IGF's rivals.
    - "residual": 1 − λ₁/p, the variance that the market leaves (Laloux, Cizeau, Bouchaud and Potters, 1999).
    - "median": the median eigenvalue over the Marčenko-Pastur median, which is IGF's first estimate.
    """
    check_choice("noise", noise, _CHOICES)
    if noise == "residual":
        return max(1 - float(spectrum.eigenvalues[0]) / spectrum.n_assets, 0.0)
    if noise == "median":
        return float(np.median(spectrum.eigenvalues)) / nonzero_median(spectrum.q)
    return 1.0
