"""Bai and Ng's (2002) information criteria."""

import math
from typing import Annotated

import numpy as np

from igf.core.spectrum import Spectrum
from igf.estimators.options import About, KMax, check_choice
from igf.estimators.result import Count, leading, search_limit, tail_sums

_CHOICES = ("ic1", "ic2", "ic3")


def bai_ng(
    spectrum: Spectrum, *, criterion: Annotated[str, About("the penalty", _CHOICES)] = "ic2", k_max: KMax = 15
) -> Count:
    """Minimise the log of the residual variance plus a penalty for each factor."""
    n, p = spectrum.n_observations, spectrum.n_assets
    smaller = min(n, p)
    rate = (n + p) / (n * p)
    penalties = {"ic1": -rate * math.log(rate), "ic2": rate * math.log(smaller), "ic3": math.log(smaller) / smaller}
    check_choice("criterion", criterion, _CHOICES)
    k = np.arange(search_limit(spectrum, k_max) + 1)
    values = np.log(tail_sums(spectrum.eigenvalues)[k] / p) + k * penalties[criterion]
    options = {"criterion": criterion, "k_max": k_max}
    return leading("bai-ng", options, spectrum, int(values.argmin()), values[1:], values.min(), "the lowest criterion")
