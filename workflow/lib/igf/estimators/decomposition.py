"""One decomposition of a panel, shared by every estimator that is run on it."""

from dataclasses import replace
from typing import Any

import numpy as np

from igf.core.linalg import Array, suitable_threads
from igf.core.spectrum import Spectrum, complex_eigenvalues, participation_ratios, principal_components, standardise
from igf.errors import DataError
from igf.estimators.options import check_whole
from igf.estimators.registry import lookup
from igf.estimators.result import Count

#: Eigenvectors computed at first. More are computed only if an estimator looks further.
_FIRST_VECTORS = 32


class Decomposition:
    scores: Array
    spectrum: Spectrum
    vectors: Array

    def __init__(self, returns: Array, k_max: int | None = None) -> None:
        """`k_max` is the highest cap that an estimator will be given."""
        if k_max is not None:
            check_whole("k_max", k_max)
        self.scores = standardise(returns)
        self._decompose(max(_FIRST_VECTORS, k_max or 0))
        check_noise(self.spectrum.eigenvalues)

    def count(self, name: str, options: dict[str, Any]) -> Count:
        method = lookup(name)
        if method.needs_complex and not len(self.spectrum.complex_eigenvalues):
            self.spectrum = replace(self.spectrum, complex_eigenvalues=complex_eigenvalues(self.scores))
        with suitable_threads(self.scores.shape):
            if method.takes_gaps:
                return method.estimate(self.scores, **options)
            if method.needs_scores:
                return method.estimate(self.spectrum, self.scores, **options)
            return method.estimate(self.spectrum, **options)

    def extend(self, n_vectors: int) -> bool:
        """Make sure of `n_vectors` leading eigenvectors, and say whether that took new ones."""
        lacking = self.vectors.shape[1] < min(n_vectors, len(self.spectrum.eigenvalues))
        if lacking:
            self._decompose(n_vectors)
        return lacking

    def _decompose(self, n_vectors: int) -> None:
        eigenvalues, self.vectors = principal_components(self.scores, n_vectors)
        n_observations, n_assets = self.scores.shape
        self.spectrum = Spectrum(n_observations, n_assets, eigenvalues, participation_ratios(self.vectors))


def count_as_is(returns: Array, name: str, options: dict[str, Any]) -> tuple[Count, Array]:
    """One method's count, and the standardised returns.

    For a method that takes gaps the returns may be NaN. The result then has what its fit expects in them.
    """
    method = lookup(name)
    if not method.takes_gaps:
        decomposition = Decomposition(returns, options.get("k_max"))
        return decomposition.count(name, options), decomposition.scores
    scores = standardise_seen(returns)
    with suitable_threads(returns.shape):
        count = method.estimate(scores, **options)
        return count, count.fit.expected(scores)


def standardise_seen(returns: Array) -> Array:
    return np.divide(returns - np.nanmean(returns, axis=0), np.nanstd(returns, axis=0), order="C")


def check_noise(eigenvalues: Array) -> None:
    if eigenvalues[len(eigenvalues) // 2] < 1e-12 * eigenvalues[0]:
        rank = int((eigenvalues > 1e-12 * eigenvalues[0]).sum())
        raise DataError(
            f"Exactly {rank} factor(s) give every return, as in a fitted curve or a panel of copies, so there is no "
            "noise to measure. The method robust-igf takes such a panel."
        )
