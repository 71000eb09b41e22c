"""Laws of a factor's loadings, learnt from their estimates (empirical Bayes). A column is a factor."""

import numpy as np
from scipy.special import ndtr

from igf.linalg import Array

#: A factor is taken to spare some assets if that raises the log likelihood by this much. It costs two parameters and
#: a choice of rotation, so chance gives a few.
_EVIDENCE = 8
#: A factor moves an asset whose loading is at least this share of a typical member's.
MOVED = 1 / 3


def normal(estimates: Array, errors: Array) -> tuple[Array, Array]:
    """Posterior means and variances, if every asset has a centred normal loading."""
    variance = _variance(estimates, errors)
    kept = variance / (variance + errors)
    return estimates * kept, errors * kept


class ZeroOrNormal:
    """A share of the assets have normal loadings, and the rest none. Each call learns the law a little better."""

    def __init__(self, loadings: Array) -> None:
        self._share, self._mean = (np.full(loadings.shape[1], start, np.float32) for start in (MOVED, 0))
        self._variance = np.square(loadings).mean(axis=0) / self._share

    def __call__(self, estimates: Array, errors: Array) -> tuple[Array, Array]:
        self._estimates, self._errors = estimates, errors
        for _ in range(2):
            member, value, spread = self._posterior()
            n_members = member.sum(axis=0)
            self._share = np.clip(n_members / len(member), 1e-4, 1 - 1e-4)
            self._mean = (member * value).sum(axis=0) / n_members
            self._variance = (member * (np.square(value - self._mean) + spread)).sum(axis=0) / n_members + 1e-7
        return member * value, member * (spread + (1 - member) * np.square(value))

    def chance_moved(self, deviations: Array) -> Array:
        """The chance that each factor moves each asset, once loadings are divided by the assets' `deviations`.

        Near the noise edge the learnt law is noisy too, so it gives way to the normal one unless the evidence is clear.
        """
        estimates, errors, share = self._estimates, self._errors, self._share
        sparse = np.logaddexp(
            np.log(share) + _log_odds(estimates, errors, self._mean, self._variance), np.log1p(-share)
        )
        is_sparse = (sparse - _log_odds(estimates, errors, 0, _variance(estimates, errors))).sum(axis=0) > _EVIDENCE
        laws = zip(self._posterior(), (np.ones(1), *normal(estimates, errors)), strict=True)
        member, value, spread = (np.where(is_sparse, ours, plain) for ours, plain in laws)
        value, spread = value / deviations[:, None], spread / np.square(deviations[:, None])
        second = (member * (value**2 + spread)).sum(axis=0)
        fourth = (member * (value**4 + 6 * value**2 * spread + 3 * spread**2)).sum(axis=0)
        least = MOVED * np.sqrt(fourth / second)
        return member * (ndtr((value - least) / np.sqrt(spread)) + ndtr((-value - least) / np.sqrt(spread)))

    def _posterior(self) -> tuple[Array, Array, Array]:
        """The chance that a loading is not zero, and its mean and variance if so."""
        estimates, errors, mean, variance = self._estimates, self._errors, self._mean, self._variance
        odds = np.log(self._share / (1 - self._share)) + _log_odds(estimates, errors, mean, variance)
        kept = variance / (variance + errors)
        return 1 / (1 + np.exp(-np.clip(odds, -30, 30))), mean + kept * (estimates - mean), kept * errors


def _log_odds(estimates: Array, errors: Array, mean: Array | float, variance: Array) -> Array:
    """Of a normal loading against none."""
    total = errors + variance
    return (np.log(errors / total) - np.square(estimates - mean) / total + np.square(estimates) / errors) / 2


def _variance(estimates: Array, errors: Array) -> Array:
    """Of the true loadings. A short history says less about it."""
    excess, least = np.square(estimates) - errors, 1e-3 * errors.mean(axis=0)
    weights = np.square(least / (np.maximum(excess.mean(axis=0), least) + errors))
    return np.maximum(np.average(excess, axis=0, weights=weights), least)
