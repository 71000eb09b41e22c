"""The simulated panels of the stress test."""

import math
from collections.abc import Callable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.signal import lfilter

from igf.core.linalg import Array
from igf.core.model import BrownHarding

#: The size of an S&P 500 window.
SHAPE = N_DAYS, N_ASSETS = (834, 418)
MODEL = BrownHarding()
_NOISE_SD = math.sqrt(MODEL.noise_variance)
#: The sums of squared loadings of the global factors after the market, and a member's mean loading on its group.
_STRENGTHS, _LOADING = (6, 5, 4), math.sqrt(4 / 30)
Rng = np.random.Generator
#: Each group's members, and their mean loading.
Groups = tuple[list[Array], float]


def heavy_tails(rng: Rng) -> Array:
    """Student's t with 4 degrees of freedom has variance 2."""
    return MODEL.signal(*SHAPE, rng) + _NOISE_SD * rng.standard_t(4, SHAPE) / math.sqrt(2)


def volatility_clustering(rng: Rng) -> Array:
    volatility = _volatility(rng)
    return MODEL.sample(*SHAPE, rng) * volatility


def unequal_noise(rng: Rng) -> Array:
    scales = _NOISE_SD * np.exp(0.3 * rng.standard_normal(N_ASSETS))
    return MODEL.signal(*SHAPE, rng) + scales * rng.standard_normal(SHAPE)


def market(n_days: int, n_assets: int, rng: Rng) -> Array:
    """One factor in unit noise."""
    return _market_part(n_days, n_assets, rng) + rng.standard_normal((n_days, n_assets))


def serial_noise(rng: Rng) -> Array:
    noise = lfilter([math.sqrt(1 - 0.3**2)], [1, -0.3], rng.standard_normal(SHAPE), axis=0)
    return _market_part(*SHAPE, rng) + noise


def stale_prices(rng: Rng) -> Array:
    """Each asset has its own chance, up to 40%, of repeating the day before's price."""
    prices = market(N_DAYS + 1, N_ASSETS, rng).cumsum(axis=0)
    trades = rng.random(prices.shape) > rng.uniform(0, 0.4, N_ASSETS)
    last_trade = np.maximum.accumulate(trades * np.arange(N_DAYS + 1)[:, None])
    return np.diff(np.take_along_axis(prices, last_trade, axis=0), axis=0)


def dense_factors(n_days: int, n_assets: int, strengths: tuple[float, ...], rng: Rng) -> Array:
    """Factors with centred normal loadings, whose squares sum to about their `strengths`."""
    loadings = rng.standard_normal((n_assets, len(strengths))) * np.sqrt(np.divide(strengths, n_assets))
    return rng.standard_normal((n_days, len(strengths))) @ loadings.T


def with_groups(groups: Callable[[Rng], Groups], n_more: int, rng: Rng, n_days: int = N_DAYS) -> Array:
    """The market, `n_more` other global factors and a factor for each group, in unit noise."""
    returns = market(n_days, N_ASSETS, rng) + dense_factors(n_days, N_ASSETS, _STRENGTHS[:n_more], rng)
    return _plus_groups(returns, groups(rng), rng)


def paper_with_groups(rng: Rng) -> Array:
    return _plus_groups(MODEL.sample(*SHAPE, rng) / _NOISE_SD, ten_groups(rng), rng)


def _plus_groups(returns: Array, groups: Groups, rng: Rng) -> Array:
    memberships, loading = groups
    for members in memberships:
        loadings = loading * (1 + 0.3 * rng.standard_normal(len(members)))
        returns[:, members] += np.outer(rng.standard_normal(len(returns)), loadings)
    return returns


def ten_groups(rng: Rng) -> Groups:
    return np.split(np.arange(300), 10), _LOADING


def weak_groups(rng: Rng) -> Groups:
    """Each at about 1.8 times the BBP threshold."""
    return ten_groups(rng)[0], 0.2


def covering_groups(rng: Rng) -> Groups:
    sizes = [20, 22, 25, 28, 32, 36, 40, 46, 52, 57, 60]
    return np.split(np.arange(N_ASSETS), np.cumsum(sizes)[:-1]), _LOADING


def small_groups(rng: Rng) -> Groups:
    return np.split(np.arange(240), 30), math.sqrt(12 / 30)


def crossed_groups(rng: Rng) -> Groups:
    """Every asset has one of 10 sectors and one of 8 countries."""
    labels = [rng.permutation(N_ASSETS) % n_groups for n_groups in (10, 8)]
    return [np.flatnonzero(label == group) for label in labels for group in np.unique(label)], _LOADING


