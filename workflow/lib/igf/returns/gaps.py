"""What a gap in returns means. The first return after one may hold the whole move across it, as `log_returns` gives it.

The paper's methods spread that move over the gap. Ours use the returns of one period, and leave the gaps as they are.
"""

import numpy as np
import pandas as pd
from scipy.ndimage import binary_opening

from igf.core.linalg import Array
from igf.returns.periods import closed_slots

#: A price that stays put for this many rows is padding, not trading.
PADDING = 20
#: A date on which fewer than this share of the listed assets have a value is no trading day.
FEW = 0.2
#: A holiday stands out from this many dates around it. Under half of them are closed even at the Lunar New Year.
AROUND_A_HOLIDAY = 41
#: A move across a gap is news of its own beyond this many standard deviations, for so many periods.
NEWS = 4
#: Log returns as fractions have a median size under this. Percents and changes of levels may not.
LARGEST_FRACTION = 0.2


def is_listed(seen: Array) -> Array:
    """From each asset's first value to its last."""
    if not seen.size:
        return seen
    rows = np.arange(len(seen))[:, None]
    return (rows >= seen.argmax(axis=0)) & (rows < len(seen) - seen[::-1].argmax(axis=0)) & seen.any(axis=0)


def is_thin(seen: Array) -> Array:
    """The rows in which few of the listed assets have a value, or none."""
    n_seen = seen.sum(axis=1)
    return (n_seen == 0) | (n_seen < FEW * is_listed(seen).sum(axis=1))


def are_fractions(returns: Array) -> bool:
    return bool(np.nanmedian(np.abs(returns)) <= LARGEST_FRACTION)


def interpolated(returns: Array, opening_gaps: Array) -> Array:
    """The log returns of prices that run in a straight line through each gap, and are held at both ends (Sec. V).

    With the move r over m periods, the price after k of them is 1 + (eʳ − 1)·k/m. Other changes get equal parts.
    `opening_gaps` are the rows between each asset's first two prices, which its returns cannot show.
    """
    missing = np.isnan(returns)
    filled = np.where(missing, 0, returns)
    n_missed = _missed_before(~missing, missing)
    first_rows = missing.argmin(axis=0)
    n_missed[first_rows, np.arange(len(first_rows))] = np.minimum(opening_gaps, first_rows)
    are_logs = n_missed.any() and are_fractions(returns)
    for row, column in np.argwhere(n_missed):
        move = returns[row, column]
        shares = np.linspace(0, 1, n_missed[row, column] + 2)
        levels = np.log1p(shares * np.expm1(move)) if are_logs else shares * move
        filled[row - n_missed[row, column] : row + 1, column] = np.diff(levels)
    return filled


def periods_missed(returns: pd.DataFrame) -> Array:
    """For each return, the rows of the gap before it. Weekends beside coins, and empty rows, are no gap."""
    seen = returns.notna().to_numpy()
    missing = ~seen & is_listed(seen) & seen.any(axis=1, keepdims=True)
    n_missed = np.zeros(seen.shape, np.int32)
    if (has_gaps := missing.any(axis=0)).any():
        is_open = ~closed_slots(seen[:, has_gaps], returns.index)
        n_missed[:, has_gaps] = _missed_before(seen[:, has_gaps], missing[:, has_gaps] & is_open)
    return n_missed


def _missed_before(seen: Array, missing: Array) -> Array:
    """For each value but an asset's first, the cells that are `missing` since the last one."""
    so_far = np.cumsum(missing & is_listed(seen), axis=0, dtype=np.int32)
    at_last_value = np.maximum.accumulate(so_far * seen, axis=0)
    return np.diff(at_last_value, axis=0, prepend=0)


def across_gaps(returns: pd.DataFrame) -> Array:
    """The returns that a fit must leave out, since they hold the moves of earlier days, which other assets have had.

    A file of returns may have lost some days and nothing else. Its returns after g missed periods have the usual
    variance, where moves across gaps have up to 1 + g times that. So 1 is set against 1 + g/2, by their likelihoods
    under Student's law. A move that no g ordinary days would give always stays: it is the asset's own news.
    """
    n_missed = periods_missed(returns)
    follows_gap = n_missed > 0
    if not (has_gaps := follows_gap.any(axis=0)).any():
        return follows_gap
    values = returns.to_numpy()[:, has_gaps]
    after = follows_gap[:, has_gaps]
    others = np.where(after, np.nan, values)
    variances = np.nanmean(np.square(others - np.nanmean(others, axis=0)), axis=0)
    squares = (np.square(values) / np.maximum(variances, 1e-300))[after]
    gaps = n_missed[:, has_gaps][after]
    is_news = squares > NEWS**2 * (1 + gaps)
    if _log_likelihood(squares[~is_news], 1 + gaps[~is_news] / 2) <= _log_likelihood(squares[~is_news], 1):
        return np.zeros_like(follows_gap)
    follows_gap[follows_gap] = ~is_news
    return follows_gap


def _log_likelihood(squares: Array, variances: Array | float) -> float:
    """Under Student's law with five degrees of freedom, up to a constant."""
    return float(np.sum(-np.log(variances) / 2 - 3 * np.log1p(squares / (3 * variances))))


def in_long_runs(flat: Array) -> Array:
    """The cells of `flat` that are among `PADDING` or more in a row."""
    in_runs = np.zeros_like(flat)
    often = flat.sum(axis=0) >= PADDING
    in_runs[:, often] = binary_opening(flat[:, often], np.ones((PADDING, 1), bool))
    return in_runs


def on_holidays(held: Array, seen: Array) -> Array:
    """The prices `held` on a date when far more are than on the dates around it, as where one exchange is shut."""
    n_seen = np.maximum(seen.sum(axis=1), 1)
    n_held = held.sum(axis=1)
    share = n_held / n_seen
    if not (is_many := (n_held >= 5) & (share > FEW)).any():
        return np.zeros_like(held)
    usual = pd.Series(share).rolling(AROUND_A_HOLIDAY, center=True, min_periods=1).median().to_numpy()
    is_holiday = is_many & (share > usual + 6 * np.sqrt(usual / np.median(n_seen)))
    return held & is_holiday[:, None]
