"""The Marčenko-Pastur law (paper, Eq. 1), for aspect ratio q = p/n and noise variance σ²."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from igf.errors import OptionError


def edges(q: float, variance: float = 1.0) -> tuple[float, float]:
    """Return λ₋ and λ₊, the ends of the bulk."""
    if not (0 < q < math.inf and variance >= 0):
        raise OptionError(f"q must be positive and the variance not negative; got {q} and {variance}.")
    return variance * (1 - math.sqrt(q)) ** 2, variance * (1 + math.sqrt(q)) ** 2


def density(x: ArrayLike, q: float, variance: float = 1.0) -> NDArray[np.float64]:
    """Density of the bulk. For q > 1 it integrates to 1/q; the rest of the mass sits at zero."""
    lower, upper = edges(q, variance)
    x = np.asarray(x, dtype=float)
    root = np.sqrt(np.clip((upper - x) * (x - lower), 0, None))
    return np.divide(root, 2 * np.pi * q * variance * x, out=np.zeros_like(x), where=root > 0)


def median(q: float, variance: float = 1.0) -> float:
    """Median of all p eigenvalues, zeros included. It is 0 from q = 2 on."""
    edges(q, variance)
    if q <= 1:
        return variance * _quantile(0.5, q)
    return variance * q * _quantile(1 - q / 2, 1 / q) if q < 2 else 0.0


def nonzero_median(q: float, variance: float = 1.0) -> float:
    """Median of the non-zero eigenvalues. For q > 1 they follow the law of the dual matrix, times q."""
    return median(q, variance) if q <= 1 else q * median(1 / q, variance)


@lru_cache(maxsize=4096)
def _quantile(probability: float, q: float) -> float:
    """Invert the distribution function for q ≤ 1, written in the angle t of x = 1 + q − 2√q·cos t."""
    root = math.sqrt(q)
    low, high = 0.0, math.pi
    for _ in range(55):
        t = (low + high) / 2
        turn = math.atan2(root * math.sin(t), 1 - root * math.cos(t))
        mass = (t + math.sin(t) / root - (1 - q) / q * turn) / math.pi
        low, high = (t, high) if mass < probability else (low, t)
    return 1 + q - 2 * root * math.cos(t)
