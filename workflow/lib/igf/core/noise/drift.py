"""Loadings that move.

If factor k's loadings move by δᵢₖ(t), the returns gain fₖ(t)·δᵢₖ(t), which shows as further factors (Breitung and
Eickmeier, 2011). But a slow δ is a sum of a few cosines bⱼ(t), so all of it lies in the span of the series fₖ(t)·bⱼ(t).
A real factor's returns do not, even if it lives for only part of the sample. So whatever stands out in that span, and
is not a fitted factor's, is drift.
"""

import math
from functools import lru_cache

import numpy as np
from scipy.linalg import qr

from igf.core.laws import tracy_widom
from igf.core.linalg import Array
from igf.core.noise.edge import distance_from_edge, n_leading

#: A factor whose variance equals the noise's gets a cosine for this many days. Quicker moves are lost in the noise.
DAYS_PER_COSINE = 20
#: The series of the span take at most this share of the days, so that the rest can tell a factor from drift.
MAX_SPAN = 1 / 4
#: And they are never more than this, so that the cost grows in step with the days.
MAX_SERIES = 150
#: The chance of finding drift where there is none.
FALSE_ALARM = 0.01


@lru_cache(maxsize=4)  # each round of a fit asks for them
def cosines(n_days: int, n_cosines: int) -> Array:
    """bⱼ(t) = √(2/n)·cos(πj(t + ½)/n) for j = 1, 2, …, as orthonormal columns."""
    angles = np.outer(np.arange(n_days) + 0.5, np.arange(1, n_cosines + 1)) * np.pi / n_days
    return (math.sqrt(2 / n_days) * np.cos(angles)).astype(np.float32)


def drift_span(factors: Array, loadings: Array) -> Array:
    """An orthonormal basis, of shape (n_days, m), of what moving loadings can add to the returns.

    A random walk's j-th cosine has a variance proportional to 1/j². So the number that stand above the noise grows as
    the size of the factor's part in a typical return.
    """
    n_days = len(factors)
    wanted = np.sqrt(np.square(factors).mean(axis=0) * np.square(loadings).mean(axis=0)) * n_days / DAYS_PER_COSINE
    n_cosines = (wanted * min(1, min(MAX_SPAN * n_days, MAX_SERIES) / max(wanted.sum(), 1))).astype(int)
    slow = cosines(n_days, int(n_cosines.max(initial=0)))
    series = [factors[:, [k]] * slow[:, :count] for k, count in enumerate(n_cosines) if count]
    return qr(np.hstack(series), mode="economic", check_finite=False)[0] if series else factors[:, :0]


def fit_drift(residuals: Array, factors: Array, loadings: Array) -> Array:
    """The part of `residuals`, whose noise has variance 1, that is drift.

    Their coefficients on the span form an m × p matrix, which without drift is noise. Each singular value that stands
    above its edge is brought down to the size of the noise, and what is taken off is the drift.
    """
    span = drift_span(factors, loadings)
    static = np.linalg.qr(loadings)[0]
    n_rows, n_columns = span.shape[1], len(loadings) - static.shape[1]
    if min(n_rows, n_columns) < 1:
        return np.zeros_like(residuals)
    coefficients = span.T @ residuals
    coefficients -= coefficients @ static @ static.T
    squares, axes = np.linalg.eigh(coefficients @ coefficients.T)
    rank = min(n_rows, n_columns)
    squares = np.maximum(squares[::-1][:rank], 1e-6)
    axes = axes[:, ::-1][:, :rank]
    k = np.arange(rank)
    rows, columns = np.maximum(n_rows - k, 1), np.maximum(n_columns - k, 1)
    distances = distance_from_edge(squares / (rows * columns), rows, columns)
    n_spikes = n_leading(distances > tracy_widom.quantile(1 - FALSE_ALARM))
    if not n_spikes:
        return np.zeros_like(residuals)
    bulk = squares[n_spikes:].sum() / max((n_rows - n_spikes) * (n_columns - n_spikes), 1)
    variances = np.where(k < n_spikes, squares / max(n_rows, n_columns), bulk).clip(1)
    return span @ (axes * (1 - variances**-0.5).astype(np.float32)) @ (axes.T @ coefficients)
