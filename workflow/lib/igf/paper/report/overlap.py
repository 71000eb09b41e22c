"""The mean of a series over moving windows, with an interval that allows for the rows that the windows share.

The series' coefficients cⱼ on slow cosines bⱼ are nearly independent, and each varies much as its mean does (Müller,
2007; Lazarus, Lewis, Stock and Watson, 2018). Two windows that share a part ρ of their rows are taken to correlate by
ρ. With R those correlations, and b₀ the constant, cⱼ has the variance σ²gⱼ, where gⱼ = bⱼᵀRbⱼ. So for N windows

    var(mean) = (g₀/N) · mean of cⱼ²/gⱼ over j = 1 … ν,     ν = the windows that fit without overlap, less 1

and the interval is Student's, with ν degrees of freedom. Without overlap it is the usual one.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.fft import idct
from scipy.linalg import matmul_toeplitz
from scipy.special import stdtrit

from igf.core.linalg import Array

LEVEL = 0.95
#: With fewer, Student's factor passes 4, and the interval would say nothing.
LEAST_INDEPENDENT = 4


@dataclass(frozen=True)
class Interval:
    low: float = math.nan
    high: float = math.nan
    #: Why there is none.
    why_not: str = ""


def n_independent(n_windows: int, length: int, step: int) -> int:
    """The windows that would fit side by side in the rows that these cover."""
    return 1 + (n_windows - 1) * min(step, length) // length


def mean_interval(counts: Array, length: int, step: int) -> Interval:
    n_windows = len(counts)
    n_apart = n_independent(n_windows, length, step)
    if n_apart < LEAST_INDEPENDENT:
        return Interval(why_not=f"only {n_apart} window(s) fit without overlap, and it takes {LEAST_INDEPENDENT}")
    if np.ptp(counts) == 0:
        return Interval(why_not="the count never changes, so its spread is unknown")
    cosines = idct(np.eye(n_windows, n_apart), axis=0, norm="ortho")
    shared = np.maximum(1 - np.arange(n_windows) * step / length, 0)
    gains = (cosines * matmul_toeplitz(shared, cosines)).sum(axis=0)
    variance = gains[0] / n_windows * np.mean(np.square(counts @ cosines[:, 1:]) / gains[1:])
    half_width = stdtrit(n_apart - 1, (1 + LEVEL) / 2) * math.sqrt(variance)
    return Interval(max(counts.mean() - half_width, 0), counts.mean() + half_width)
