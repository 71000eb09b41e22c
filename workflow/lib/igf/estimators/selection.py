"""What the estimators that pick one k out of 0 … k_max share."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from igf.errors import DataError
from igf.estimators.options import check_whole
from igf.estimators.result import Count, Stop, judged
from igf.spectral.linalg import Array
from igf.spectral.spectrum import Spectrum


def search_limit(spectrum: Spectrum, k_max: int, spare: int = 1) -> int:
    """k_max, lowered so that half the spectrum, and at least `spare` eigenvalues, are left as noise."""
    check_whole("k_max", k_max)
    size = len(spectrum.eigenvalues)
    if size <= spare:
        raise DataError(f"This method needs at least {spare + 1} assets. Add some, or choose another method.")
    return min(k_max, size // 2, size - spare)


def tail_sums(eigenvalues: Array) -> Array:
    """W₀, W₁, …, where W_k is the sum of the eigenvalues after the k-th."""
    return np.cumsum(eigenvalues[::-1])[::-1]


def leading(
    method: str,
    options: Mapping[str, Any],
    spectrum: Spectrum,
    n_factors: int,
    statistics: Array,
    threshold: float,
    rule: str,
) -> Count:
    """Accept the first `n_factors`. `statistics` are for k = 1, 2, …, and `rule` names what chose the count."""
    verdicts = tuple(
        judged(spectrum, k, threshold, k <= n_factors, f"{'up to' if k <= n_factors else 'after'} {rule}", statistic)
        for k, statistic in enumerate(statistics, 1)
    )
    at_limit: Stop = "k_max" if len(statistics) == options["k_max"] else "exhausted"
    return Count(method, options, spectrum, verdicts, at_limit if n_factors == len(statistics) else "edge")
