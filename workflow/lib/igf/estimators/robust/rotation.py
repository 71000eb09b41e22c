"""Turning components, which are an arbitrary rotation of the factors, toward factors that few assets carry.

The criterion is Σ|λ| (Jennrich, 2004), and the search is Jennrich's (2001) gradient projection.
"""

import math

import numpy as np
from scipy.linalg import qr

from igf.core.linalg import Array, nearest_orthogonal, unit
from igf.estimators.robust.priors import MEMBER_LOADING

#: Steps of the search, with Nesterov's momentum, and of its first guess. The sweeps finish what these leave.
#: With 40 steps, noise that neighbouring assets share gives a false factor in one draw of twelve.
N_STEPS, MOMENTUM, N_QUARTIMAX_STEPS = 60, 0.8, 20
#: A loading within this many standard errors of zero counts as zero: at the first step, and at the last.
ZERO_WIDTHS = (3, 1)
#: The weight of the last rotation in the next. It holds a column still whose loadings all count as zero.
INERTIA = 1e-5


def sparsest_rotation(loadings: Array, n_days: int, *, afresh: bool) -> Array:
    """A matrix T with TTᵀ = I that makes Σ|ΛT| small, on the correlation's scale.

    That keeps the covariance. Spreading a strong factor over several columns raises the sum, and so does blending two
    groups in one. Each step is T ← polar(Λᵀ·soft(ΛT)), where soft moves every loading a small width toward zero.
    Unless `afresh`, the search starts from the columns as they are.
    """
    deviations = np.sqrt(1 + np.square(loadings).sum(axis=1, keepdims=True))
    loadings = loadings / deviations
    error = float(np.median(1 / deviations)) / math.sqrt(n_days)
    rotation = before = _first_guess(loadings) if afresh else np.eye(loadings.shape[1], dtype=loadings.dtype)
    for width in (error * np.geomspace(*ZERO_WIDTHS, N_STEPS)).tolist():
        turned = loadings @ (rotation + MOMENTUM * (rotation - before))
        softened = turned - np.clip(turned, -width, width)
        before = rotation
        pull = loadings.T @ softened
        rotation = nearest_orthogonal(pull + INERTIA * np.linalg.norm(pull) * rotation)
    return rotation


def _first_guess(loadings: Array) -> Array:
    """A column for each group that quartimax sees, and one for each direction that those cover by less than half.

    So it may have more columns than rows. That is needed where groups cover all assets: the market is then nearly their
    sum, and the spectrum shows one component fewer than there are factors.
    """
    groups = quartimax(np.linalg.qr(loadings)[0])
    is_member = np.abs(groups) > MEMBER_LOADING * np.abs(groups).max(axis=0)
    guesses = unit(np.linalg.lstsq(loadings, groups * is_member)[0])
    covered, axes = np.linalg.eigh(guesses @ guesses.T)
    return nearest_orthogonal(np.c_[guesses, axes[:, covered < 1 / 2]])


def quartimax(vectors: Array) -> Array:
    """The rotation of orthonormal columns with the largest Σu⁴, and so the least participation ratios."""
    unlike = qr(vectors.T, mode="r", pivoting=True)[1][: vectors.shape[1]]  # an asset from each group, if there are any
    rotated = vectors @ nearest_orthogonal(vectors[unlike].T)
    for _ in range(N_QUARTIMAX_STEPS):
        rotated = vectors @ nearest_orthogonal(vectors.T @ (rotated * rotated * rotated))
    return rotated
