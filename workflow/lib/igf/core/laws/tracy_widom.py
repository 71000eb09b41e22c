"""The Tracy-Widom laws for β = 1 and 2, as Fredholm determinants (Bornemann's quadrature)."""

from functools import lru_cache
from typing import Any

import numpy as np

from igf.errors import OptionError

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(80)
# Outside this range both distribution functions are 0 or 1 in double precision.
_LOWEST, _HIGHEST = -11.0, 16.0


def cdf(s: float, beta: int = 1) -> float:
    """F_β(s). With K(x, y) = Ai(x + y + s) on (0, ∞), F₁ = det(I − K) and F₂ = det(I − K²)."""
    from scipy.special import airy  # most jobs of the pipeline import this module and never come here

    if beta not in (1, 2):
        raise OptionError(f"beta must be 1 (real data) or 2 (complex data); got {beta}.")
    if not _LOWEST < s < _HIGHEST:
        return float(s > 0)
    half_length = (_HIGHEST + 4 - s) / 2
    x = half_length * (_NODES + 1)
    root = np.sqrt(half_length * _WEIGHTS)
    kernel = root[:, None] * airy(x[:, None] + x + s)[0] * root
    return float(np.clip(np.prod(1 - np.linalg.eigvalsh(kernel) ** beta), 0, 1))


@lru_cache(maxsize=256)
def quantile(probability: float, beta: int = 1) -> float:
    """The s at which F_β(s) equals `probability`."""
    from scipy.optimize import brentq

    if not 0 < probability < 1:
        raise OptionError(f"A probability must lie strictly between 0 and 1; got {probability}.")
    return float(brentq(lambda s: cdf(s, beta) - probability, _LOWEST, _HIGHEST, xtol=1e-11))


def wishart_centre_and_scale(n_observations: Any, n_assets: Any) -> tuple[Any, Any]:
    """μ and σ of the largest eigenvalue of XXᵀ on unit noise, for sizes that may be arrays."""
    root_n, root_p = (n_observations - 0.5) ** 0.5, (n_assets - 0.5) ** 0.5
    return (root_n + root_p) ** 2, (root_n + root_p) * (1 / root_n + 1 / root_p) ** (1 / 3)


def wishart_threshold(n_observations: int, n_assets: int, alpha: float) -> float:
    """The value that the largest eigenvalue of XXᵀ/n exceeds with chance `alpha` on unit noise (Eq. 2)."""
    centre, scale = wishart_centre_and_scale(n_observations, n_assets)
    return (centre + scale * quantile(1 - alpha)) / n_observations
