"""Gavish and Donoho's (2014) optimal hard threshold, for noise of unknown variance."""

import math

import numpy as np

from igf.core.laws import marchenko_pastur
from igf.core.spectrum import Spectrum
from igf.estimators.result import Count, count_above


def gavish_donoho(spectrum: Spectrum) -> Count:
    """Count the singular values above ω times their median. Eigenvalues are their squares."""
    threshold = (omega(min(spectrum.q, 1 / spectrum.q)) * np.median(np.sqrt(spectrum.eigenvalues))) ** 2
    return count_above("gavish-donoho", {}, spectrum, threshold)


def omega(beta: float) -> float:
    """ω for a matrix whose shorter side is `beta` times its longer."""
    known_noise = 2 * (beta + 1) + 8 * beta / (beta + 1 + math.sqrt(beta**2 + 14 * beta + 1))
    return math.sqrt(known_noise / marchenko_pastur.median(beta))
