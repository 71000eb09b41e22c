"""Counting a panel with gaps.

A gap left at zero cuts every factor into pieces, and each piece looks like a factor. The pieces of a local factor
stay inside its group, where they do no harm. So only the global factors are carried into the gaps, strongest first,
and the rest of a gap is filled with noise. A factor has to pass the test before it is carried, so the filling cannot
vouch for it.
"""

from collections.abc import Callable

import numpy as np

from igf.estimators.result import Count
from igf.linalg import Array
from igf.spectrum import standardise

#: The most of a factor's variance that a piece of it can have, with room to spare: this many times the share of the
#: panel that is missing, up to a limit. A factor so weak beside another waits for a later round.
_PIECE_PER_GAP, _LARGEST_PIECE = 4, 0.6
_SWEEPS, _MOST_ROUNDS = 8, 24


def count_with_gaps(returns: Array, count: Callable[[Array], Count], rng: np.random.Generator) -> tuple[Count, Array]:
    """The count, and the standardised returns with what the global factors predict in the gaps.

    `returns` has NaN in its gaps, and `count` is robust-igf on a complete panel.
    """
    seen = ~np.isnan(returns)
    scores = np.where(seen, (returns - np.nanmean(returns, axis=0)) / np.nanstd(returns, axis=0), 0)
    # In an order of their own, so that reordering the user's columns cannot change the draws.
    noise = rng.standard_normal(scores.shape)[:, np.argsort(np.argsort(np.abs(scores).sum(axis=0)))]
    piece = min(_PIECE_PER_GAP * (1 - seen.mean()), _LARGEST_PIECE)
    fitted, n_carried, refined = np.zeros_like(scores), 0, True
    for _ in range(_MOST_ROUNDS):
        expected = np.where(seen, scores, fitted)
        filled = np.where(seen, scores, fitted + noise * _noise_scales(seen * (scores - fitted), seen))
        found = count(filled)
        if found.n_factors <= n_carried:
            break
        assert found.factors
        portfolios = found.factors.portfolios[:, : found.n_factors] / filled.std(axis=0)[:, None]
        # A rough fit leaves pieces too, so the carried factors are fitted again before another is admitted.
        if refined:
            n_carried += _n_whole(standardise(expected @ portfolios), expected, n_carried, piece)
        refined = not refined
        fitted = _fit(scores, seen, expected, portfolios[:, :n_carried])
    return found, expected


def _n_whole(factors: Array, panel: Array, n_carried: int, piece: float) -> int:
    """How many of the factors after those already carried are too strong to be pieces of the first of them."""
    variances = np.square(np.linalg.qr(factors)[0].T @ panel).sum(axis=1)[n_carried:]
    return int(np.cumprod(variances >= piece * variances[0]).sum())


def _fit(scores: Array, seen: Array, expected: Array, portfolios: Array) -> Array:
    """Alternate between the portfolios' returns and each asset's regression on them, over the days that it has."""
    for _ in range(_SWEEPS):
        factors = np.c_[np.ones(len(scores)), standardise(expected @ portfolios)]
        fitted = factors @ _regress(scores, seen, factors).T
        expected = np.where(seen, scores, fitted)
    return fitted


def _regress(scores: Array, seen: Array, factors: Array) -> Array:
    """Each column's coefficients on the factors, over its own days. `scores` is 0 elsewhere."""
    n_factors = factors.shape[1]
    products = (factors[:, :, None] * factors[:, None, :]).reshape(len(factors), -1)
    moments = (seen.T.astype(float) @ products).reshape(-1, n_factors, n_factors) + 1e-3 * np.eye(n_factors)
    return np.linalg.solve(moments, (scores.T @ factors)[..., None])[..., 0]


def _noise_scales(residual: Array, seen: Array) -> Array:
    """A size for each day times one for each asset, fitted to the residuals that there are."""
    squares, weights = np.square(residual), seen.astype(float)
    days = np.ones(len(residual))
    for _ in range(3):
        assets = (1 / days) @ squares / weights.sum(axis=0) + 1e-12
        days = (squares @ (1 / assets) + 1) / (weights.sum(axis=1) + 1)
    return np.sqrt(np.outer(days, assets))
