"""Turning components, which are an arbitrary rotation of the factors, toward factors that few assets carry.

The criterion is Σ|λ| (Jennrich, 2004), and the search is Jennrich's (2001) gradient projection.
"""

import math

import numpy as np
from scipy.linalg import polar, qr

from igf.core.linalg import Array, unit
from igf.estimators.robust.priors import MEMBER_LOADING

#: Steps of the search, with Nesterov's momentum, and of its first guess. The sweeps finish what these leave.
N_STEPS, MOMENTUM, N_QUARTIMAX_STEPS = 60, 0.8, 20
#: A loading within this many standard errors of zero counts as zero: at the first step, and at the last.
ZERO_WIDTHS = (3, 1)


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
        rotation = polar(loadings.T @ softened)[0]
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
    return polar(np.c_[guesses, axes[:, covered < 1 / 2]])[0]


def quartimax(vectors: Array) -> Array:
    """The rotation of orthonormal columns with the largest Σu⁴, and so the least participation ratios."""
    unlike = qr(vectors.T, mode="r", pivoting=True)[1][: vectors.shape[1]]  # an asset from each group, if there are any
    rotated = vectors @ polar(vectors[unlike].T)[0]
    for _ in range(N_QUARTIMAX_STEPS):
        rotated = vectors @ polar(vectors.T @ (rotated * rotated * rotated))[0]
    return rotated
