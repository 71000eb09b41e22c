"""Ahn and Horenstein's (2013) eigenvalue ratio."""

import math

import numpy as np

from igf.core.linalg import Array
from igf.core.spectrum import Spectrum
from igf.estimators.options import KMax
from igf.estimators.result import Count, leading, search_limit


def eigenvalue_ratio(spectrum: Spectrum, *, k_max: KMax = 15) -> Count:
    """Maximise λ_k / λ_{k+1}."""
    values = with_mock_eigenvalue(spectrum)[: search_limit(spectrum, k_max) + 2]
    return largest_ratio("eigenvalue-ratio", spectrum, values[:-1] / values[1:], k_max)


def with_mock_eigenvalue(spectrum: Spectrum) -> Array:
    """λ₀, λ₁, …. The made-up λ₀ lets the answer be zero."""
    mock = spectrum.eigenvalues.sum() / math.log(min(spectrum.n_observations, spectrum.n_assets))
    return np.r_[mock, spectrum.eigenvalues]


def largest_ratio(method: str, spectrum: Spectrum, ratios: Array, k_max: int) -> Count:
    """`ratios` are for k = 0, 1, …."""
    best = int(ratios.argmax())
    return leading(method, {"k_max": k_max}, spectrum, best, ratios[1:], ratios[best], "the largest ratio")
