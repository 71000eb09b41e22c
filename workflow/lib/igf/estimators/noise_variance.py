"""The variance of the noise in a correlation spectrum, which scales an edge."""

from typing import Annotated

import numpy as np

from igf.estimators.checks import check_choice
from igf.estimators.options import About
from igf.laws.marchenko_pastur import nonzero_median
from igf.spectral.spectrum import Spectrum

_CHOICES = ("unit", "residual", "median")
Noise = Annotated[str, About("variance of the noise: 1, 1 − λ₁/p, or from the median eigenvalue", _CHOICES)]


def noise_variance(spectrum: Spectrum, noise: str) -> float:
    """σ², by one of three rules.

    - "unit": 1, as if there were no factors. The paper gives this to IGF's rivals.
    - "residual": 1 − λ₁/p, the variance that the market leaves (Laloux, Cizeau, Bouchaud and Potters, 1999).
    - "median": the median eigenvalue over the Marčenko-Pastur median, which is IGF's first estimate.
    """
    check_choice("noise", noise, _CHOICES)
    if noise == "residual":
        return max(1 - float(spectrum.eigenvalues[0]) / spectrum.n_assets, 0.0)
    if noise == "median":
        return float(np.median(spectrum.eigenvalues)) / nonzero_median(spectrum.q)
    return 1.0
