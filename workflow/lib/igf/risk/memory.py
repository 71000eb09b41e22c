"""How fast a forecast forgets."""

from numbers import Real

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.signal import lfilter
from scipy.special import softmax

from igf.core.linalg import Array
from igf.errors import OptionError

HalfLife = float | str | None
#: A recent variance gets this weight against the long one, since volatility returns toward its mean.
RECENT_TRUST = 0.75
#: Correlations and single assets' variances take more days to measure than the market's: this half-life, or the user's
#: if that is longer. The rest of a forecast's history fades this many times more slowly, so that it never goes stale.
SLOW_HALF_LIFE, LONG_OVER_SLOW = 60, 8
#: The half-lives that "auto" weighs, and the rows ahead by which it judges them.
HALF_LIVES, ROWS_AHEAD = (5, 10, 21, 42, 84, 168), 10


def check_half_life(half_life: HalfLife) -> None:
    is_number = isinstance(half_life, Real) and not isinstance(half_life, bool) and 1 <= float(half_life) < np.inf
    if not (is_number or half_life is None or half_life == "auto"):
        raise OptionError(f'half_life must be a number of rows, at least 1, or "auto"; got {half_life!r}.')


def decaying_weights(n_days: int, half_life: float) -> Array:
    """They sum to 1, and halve with each `half_life` back from the last day."""
    weights = 0.5 ** np.minimum(np.arange(n_days)[::-1] / half_life, 100)
    return weights / weights.sum()


class Memory:
    """The days' weights, for the user's `half_life` and a panel whose days have the shares `fullness` of the assets."""

    def __init__(self, half_life: HalfLife, fullness: Array) -> None:
        self.half_life = half_life
        self.slow = np.inf if half_life is None else max(SLOW_HALF_LIFE, 0 if isinstance(half_life, str) else half_life)
        #: In the long means. Half of the assets show a day's factors well. With fewer, it counts by their pairs.
        self.long = decaying_weights(len(fullness), LONG_OVER_SLOW * self.slow) * np.square(np.minimum(2 * fullness, 1))
        self.long /= self.long.sum()

    def recent_mean(self, squares: Array, half_life: float) -> float:
        recent = decaying_weights(len(squares), half_life)
        return float((RECENT_TRUST * recent + (1 - RECENT_TRUST) * self.long) @ squares)


def likeliest_half_life(squares: Array) -> float:
    """The geometric mean of HALF_LIVES, each weighed by the normal likelihood of its forecasts within the sample."""
    n_ahead = min(ROWS_AHEAD, len(squares) // 2)
    ahead = sliding_window_view(squares[1:], n_ahead).mean(axis=1)

    def loss(half_life: float) -> float:
        kept = 0.5 ** (1 / half_life)
        recent = lfilter([1 - kept], [1, -kept], squares, zi=[kept * squares.mean()])[0][: len(ahead)]
        expected = RECENT_TRUST * recent + (1 - RECENT_TRUST) * squares.mean() + 1e-12
        return float(np.sum(ahead / expected + np.log(expected)) / 2)

    return float(np.exp(softmax([-loss(half_life) for half_life in HALF_LIVES]) @ np.log(HALF_LIVES)))
