"""Ahn and Horenstein's (2013) growth ratio."""

import numpy as np

from igf.core.spectrum import Spectrum
from igf.estimators.eigenvalue_ratio import largest_ratio, with_mock_eigenvalue
from igf.estimators.options import KMax
from igf.estimators.result import Count, search_limit, tail_sums


def growth_ratio(spectrum: Spectrum, *, k_max: KMax = 15) -> Count:
    """Maximise ln(W_{k−1}/W_k) / ln(W_k/W_{k+1}), where W_k is the variance left after k components."""
    left = tail_sums(with_mock_eigenvalue(spectrum))[: search_limit(spectrum, k_max, spare=2) + 3]
    growth = -np.diff(np.log(np.maximum(left, np.finfo(float).tiny)))
    return largest_ratio("growth-ratio", spectrum, growth[:-1] / growth[1:], k_max)
