"""Turning the whole sample's covariance into a forecast. docs/covariance.md has the formulas."""

from dataclasses import replace
from numbers import Real

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.signal import lfilter

from igf.errors import OptionError
from igf.estimators.robust.fit import Fit
from igf.noise.weights import WINSOR_LIMIT
from igf.risk.correlations import decaying_weights, with_recent_shape
from igf.risk.covariance import MAX_VARIANCE_RATIO, standardised_covariance
from igf.spectral.linalg import Array

HalfLife = float | str | None
#: A recent variance gets this weight against the whole sample's, since volatility returns toward its mean.
RECENT_TRUST = 0.75
#: One asset's recent variance is partly chance, so its ratio to the whole sample's is raised to this power.
OWN_POWER = 0.6
#: Correlations and single assets' variances take more days to measure than the market's: this half-life, or the
#: user's if that is longer.
SLOW_HALF_LIFE = 60
#: The half-lives that "auto" tries, and the rows ahead by which it judges them.
HALF_LIVES, ROWS_AHEAD = (5, 10, 21, 42, 84, 168), 10
#: One portfolio's surprise in a few weeks is half chance, so it is raised to this power.
OPTIMISM_POWER = 0.5
#: The most rows that are held out to measure it, their largest share, and the fewest that can show it.
MAX_HELD_OUT, MAX_HELD_OUT_SHARE, MIN_HELD_OUT = 42, 1 / 5, 10


def check_half_life(half_life: HalfLife) -> None:
    is_number = isinstance(half_life, Real) and not isinstance(half_life, bool) and 1 <= float(half_life) < np.inf
    if not (is_number or half_life is None or half_life == "auto"):
        raise OptionError(f'half_life must be a number of rows, at least 1, or "auto"; got {half_life!r}.')


def forecast(
    covariance: Array,
    scores: Array,
    seen: Array,
    deviations: Array,
    fit: Fit,
    groups: list[Array],
    half_life: float | str,
) -> tuple[Array, float]:
    """The covariance of the standardised returns for the rows to come, and the half-life h that was used.

    It is m·bbᵀ + DRD. The market's variance m follows h. Its betas b and the covariance R that it leaves follow the
    recent days' shape. D has the residuals' common size, which follows 2h, and each asset's own. The near copies in
    each of the `groups` share one own size and get no margin for optimism, or their spreads would widen.
    """
    centred, average = scores - scores.mean(axis=0), _average_asset(covariance)
    market, squares = _market_and_residuals(covariance, centred, seen)
    slow = SLOW_HALF_LIFE if isinstance(half_life, str) else max(float(half_life), SLOW_HALF_LIFE)
    half_life = _chosen(np.square(market)) if isinstance(half_life, str) else float(half_life)

    shaped = with_recent_shape(covariance, centred, seen, fit.portfolios(), slow)
    shaped_market = average @ shaped @ average
    betas = shaped @ average / shaped_market
    rest = shaped - shaped_market * np.outer(betas, betas)

    by_day = squares.sum(axis=1) / seen.sum(axis=1) + 1e-12
    own, weights = (
        np.minimum(squares / by_day[:, None], WINSOR_LIMIT**2) + 1e-12 * seen,
        decaying_weights(len(seen), slow),
    )
    ratios = (weights @ own / (weights @ seen)) / (own.sum(axis=0) / seen.sum(axis=0))
    by_asset = (ratios**OWN_POWER).clip(1 / MAX_VARIANCE_RATIO, MAX_VARIANCE_RATIO)
    optimism = np.full(len(covariance), _optimism(scores, seen, deviations, fit, groups))
    for group in groups:
        by_asset[group], optimism[group] = by_asset[group].mean(), 1
    sizes = np.sqrt(by_asset * optimism * _recent(by_day, 2 * half_life))
    return _recent(np.square(market), half_life) * np.outer(betas, betas) + rest * np.outer(sizes, sizes), half_life


def _average_asset(covariance: Array) -> Array:
    """The market: equal risk in every asset, and a variance of 1."""
    weights = 1 / np.sqrt(np.diag(covariance))
    return weights / np.sqrt(weights @ covariance @ weights)


def _market_and_residuals(covariance: Array, centred: Array, seen: Array) -> tuple[Array, Array]:
    """The market's returns and the squared residuals, in units of the size that `covariance` gives them."""
    average = _average_asset(covariance)
    betas, market = covariance @ average, centred @ average
    return market, seen * np.square(centred - np.outer(market, betas)) / (np.diag(covariance) - np.square(betas))


def _recent(squares: Array, half_life: float) -> float:
    recent = decaying_weights(len(squares), half_life) @ squares
    return float(RECENT_TRUST * recent + (1 - RECENT_TRUST) * squares.mean())


def _chosen(squares: Array) -> float:
    """The half-life that would have forecast best within the sample, by the normal likelihood."""
    ahead = sliding_window_view(squares[1:], min(ROWS_AHEAD, len(squares) // 2)).mean(axis=1)

    def loss(half_life: float) -> float:
        kept = 0.5 ** (1 / half_life)
        recent = lfilter([1 - kept], [1, -kept], squares, zi=[kept * squares.mean()])[0][: len(ahead)]
        expected = RECENT_TRUST * recent + (1 - RECENT_TRUST) * squares.mean() + 1e-12
        return float(np.mean(ahead / expected + np.log(expected)))

    return float(min(HALF_LIVES, key=loss))


def _optimism(scores: Array, seen: Array, deviations: Array, fit: Fit, groups: list[Array]) -> float:
    """How much riskier than predicted the earlier rows' minimum-variance portfolio was in the last rows.

    An optimiser bets on hedges that drift. The market and the residuals are given the sizes that they had then.
    """
    n_held = min(MAX_HELD_OUT, int(MAX_HELD_OUT_SHARE * len(scores)))
    live = seen[-n_held:].mean(axis=0) > 0.5
    if n_held < MIN_HELD_OUT or live.sum() < 2:
        return 1
    earlier = replace(fit, day_weights=fit.day_weights[:-n_held])
    covariance = standardised_covariance(scores[:-n_held], seen[:-n_held], earlier, groups)[np.ix_(live, live)]
    held, held_seen = scores[-n_held:, live] - scores[:-n_held, live].mean(axis=0), seen[-n_held:, live]
    market, squares = _market_and_residuals(covariance, held, held_seen)
    weights = np.linalg.solve(covariance, 1 / deviations[live])
    from_market = (weights @ covariance @ _average_asset(covariance)) ** 2
    from_rest = weights @ covariance @ weights - from_market
    predicted = np.mean(market**2) * from_market + squares.sum() / held_seen.sum() * from_rest
    return float(
        np.clip(np.mean((held @ weights) ** 2) / (predicted + 1e-300), 1, MAX_VARIANCE_RATIO) ** OPTIMISM_POWER
    )
