"""Letting the factors' sizes, the betas and the correlations follow the recent days.

    Σ ← (1 − c)·[Σ + g·B(WᵀRW − I)Bᵀ] + c·R

R is the exponentially weighted covariance of the recent days, each scaled to a Mahalanobis length of √p. So it has the
days' shape and not their size. W holds the fit's factor portfolios, scaled so that WᵀΣW = I, and B = ΣW their betas.
The result is positive definite, since Σ − BBᵀ and R are at least semi-definite.
"""

import numpy as np

from igf.spectral.linalg import Array, rows_alike

#: c and g. The factors stand far above the noise, so their recent covariance can be trusted more than the rest's.
#: Both were chosen on the S&P 500, the FTSE 100 and Japan, where half as much again changes the volatility by under 1%.
RECENT_WEIGHT, FACTOR_WEIGHT = 0.2, 0.6
#: Days beyond this many half-lives have under 2% of the weight, and are left out.
N_HALF_LIVES = 6


def decaying_weights(n_days: int, half_life: float) -> Array:
    """They sum to 1, and halve with each `half_life` back from the last day."""
    weights = 0.5 ** np.minimum(np.arange(n_days)[::-1] / half_life, 100)
    return weights / weights.sum()


def with_recent_shape(covariance: Array, centred: Array, seen: Array, portfolios: Array, half_life: float) -> Array:
    n_days = round(N_HALF_LIVES * half_life)
    recent = _recent_shape(covariance, centred[-n_days:], seen[-n_days:], half_life)
    variances, axes = np.linalg.eigh(portfolios.T @ covariance @ portfolios)
    is_real = variances > 1e-9 * variances.max(initial=0)
    portfolios = portfolios @ axes[:, is_real] / np.sqrt(variances[is_real])
    betas, surprise = covariance @ portfolios, portfolios.T @ recent @ portfolios - np.eye(is_real.sum())
    return (1 - RECENT_WEIGHT) * (covariance + FACTOR_WEIGHT * betas @ surprise @ betas.T) + RECENT_WEIGHT * recent


def _recent_shape(covariance: Array, centred: Array, seen: Array, half_life: float) -> Array:
    """R. A gap gets its mean and covariance given the rest of its day: −P₁₁⁻¹P₁₂x and P₁₁⁻¹, where P = Σ⁻¹."""
    precision, days = np.linalg.inv(covariance), centred * seen
    weights, recent = decaying_weights(len(days), half_life), np.zeros_like(covariance)
    for rows, gaps in rows_alike(~seen):
        if gaps.any():
            given_the_rest = np.linalg.inv(precision[np.ix_(gaps, gaps)])
            days[np.ix_(rows, gaps)] = -days[rows] @ precision[:, gaps] @ given_the_rest
            recent[np.ix_(gaps, gaps)] += weights[rows].sum() * given_the_rest
    squared_lengths = np.einsum("ij,ij->i", days @ precision, days) / seen.sum(axis=1)
    recent += (days.T * weights / np.maximum(squared_lengths, 1e-12)) @ days
    return (recent + recent.T) / 2
