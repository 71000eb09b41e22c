"""The covariance of the whitened panel: its eigenvectors, each with the variance that it has out of sample.

Shrinkage works where the noise has one variance. There every factor stands clear and is kept, while the noise is pulled
together. A forecast then follows the recent days' shape, which is R in the eigenvectors' coordinates:

    S = UΛ^½·[I + T ∘ (R − I)]·Λ^½Uᵀ,     T = c + (1 − c)·g·ssᵀ,     sₖ = max(1 − median λ/λₖ, 0)

T ∘ R is semi-definite and the diagonal of T is under 1, so S is positive definite.
"""

import numpy as np
from scipy.optimize import isotonic_regression

from igf.core.linalg import Array
from igf.core.spectrum import principal_components
from igf.output.progress import step

#: Of the cross-validation.
N_FOLDS = 5
#: No direction gets less than this share of the noise's variance, not even that between two copies of an asset.
MIN_VARIANCE = 1e-4
#: c and g. The factors stand far above the noise, so their recent covariance can be trusted more than the rest's.
RECENT_WEIGHT, FACTOR_WEIGHT = 0.2, 0.6


def shape_of(panel: Array, long: Array, recent: Array | None) -> tuple[Array, Array, float]:
    """U, C and s, with S = UCUᵀ + sI. `long` and `recent` are the days' weights. Without `recent` R is I."""
    weighted = panel * np.sqrt(len(panel) * long)[:, None]
    eigenvalues, vectors = principal_components(weighted, panel.shape[1])
    variances = _cross_validated(weighted)
    vectors = vectors[:, eigenvalues > 1e-12 * eigenvalues[0]]
    rank = vectors.shape[1]
    rest = variances[-1]
    inner = np.diag(variances[:rank])
    if recent is not None:
        roots = np.sqrt(variances[:rank])
        signal = np.maximum(1 - np.median(variances) / variances[:rank], 0)
        days = panel @ vectors / roots
        # Each day at one length, so that R has the days' shape and not their size.
        surprise = days.T * (recent * panel.shape[1] / (np.square(days).sum(axis=1) + 1e-12)) @ days - np.eye(rank)
        trust = RECENT_WEIGHT + (1 - RECENT_WEIGHT) * FACTOR_WEIGHT * np.outer(signal, signal)
        inner = inner + trust * surprise * np.outer(roots, roots)
    return vectors, inner - rest * np.eye(rank), rest


def _cross_validated(panel: Array) -> Array:
    """The variance that the eigenvector of each rank has on days that did not shape it.

    Unlike the formulas of nonlinear shrinkage, this holds up when there are as many assets as days.
    """
    n_days, n_assets = panel.shape
    squares = np.zeros(panel.shape[1])
    for fold in range(N_FOLDS):
        step("covariance")
        held_out = panel[fold::N_FOLDS]
        rest = np.delete(panel, np.s_[fold::N_FOLDS], axis=0)
        eigenvalues, vectors = principal_components(rest, n_assets)
        along = np.square(held_out @ vectors[:, eigenvalues > 1e-12 * eigenvalues[0]]).sum(axis=0)
        # Where days are too few to tell directions apart, they share one variance.
        squares[: len(along)] += along
        squares[len(along) :] += (np.square(held_out).sum() - along.sum()) / max(n_assets - len(along), 1)
    return np.maximum(isotonic_regression(squares / (n_days - 1), increasing=False).x, MIN_VARIANCE)
