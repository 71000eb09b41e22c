"""Taking the past out of returns, since smoothed and stale prices would otherwise show as factors.

Each filter acts only where the dependence is large enough to move the noise edge, so most panels pass untouched.
"""

import math

import numpy as np
from scipy.linalg import solve_toeplitz

from igf.core.linalg import Array, gram
from igf.core.noise.weights import WINSOR_LIMIT
from igf.core.spectrum import leading_directions, standardise

#: An echo is a factor's past return, which assets that trade late load on. It is sought for this many leading
#: components, and this many days back.
N_LEADING, N_LAGS = 3, 4
#: Squared autocorrelations that sum to less than this move the edge by under half a Tracy-Widom scale.
NEGLIGIBLE = 0.002
#: A filter has at most this many lags, and each lag takes this many days to estimate.
LONGEST_FILTER, DAYS_PER_LAG = 40, 10
#: The standard errors at which an autocorrelation, and an echo, are taken for real. Twelve echoes are tried.
AUTOCORRELATION_ERRORS, ECHO_ERRORS = 3, 8
#: A column whose rows correlate with the next by more than this is a level, and no return.
LEVEL = 0.9


def unsmooth(returns: Array, seen: Array) -> tuple[Array, int]:
    """Returns without autocorrelation in their noise or echoes of past factors, and the independent days they hold."""
    n_days = len(returns)
    if n_days < DAYS_PER_LAG * N_LAGS:
        return returns, n_days
    returns = _without_levels(returns, seen)
    winsorised = WinsorisedPanel(returns)
    if _is_autocorrelated(winsorised.noise):
        returns = standardise(_filtered(returns, winsorised.noise) * seen).astype(returns.dtype)
        winsorised = WinsorisedPanel(returns)
        # No filter can restore what overlapping sums cancel, and what is left of that counts as fewer days.
        left = _autocorrelations(winsorised.noise, 2 * min(n_days // DAYS_PER_LAG, LONGEST_FILTER))[1:].mean(axis=1)
        n_days = round(n_days / (1 + 2 * np.square(left).sum()))
    if not (echoes := _echoes(winsorised)):
        return returns, n_days
    past = np.hstack([_past(returns @ winsorised.vectors[:, k]) for k in echoes])
    weights = winsorised.day_scales[:, None]
    echoed = past @ np.linalg.lstsq(past * weights, returns * weights)[0] / seen.mean(axis=0, dtype=np.float32)
    return standardise(returns - echoed * seen), n_days - past.shape[1]


def _without_levels(returns: Array, seen: Array) -> Array:
    """Their changes take their place. Any two levels correlate by chance, so a few would make a factor."""
    is_level = _autocorrelations(returns, 1)[1] > LEVEL
    if not is_level.any():
        return returns
    levels = returns[:, is_level]
    has_change = seen[:, is_level] & _lagged(seen[:, is_level], 1)
    changed = returns.copy()
    changed[:, is_level] = standardise((levels - _lagged(levels, 1)) * has_change) * seen[:, is_level]
    return changed


class WinsorisedPanel:
    """The panel with days of one size and no outlier, since a few of those would decide every correlation."""

    def __init__(self, returns: Array) -> None:
        sizes = np.sqrt(np.square(returns).mean(axis=1))
        self.day_scales = 1 / np.maximum(sizes, np.median(sizes))
        self.panel = standardise(np.clip(returns * self.day_scales[:, None], -WINSOR_LIMIT, WINSOR_LIMIT))
        self.vectors = leading_directions(self.panel, max(1, min(N_LEADING, returns.shape[1] // 4)))
        self.factors = self.panel @ self.vectors
        self.noise = self.panel - self.factors @ self.vectors.T


def _autocorrelations(noise: Array, n_lags: int) -> Array:
    """Shape (n_lags + 1, n_assets), from lag 0."""
    products = np.array([np.einsum("ij,ij->j", noise[lag:], noise[: len(noise) - lag]) for lag in range(n_lags + 1)])
    return products / np.maximum(products[0], 1e-12)


def _is_autocorrelated(noise: Array) -> bool:
    n_days = len(noise)
    n_assets = _independent_assets(noise)
    chance = N_LAGS / n_days
    its_spread = math.sqrt(2 * N_LAGS / n_assets) / n_days
    correlations = _autocorrelations(noise, N_LAGS)[1:] + 1 / n_days  # taking out the mean lowers them by that much
    shared = np.square(correlations.mean(axis=1)).sum()
    own = np.square(correlations).sum(axis=0).mean()
    # What the assets do not share matters less, since it averages out over them.
    is_shared = shared > max(NEGLIGIBLE, (1 + AUTOCORRELATION_ERRORS) * chance / n_assets)
    return bool(is_shared or own - chance > AUTOCORRELATION_ERRORS * max(NEGLIGIBLE, its_spread))


def _filtered(returns: Array, noise: Array) -> Array:
    """Undo the autoregression that the assets share, then each one's own, shrunk as by James and Stein."""
    from scipy.signal import lfilter  # which is slow to import, and most panels do not come here

    shared = _autocorrelations(noise, min(len(noise) // DAYS_PER_LAG, LONGEST_FILTER)).mean(axis=1, dtype=float)
    weights = np.r_[1, -solve_toeplitz(shared[:-1], shared[1:])]
    returns, noise = (lfilter(weights, [1], panel, axis=0) for panel in (returns, noise))
    own = _autocorrelations(noise, 1)[1]
    share_not_chance = max(0, 1 - 1 / (len(noise) * np.square(own).mean()))
    return returns - share_not_chance * own * _lagged(returns, 1)


def _echoes(winsorised: WinsorisedPanel) -> list[int]:
    """The components whose past the panel loads on, as it does where some assets trade late."""
    n_days, n_assets = winsorised.panel.shape
    chance = n_assets / n_days
    detectable = math.sqrt(n_assets / n_days)
    rest = winsorised.panel
    echoes = []
    for k, factor in enumerate(winsorised.factors.T):
        rest = rest - np.outer(factor, winsorised.vectors[:, k])  # so that a factor's own persistence is no echo
        past = _past(factor / np.linalg.norm(factor))
        strengths = np.square(past.T @ rest).sum(axis=1) / (n_days * np.square(rest).mean() + 1e-12) - chance
        echo = strengths.max()
        if echo > detectable / 2 and echo > ECHO_ERRORS * chance * math.sqrt(2 / _independent_assets(rest)):
            echoes.append(k)
    return echoes


def _independent_assets(panel: Array) -> float:
    """How many uncorrelated assets would average chance away as well as these do."""
    lower = gram(np.ascontiguousarray(panel), dual=panel.shape[1] > len(panel)).astype(float)
    squares = 2 * np.square(lower).sum() - np.square(lower.diagonal()).sum()
    return 1 / max(squares / (lower.trace() ** 2 + 1e-12) - 1 / len(panel), 1 / panel.shape[1])


def _past(factor: Array) -> Array:
    return np.column_stack([_lagged(factor, lag) for lag in range(1, N_LAGS + 1)])


def _lagged(values: Array, lag: int) -> Array:
    return np.concatenate([np.zeros_like(values[:lag]), values[:-lag]])
