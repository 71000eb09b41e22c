"""Where the fit finds that loadings drift: when the betas moved, by how much, and whose most."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from igf.core.linalg import Array
from igf.core.noise.drift import MAX_SPAN, cosines
from igf.core.noise.volatility import wiener_gains
from igf.estimators.factor_model import Fit

#: A beta's path gets a cosine for this many days, so that a date is right to about a month.
DAYS_PER_COSINE = 40
#: A factor's moves are reported if some cosine has at least this share of its power from them, and not from chance.
MIN_GAIN = 0.4
#: The assets that are named at each end, and the share of the days that must lie on each side of a date.
N_NAMED, MIN_SIDE = 4, 0.1


@dataclass(frozen=True, eq=False)
class BetaMoves:
    """A row for each global factor whose betas moved, and the paths of the named assets' betas on the first of them."""

    table: pd.DataFrame
    paths: pd.DataFrame


def beta_moves(fit: Fit, returns: pd.DataFrame, factor_returns: pd.DataFrame) -> BetaMoves:
    """`returns` have no gaps, and `factor_returns` are those of the global factors."""
    rows: dict[str, tuple] = {}
    paths = pd.DataFrame(index=returns.index)
    dates = returns.index
    assets = returns.columns
    for name, betas, moves, size in _moves(fit, returns.to_numpy(), factor_returns):
        day = sharpest_change(moves)
        changes = pd.Series(moves[day:].mean(axis=0) - moves[:day].mean(axis=0))
        rose = changes[changes > 0].nlargest(N_NAMED).index
        fell = changes[changes < 0].nsmallest(N_NAMED).index
        if not rows:
            paths = pd.DataFrame((betas + moves)[:, np.r_[rose, fell]], dates, assets[np.r_[rose, fell]])
        change = float(np.sqrt(np.square(changes).mean()))
        rows[name] = size, dates[day], change, assets[rose].tolist(), assets[fell].tolist()
    table = pd.DataFrame.from_dict(rows, "index", columns=["size", "date", "change", "rose", "fell"])
    return BetaMoves(table.rename_axis("factor"), paths)


def _moves(fit: Fit, returns: Array, factor_returns: pd.DataFrame) -> Iterator[tuple[str, Array, Array, float]]:
    """For each factor whose betas moved: its name, the mean betas, their moves by day, and the moves' root mean square.

    The returns are regressed on fₖ(t)·bⱼ(t), for a constant and slow cosines bⱼ, with the fit's weights on the days.
    The Wiener filter then takes out what chance gives the coefficients.
    """
    n_days, n_factors = factor_returns.shape
    n_cosines = min(n_days // DAYS_PER_COSINE, int(MAX_SPAN * n_days / max(n_factors, 1)))
    if not (fit.has_drift and n_factors and n_cosines):
        return
    slow = cosines(n_days, n_cosines)
    weights = fit.day_weights[:, None]
    series = factor_returns.to_numpy()[:, :, None] * np.c_[np.ones(n_days), slow][:, None, :]
    design = np.c_[series.reshape(n_days, -1), np.ones(n_days)] * weights
    inverse = np.linalg.pinv(design)
    coefficients = inverse @ (returns * weights)
    # A coefficient's variance by chance, after White, averaged over the assets.
    squares = np.square(returns * weights - design @ coefficients).mean(axis=1) / (1 - design.shape[1] / n_days)
    chances = np.split((np.square(inverse) @ squares)[:-1], n_factors)
    for name, own, chance in zip(factor_returns, np.split(coefficients[:-1], n_factors), chances, strict=True):
        powers = np.square(own[1:]).mean(axis=1)
        gains = wiener_gains(powers / chance[1:])
        if gains[0] > MIN_GAIN:
            yield name, own[0], slow @ (gains[:, None] * own[1:]), float(np.sqrt(gains @ powers / n_days))


def sharpest_change(paths: Array) -> int:
    """The row t that best splits columns of mean zero into two levels: the largest ‖Σ₁ᵗ path‖²/(t·(n − t))."""
    n_days = len(paths)
    days = np.arange(max(round(MIN_SIDE * n_days), 1), round((1 - MIN_SIDE) * n_days))
    return int(days[np.argmax(np.square(paths.cumsum(axis=0)[days - 1]).sum(axis=1) / (days * (n_days - days)))])