def grid(rng: Rng) -> Array:
    """The market, and one asset or a few for each of 8 to 14 countries in each of 8 to 14 sectors."""
    n_countries, n_sectors = rng.integers(8, 15, 2)
    cells = np.arange(n_countries * n_sectors).repeat(rng.integers(1, 4))
    returns = market(int(rng.integers(500, 1001)), len(cells), rng)
    for label in (cells // n_sectors, cells % n_sectors):
        groups = [np.flatnonzero(label == group) for group in np.unique(label)]
        returns = _plus_groups(returns, (groups, rng.uniform(0.35, 0.9)), rng)
    return returns


def regions(rng: Rng) -> tuple[Array, int]:
    """Two to four regions, each with a market of its own, and ten sectors across them. A region is global.

    The regions' markets correlate, but their common part is no further factor: no asset loads on it but through them.
    """
    n_regions = int(rng.integers(2, 5))
    n_assets = rng.integers(150, 451)
    n_days = rng.integers(500, 1001)
    shared = rng.uniform(0.3, 0.8)
    markets = math.sqrt(shared) * rng.standard_normal((n_days, 1))
    markets = markets + math.sqrt(1 - shared) * rng.standard_normal((n_days, n_regions))
    returns = markets[:, np.arange(n_assets) % n_regions] * rng.normal(1, 0.25, n_assets)
    sectors = np.array_split(rng.permutation(n_assets), 10)
    return _plus_groups(returns + rng.standard_normal(returns.shape), (sectors, _LOADING), rng), n_regions


def nested_groups(rng: Rng) -> Groups:
    """Six sectors of 60, each with three industries of 20."""
    return [*np.split(np.arange(360), 6), *np.split(np.arange(360), 18)], _LOADING


def overlapping_and_volatile(rng: Rng) -> Array:
    groups = [rng.choice(N_ASSETS, 25, replace=False) for _ in range(15)]
    return with_groups(lambda _: (groups, _LOADING), 3, rng) * _volatility(rng)


def late_and_delisted(rng: Rng) -> Array:
    """30% is missing: three assets in five list late or leave early, and miss a quarter to three quarters."""
    returns = with_groups(ten_groups, 3, rng)
    for asset in rng.choice(N_ASSETS, round(0.6 * N_ASSETS), replace=False):
        length = round(rng.uniform(0.25, 0.75) * N_DAYS)
        returns[slice(length) if rng.random() < 0.5 else slice(-length, None), asset] = np.nan
    return returns


def two_calendars(rng: Rng) -> Array:
    """On 4% of days one half of the assets is closed, and so has no return that day or the next."""
    returns = with_groups(ten_groups, 3, rng)
    holidays = 2 * rng.choice(N_DAYS // 2, round(0.04 * N_DAYS), replace=False)
    for days, assets in zip(np.array_split(holidays, 2), np.split(rng.permutation(N_ASSETS), 2), strict=True):
        returns[np.ix_(np.r_[days, days + 1], assets)] = np.nan
    return returns


def momentum(rng: Rng) -> Array:
    """The market, and a factor whose loadings are the assets' ranks by last year's return, renewed every month."""
    n_days = int(rng.integers(500, 1001))
    n_assets = int(rng.integers(100, 401))
    year = 252
    month = 21
    returns = market(year + n_days, n_assets, rng)
    size = rng.uniform(0.25, 0.5)
    for start in range(year, year + n_days, month):
        ranks = returns[start - year : start].sum(axis=0).argsort().argsort()
        days = returns[start : start + month]
        days += size * np.outer(rng.standard_normal(len(days)), (ranks - ranks.mean()) / ranks.std())
    return returns[year:]


def priced_weekly(rng: Rng) -> Array:
    """Three assets in ten get a price every fifth day, and repeat it between."""
    prices = market(int(rng.integers(500, 1001)), int(rng.integers(100, 401)), rng).cumsum(axis=0)
    n_weekly = round(0.3 * prices.shape[1])
    prices[:, :n_weekly] = prices[np.arange(len(prices)) // 5 * 5, :n_weekly]
    return np.diff(prices, axis=0)


def skewed_noise(rng: Rng) -> Array:
    """A gamma law of shape k has the skewness 2/√k, here 6."""
    return rng.gamma(1 / 9, size=(int(rng.integers(500, 1001)), int(rng.integers(100, 401))))


def wide(rng: Rng) -> Array:
    """Three strong factors in white noise, with far more assets than days."""
    return dense_factors(60, 1000, (1000,) * 3, rng) + rng.standard_normal((60, 1000))


def monthly(rng: Rng) -> Array:
    returns = market(60, 200, rng) + dense_factors(60, 200, (30,), rng)
    return _plus_groups(returns, (np.split(np.arange(200), 8), 0.6), rng)


def thirds(rng: Rng) -> Array:
    return _plus_groups(market(700, 240, rng), (np.split(np.arange(240), 3), 0.6), rng)


def neighbours(rng: Rng) -> Array:
    """The market and two more factors. The noise of assets i and j correlates 0.5^|i − j|."""
    noise = _autoregression(rng.standard_normal((240, 700)), 0.5).T
    return _market_part(700, 240, rng) + dense_factors(700, 240, (30, 15), rng) + noise


def textbook(n_days: int, n_assets: int, rho: float, beta: float, rng: Rng) -> Array:
    """Bai and Ng's design: an asset's noise is `rho` times its last, plus its shock, plus `beta` times its neighbours'.

    There are max(10, p/20) neighbours on each side, and three factors with standard normal loadings.
    """
    n_beside = max(10, n_assets // 20)
    weights = np.where(np.arange(-n_beside, n_beside + 1) == 0, 1, beta)
    shocks = sliding_window_view(rng.standard_normal((n_days, n_assets + 2 * n_beside)), len(weights), axis=1)
    noise = _autoregression(shocks @ weights / np.linalg.norm(weights), rho)
    return dense_factors(n_days, n_assets, (n_assets,) * 3, rng) + noise


def _autoregression(shocks: Array, rho: float) -> Array:
    """Down the rows, with the variance of the shocks from the first on."""
    scales = np.r_[1, np.full(len(shocks) - 1, math.sqrt(1 - rho**2))]
    return lfilter([1], [1, -rho], shocks * scales[:, None], axis=0)


def _market_part(n_days: int, n_assets: int, rng: Rng) -> Array:
    return np.outer(rng.standard_normal(n_days), 0.8 * (1 + 0.28 * rng.standard_normal(n_assets)))


def _volatility(rng: Rng) -> Array:
    """exp(h) for each day, where h is an autoregression that starts in its stationary law."""
    shocks = 0.06 * rng.standard_normal(N_DAYS)
    shocks[0] /= math.sqrt(1 - 0.98**2)
    return np.exp(lfilter([1], [1, -0.98], shocks))[:, None]
