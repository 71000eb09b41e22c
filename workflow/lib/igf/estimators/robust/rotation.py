"""Turning components, which are an arbitrary rotation of the factors, toward factors that few assets carry."""

import math

import numpy as np
from scipy.linalg import qr

from igf.estimators.robust.priors import MOVED
from igf.linalg import Array

_N_STEPS, _MOMENTUM = 60, 0.8


def sparsest_rotation(loadings: Array, n_days: int, *, afresh: bool) -> Array:
    """A matrix T with T @ T.T = I that makes Σ|loadings @ T| small, on the correlation's scale.

    That keeps the covariance. Spreading a strong factor over several columns raises the sum, and so does blending two
    groups in one. Unless `afresh`, the search starts from the columns as they are.
    """
    deviations = np.sqrt(1 + np.square(loadings).sum(axis=1, keepdims=True))
    loadings, error = loadings / deviations, float(np.median(1 / deviations)) / math.sqrt(n_days)
    rotation = before = _first_guess(loadings) if afresh else np.eye(loadings.shape[1], dtype=loadings.dtype)
    # A loading within a few errors of zero counts as zero.
    for width in (error * np.geomspace(3, 1, _N_STEPS)).tolist():
        turned = loadings @ (rotation + _MOMENTUM * (rotation - before))
        rotation, before = _nearest_rotation(loadings.T @ (turned - np.clip(turned, -width, width))), rotation
    return rotation


def _first_guess(loadings: Array) -> Array:
    """It may have more columns than rows: the market and groups that cover it are one more factor than show."""
    groups = _quartimax(np.linalg.qr(loadings)[0])
    guesses = np.linalg.lstsq(loadings, groups * (np.abs(groups) > MOVED * np.abs(groups).max(axis=0)))[0]
    guesses /= np.linalg.norm(guesses, axis=0)
    covered, axes = np.linalg.eigh(guesses @ guesses.T)
    return _nearest_rotation(np.c_[guesses, axes[:, covered < 0.5]])


def _quartimax(vectors: Array) -> Array:
    """The rotation of orthonormal columns with the largest Σu⁴, and so the least participation ratios."""
    unlike = qr(vectors.T, mode="r", pivoting=True)[1][: vectors.shape[1]]  # an asset from each group, if there are any
    rotated = vectors @ _nearest_rotation(vectors[unlike].T)
    for _ in range(_N_STEPS // 3):
        rotated = vectors @ _nearest_rotation(vectors.T @ (rotated * rotated * rotated))
    return rotated


def _nearest_rotation(matrix: Array) -> Array:
    left, _, right = np.linalg.svd(matrix, full_matrices=False)
    return left @ right
