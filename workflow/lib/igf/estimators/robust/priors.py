"""Priors on a factor's loadings, learnt from their estimates (empirical Bayes).

Arrays have a row for each asset and a column for each factor. An estimate is λ̂ = λ + N(0, σ²), and `errors` holds each
factor's σ².
"""

import numpy as np
from scipy.special import ndtr

from igf.core.linalg import Array

#: A factor is taken to spare some assets if that raises the log likelihood by this much. It costs two parameters and
#: a choice of rotation, so chance gives a few.
MIN_LOG_EVIDENCE = 8
#: A factor moves an asset whose loading is at least this share of a typical member's.
MEMBER_LOADING = 1 / 3
#: The share of members stays this far from 0 and 1, and ω² this share of σ² above 0, so that both can grow.
MIN_SHARE, MIN_VARIANCE = 1e-4, 1e-3
#: Lower log odds would give subnormal numbers, on which processors are slow.
MIN_LOG_ODDS = -30


def normal(estimates: Array, errors: Array) -> tuple[Array, Array]:
    """Under λ ~ N(0, ω²), the posterior has mean κλ̂ and variance κσ², where κ = ω²/(ω² + σ²)."""
    variance = _loading_variance(estimates, errors)
    kept = variance / (variance + errors)
    return estimates * kept, errors * kept


class SpikeAndSlab:
    """λ ~ (1 − π)·δ₀ + π·N(μ, ω²): a share π of the assets are members. Each call takes two EM steps on π, μ and ω²."""

    def __init__(self, loadings: Array) -> None:
        self.share = np.full(loadings.shape[1], MEMBER_LOADING, np.float32)
        self.mean = np.zeros(loadings.shape[1], np.float32)
        self.variance = np.square(loadings).mean(axis=0) / self.share

    def __call__(self, estimates: Array, errors: Array) -> tuple[Array, Array]:
        self._estimates = estimates
        self._errors = errors
        self._learn(*self._posterior())
        member, value, variance = self._posterior()
        self._learn(member, value, variance)
        return member * value, member * (variance + (1 - member) * np.square(value))

    def chance_moved(self, deviations: Array) -> Array:
        """P(|λ| > a third of a typical member's), once loadings are divided by the assets' standard `deviations`.

        A typical member's loading is √(Σλ⁴/Σλ²). Near the noise edge the learnt prior is noisy too, so it gives way to
        the normal one unless the evidence is clear.
        """
        estimates = self._estimates
        errors = self._errors
        dense = _log_bayes_factor(estimates, errors, 0, _loading_variance(estimates, errors))
        posteriors = zip(self._posterior(), (np.ones(1), *normal(estimates, errors)), strict=True)
        is_sparse = (np.logaddexp(0, self._log_odds) + np.log1p(-self.share) - dense).sum(axis=0) > MIN_LOG_EVIDENCE
        member, value, variance = (np.where(is_sparse, sparse, plain) for sparse, plain in posteriors)
        value = value / deviations[:, None]
        variance = variance / np.square(deviations[:, None])
        second = (member * (value**2 + variance)).sum(axis=0)
        fourth = (member * (value**4 + 6 * value**2 * variance + 3 * variance**2)).sum(axis=0)
        least = MEMBER_LOADING * np.sqrt(fourth / second)
        deviation = np.sqrt(variance)
        return member * (ndtr((value - least) / deviation) + ndtr((-value - least) / deviation))

    def _posterior(self) -> tuple[Array, Array, Array]:
        """The chance that an asset is a member, and its loading's mean and variance if so."""
        estimates = self._estimates
        errors = self._errors
        mean = self.mean
        variance = self.variance
        self._log_odds = np.log(self.share / (1 - self.share)) + _log_bayes_factor(estimates, errors, mean, variance)
        kept = variance / (variance + errors)
        member = 1 / (1 + np.exp(-self._log_odds.clip(MIN_LOG_ODDS, -MIN_LOG_ODDS)))
        return member, mean + kept * (estimates - mean), kept * errors

    def _learn(self, member: Array, value: Array, variance: Array) -> None:
        """The M step: π is the share of members, and μ and ω² are the mean and variance of their loadings."""
        n_members = member.sum(axis=0)
        self.share = np.clip(n_members / len(member), MIN_SHARE, 1 - MIN_SHARE)
        self.mean = (member * value).sum(axis=0) / n_members
        self.variance = (member * (np.square(value - self.mean) + variance)).sum(axis=0) / n_members + 1e-7


def is_moved(loadings: Array) -> Array:
    """As `chance_moved`, for loadings that are known."""
    squares = np.square(loadings)
    return squares * squares.sum(axis=0) > MEMBER_LOADING**2 * np.square(squares).sum(axis=0)


def _log_bayes_factor(estimates: Array, errors: Array, mean: Array | float, variance: Array) -> Array:
    """log N(λ̂; μ, ω² + σ²) − log N(λ̂; 0, σ²)."""
    total = errors + variance
    constant = (np.log(errors / total) - np.square(mean) / total) / 2
    return constant + estimates * (mean / total + estimates * (variance / (2 * errors * total)))


def _loading_variance(estimates: Array, errors: Array) -> Array:
    """ω², as the mean of λ̂² − σ²."""
    return np.maximum(np.square(estimates).mean(axis=0) - errors, MIN_VARIANCE * errors)
