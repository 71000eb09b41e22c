"""Counting from a correlation or covariance matrix, for the methods that need only a spectrum."""

from typing import Any

import numpy as np
import pandas as pd

from igf.api.panel import Panel, as_frame
from igf.core.linalg import Array
from igf.core.spectrum import Spectrum, participation_ratios
from igf.errors import DataError
from igf.estimators.decomposition import Decomposition, check_noise
from igf.estimators.options import check_whole
from igf.estimators.registry import lookup
from igf.estimators.result import Count
from igf.returns.cleaning import LEAST_OBSERVATIONS
from igf.returns.plausibility import is_covariance

#: How far below zero rounding may push an eigenvalue of a correlation matrix.
_ROUNDING = 0.1


class MatrixDecomposition(Decomposition):
    """It has every eigenvector, and no returns."""

    def __init__(self, matrix: Array, n_observations: int) -> None:
        deviations = np.sqrt(np.diag(matrix))
        correlation = np.where(np.isnan(matrix), matrix.T, matrix) / np.outer(deviations, deviations)
        eigenvalues, vectors = np.linalg.eigh(correlation)
        if eigenvalues[0] < -_ROUNDING:
            raise DataError(
                f"The matrix has an eigenvalue of {eigenvalues[0]:.2g}, so no complete panel has it as its "
                "correlation. Pairwise deletion does that. Give the returns themselves, with their gaps."
            )
        rank = min(len(matrix), n_observations - 1)
        if rank < len(matrix) and eigenvalues[:-rank].sum() > 0.01 * len(matrix):
            raise DataError(
                f"The matrix has a higher rank than {n_observations} observations allow. Check that number."
            )
        eigenvalues = np.maximum(eigenvalues[::-1][:rank], 0)
        self.vectors = vectors[:, ::-1][:, :rank]
        check_noise(eigenvalues)
        self.scores = np.empty((0, len(matrix)))
        self.spectrum = Spectrum(n_observations, len(matrix), eigenvalues, participation_ratios(self.vectors))

    def count(self, name: str, options: dict[str, Any]) -> Count:
        if lookup(name).needs_scores or lookup(name).needs_complex:
            raise DataError(f"{name} needs the returns themselves, not a matrix. Give those, or use another method.")
        return super().count(name, options)


def decompose_matrix(matrix: Any, n_observations: int) -> tuple[Decomposition, Panel]:
    """The panel has the assets' names, and no rows."""
    check_whole("n_observations", n_observations, LEAST_OBSERVATIONS)
    frame = as_frame(matrix, "matrix's entries")
    if np.isinf(frame.to_numpy()).any() or not is_covariance(frame.to_numpy()):
        raise DataError(
            f"n_observations goes with a correlation or covariance matrix, and this {len(frame)} by {frame.shape[1]} "
            "table is not symmetric with a positive diagonal. For returns or prices, leave it out."
        )
    decomposition = MatrixDecomposition(frame.to_numpy(), n_observations)
    return decomposition, Panel(decomposition.scores, pd.RangeIndex(0), frame.columns)
