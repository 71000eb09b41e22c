"""From one period's variance to a year's.

Markets that close at different hours, stale prices and slow small stocks all show as autocorrelation ρ in a book's own
returns. Its variance over a year is then that of the periods, times 1 + 2·Σₖ(1 − k/(K + 1))·ρₖ (Newey and West, 1987).
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from igf.core.linalg import Array, rows_alike
from igf.returns.periods import closed_slots, periods_in_a_year
from igf.risk.covariance import Covariance

#: K.
N_LAGS = 10
#: Returns are divided by their mean size over this many rows, and clipped, or a crisis would decide.
N_NEAR, CLIP = 41, 5
#: Autocorrelation is believed by degrees, as that at the first lag goes between these standard errors.
CHANCE, CLEAR = 2, 3
#: They are those of at most this many rows. What takes more to show differs from one decade to the next.
MOST_ROWS = 750


@dataclass(frozen=True, eq=False)
class Year:
    """That of one book."""

    n_periods: float
    in_words: str
    variance_ratio: float
    #: Each set of positions that trade together, as stocks and coins do on weekdays, with its share of the periods.
    books: Array
    shares: Array

    def volatility(self, covariance: Covariance) -> float:
        return float(np.sqrt(self.n_periods * self.variance_ratio * self.shares @ covariance.variances(self.books)))


def year_of(weights: Array, returns: pd.DataFrame) -> Year:
    """`returns` have the moves across gaps. The calendar is that of the assets that are held."""
    held = np.flatnonzero(weights)
    own = returns.iloc[:, held].dropna(how="all")
    seen = own.notna().to_numpy()
    sessions = list(rows_alike(~closed_slots(seen, own.index)))
    books = np.zeros((len(weights), len(sessions)))
    books[held] = np.transpose([weights[held] * is_open for _, is_open in sessions])
    shares = np.array([len(rows) for rows, _ in sessions]) / len(own)
    sizes = np.abs(weights[held])
    has_most = np.maximum.accumulate(seen) @ sizes >= sizes.sum() / 2  # earlier rows are those of another book
    ratio = variance_ratio(np.nan_to_num(own.to_numpy()[has_most]) @ weights[held])
    return Year(*periods_in_a_year(own.index), ratio, books, shares)


def variance_ratio(returns: Array) -> float:
    centred = returns - returns.mean()
    sizes = pd.Series(np.abs(centred)).rolling(N_NEAR, center=True, min_periods=1).mean().to_numpy()
    scores = np.clip(centred / (sizes + 1e-300), -CLIP, CLIP)
    scores -= scores.mean()
    lags = np.arange(1, N_LAGS + 1)
    correlations = np.array([scores[lag:] @ scores[:-lag] for lag in lags]) / (scores @ scores + 1e-300)
    belief = np.interp(abs(correlations[0]) * np.sqrt(min(len(scores), MOST_ROWS)), (CHANCE, CLEAR), (0, 1))
    return float(1 + belief * 2 * (1 - lags / (N_LAGS + 1)) @ correlations)
