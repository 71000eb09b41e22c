"""The study's strongest rival: Ledoit and Wolf's nonlinear shrinkage, in its quadratic-inverse form."""

import numpy as np

from igf.spectral.linalg import Array, matrix_power

#: An eigenvalue under this share of the mean is a zero, and no result is under this share of the median.
_ZERO, _FLOOR = 1e-9, 1e-4


def quadratic_inverse(sample: Array, n_degrees: int) -> Array:
    """Keep the eigenvectors, and give each the variance that it will have out of sample. The trace is kept.

    `n_degrees` is the number of observations, less one for the mean. The result is positive definite, but the
    formula breaks down where that number is within a few of the number of assets.
    """
    eigenvalues, vectors = np.linalg.eigh(sample)
    n_assets = len(sample)
    rank = min(n_degrees, int(np.count_nonzero(eigenvalues > _ZERO * eigenvalues.mean())))
    # Too few days leave directions of unknown variance. Copies of an asset leave directions that truly have none.
    lacks_days = n_assets > n_degrees
    ratio = n_assets / rank if lacks_days else rank / n_degrees
    inverses = 1 / eigenvalues[-rank:]

    bandwidth = (min(ratio, 1 / ratio) ** 2 / n_assets) ** 0.35
    others = inverses[:, None]
    kernel = others / (np.square(others - inverses) + np.square(bandwidth * others))
    pull = (kernel * (others - inverses)).mean(axis=0)
    amplitude = np.square(pull) + np.square((kernel * bandwidth * others).mean(axis=0))

    if lacks_days:
        seen, unseen = 1 / (inverses * amplitude), 1 / ((ratio - 1) * inverses.mean())
    else:
        seen, unseen = 1 / (inverses * ((1 - ratio) ** 2 + 2 * ratio * (1 - ratio) * pull + ratio**2 * amplitude)), 0
    variances = np.maximum(np.r_[np.full(n_assets - rank, unseen), seen], _FLOOR * np.median(seen))
    shrunk = (vectors * variances * (eigenvalues.sum() / variances.sum())) @ vectors.T
    return (shrunk + shrunk.T) / 2


def preconditioned(sample: Array, n_degrees: int) -> Array:
    """F^½·shrunk(F^−½·S·F^−½)·F^½, where F has one factor, the average asset (Ledoit and Wolf, 2017)."""
    betas = sample.mean(axis=1) / np.sqrt(sample.mean())
    model = np.outer(betas, betas) + np.diag(np.maximum(np.diag(sample) - np.square(betas), _FLOOR * np.diag(sample)))
    root, inverse_root = matrix_power(model, 1 / 2), matrix_power(model, -1 / 2)
    return root @ quadratic_inverse(inverse_root @ sample @ inverse_root, n_degrees) @ root


def unit_diagonal(matrix: Array) -> Array:
    return matrix / np.sqrt(np.outer(np.diag(matrix), np.diag(matrix)))
