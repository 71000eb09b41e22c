"""Turning the whole sample's covariance into a forecast, by giving its parts their recent sizes."""

from dataclasses import replace
from numbers import Real

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.signal import lfilter

from igf.errors import OptionError
from igf.estimators.robust.fit import Fit
from igf.linalg import Array
from igf.risk.covariance import FURTHEST, standardised_covariance

HalfLife = float | str | None
#: A recent size is trusted this far, since volatility returns toward its mean.
_TRUST = 0.75
#: The half-lives that "auto" tries, and the rows ahead by which it judges them.
_HALF_LIVES, _AHEAD = (5, 10, 21, 42, 84, 168), 10
#: The most rows held out to learn how far an optimiser flatters itself, and the fewest that can show it.
_HELD_OUT = (42, 10)
_CLIP = 3


def check_half_life(half_life: HalfLife) -> None:
    is_number = isinstance(half_life, Real) and not isinstance(half_life, bool) and 1 <= float(half_life) < np.inf
    if not (is_number or half_life is None or half_life == "auto"):
        raise OptionError(f'half_life must be a number of rows, at least 1, or "auto"; got {half_life!r}.')


def forecast(
    covariance: Array, scores: Array, seen: Array, deviations: Array, fit: Fit, half_life: float | str
) -> tuple[Array, float]:
    """The covariance of the standardised returns for the rows to come, and the half-life that was used.

    The market follows `half_life`. What it leaves changes more slowly, and follows twice that.
    """
    betas, rest, market, squares = _split(covariance, scores - scores.mean(axis=0), seen)
    half_life = _chosen(np.square(market)) if isinstance(half_life, str) else float(half_life)
    by_day = squares.sum(axis=1) / seen.sum(axis=1) + 1e-12
    own = np.minimum(squares / by_day[:, None], _CLIP**2) + 1e-12 * seen
    # One asset's recent size is mostly chance, so it counts by half.
    by_asset = np.sqrt(_mean(own, seen, 2 * half_life) / _mean(own, seen, np.inf)).clip(1 / FURTHEST, FURTHEST)
    sizes = np.sqrt(by_asset * _recent(by_day, 2 * half_life) * _optimism(scores, seen, deviations, fit))
    return _recent(np.square(market), half_life) * np.outer(betas, betas) + rest * np.outer(sizes, sizes), half_life


def _split(covariance: Array, centred: Array, seen: Array) -> tuple[Array, Array, Array, Array]:
    """Betas on the average asset, the covariance that it leaves, its returns, and the squared residuals.

    Returns and residuals are in units of the size that `covariance` gives them.
    """
    average = 1 / np.sqrt(np.diag(covariance))
    average /= np.sqrt(average @ covariance @ average)
    betas, market = covariance @ average, centred @ average
    rest = covariance - np.outer(betas, betas)
    return betas, rest, market, seen * np.square(centred - np.outer(market, betas)) / np.diag(rest)


def _mean(values: Array, seen: Array, half_life: float) -> Array:
    weights = 0.5 ** np.minimum(np.arange(len(values))[::-1] / half_life, 100)
    return weights @ values / (weights @ seen)


def _recent(squares: Array, half_life: float) -> float:
    return float(_TRUST * _mean(squares, np.ones(len(squares)), half_life) + (1 - _TRUST) * squares.mean())


def _chosen(squares: Array) -> float:
    """The half-life that would have forecast best within the sample, by the normal likelihood."""
    ahead = sliding_window_view(squares[1:], min(_AHEAD, len(squares) // 2)).mean(axis=1)

    def loss(half_life: float) -> float:
        kept = 0.5 ** (1 / half_life)
        recent = lfilter([1 - kept], [1, -kept], squares, zi=[kept * squares.mean()])[0][: len(ahead)]
        expected = _TRUST * recent + (1 - _TRUST) * squares.mean() + 1e-12
        return float(np.mean(ahead / expected + np.log(expected)))

    return float(min(_HALF_LIVES, key=loss))


def _optimism(scores: Array, seen: Array, deviations: Array, fit: Fit) -> float:
    """How much riskier than predicted the earlier rows' minimum-variance portfolio was in the last rows.

    An optimiser bets on hedges that drift. The market and the residuals are given the sizes that they had then.
    """
    n_held = min(_HELD_OUT[0], len(scores) // 5)
    live = seen[-n_held:].mean(axis=0) > 0.5
    if n_held < _HELD_OUT[1] or live.sum() < 2:
        return 1
    earlier = replace(fit, day_weights=fit.day_weights[:-n_held])
    covariance = standardised_covariance(scores[:-n_held], seen[:-n_held], earlier)[np.ix_(live, live)]
    held, held_seen = scores[-n_held:, live] - scores[:-n_held, live].mean(axis=0), seen[-n_held:, live]
    betas, rest, market, squares = _split(covariance, held, held_seen)
    weights = np.linalg.solve(covariance, 1 / deviations[live])
    predicted = np.mean(market**2) * (weights @ betas) ** 2 + squares.sum() / held_seen.sum() * weights @ rest @ weights
    return float(np.clip(np.mean((held @ weights) ** 2) / (predicted + 1e-300), 1, FURTHEST) ** _TRUST)
