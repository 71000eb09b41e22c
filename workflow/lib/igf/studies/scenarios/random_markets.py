"""Markets whose size, factors, noise and gaps are all drawn, since an estimator gets tuned to any list of scenarios."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.signal import lfilter

from igf.core.linalg import Array
from igf.studies.scenarios.simulated import Rng

_MOST_CELLS = 250_000
#: The ranges of the days and of the assets.
_USUAL, _SHORT_AND_WIDE = ((250, 1000), (100, 500)), ((30, 70), (500, 1500))


@dataclass(frozen=True)
class Market:
    """Returns, which may have gaps, and the truth behind them in the same units."""

    returns: Array
    #: A column for each factor, the global ones first.
    loadings: Array
    noise_variances: Array
    n_global: int

    @property
    def correlation(self) -> Array:
        covariance = self.loadings @ self.loadings.T + np.diag(self.noise_variances)
        return covariance / np.sqrt(np.outer(np.diag(covariance), np.diag(covariance)))

    @property
    def noise_share(self) -> float:
        return float(np.mean(self.noise_variances / (self.noise_variances + np.square(self.loadings).sum(axis=1))))


def random_market(rng: Rng, most_cells: int = _MOST_CELLS, strengths: tuple[float, float] | None = None) -> Market:
    """Each trait is drawn by itself. docs/estimators.md lists them."""
    n_days, n_assets = _size(rng, most_cells)
    loadings, n_global = random_loadings(n_days, n_assets, rng, strengths)
    scales = np.exp(rng.uniform(0, 0.3) * rng.standard_normal(n_assets))
    returns = _factors(n_days, loadings.shape[1], rng) @ loadings.T + _noise(n_days, n_assets, rng) * scales
    returns[random_gaps(n_days, n_assets, rng)] = np.nan
    units = np.exp(rng.standard_normal(n_assets))
    drifts = 0.05 * rng.standard_normal(n_assets)
    return Market((returns + drifts) * units, loadings * units[:, None], (scales * units) ** 2, n_global)


def random_loadings(
    n_days: int, n_assets: int, rng: Rng, strengths: tuple[float, float] | None = None
) -> tuple[Array, int]:
    """The market, up to four more global factors and mostly groups; and how many are global.

    The further global factors stand well clear of the noise, unless `strengths` gives their range in BBP thresholds.
    """
    threshold = math.sqrt(n_assets / n_days)
    market = rng.uniform(0.5, 1.1) * (1 + 0.3 * rng.standard_normal((n_assets, 1)))
    others = rng.standard_normal((n_assets, rng.integers(5)))
    floor, (least, most) = (0, strengths) if strengths else (3, (6, 25))
    others *= np.sqrt((floor + rng.uniform(least, most, others.shape[1]) * threshold) / np.square(others).sum(axis=0))
    groups = _groups(n_days, n_assets, rng) if rng.random() < 0.7 else np.empty((n_assets, 0))
    return np.c_[market, others, groups], 1 + others.shape[1]


def _size(rng: Rng, most_cells: int) -> tuple[int, int]:
    while True:
        n_days, n_assets = (round(math.exp(rng.uniform(*np.log(ends)))) for ends in ((36, 2000), (50, 1500)))
        if n_days * n_assets <= most_cells:
            return n_days, n_assets


def _groups(n_days: int, n_assets: int, rng: Rng) -> Array:
    """They cover the assets. The largest has up to twice the assets of the smallest, and under a fifth of all."""
    n_groups = min(int(rng.integers(8, 26)), n_assets // 4, n_days // 4)
    while True:
        ends = np.cumsum(rng.uniform(1, 2, n_groups))
        labels = rng.permutation(np.searchsorted(ends / ends[-1], (np.arange(n_assets) + 0.5) / n_assets))
        sizes = np.bincount(labels)
        if sizes.max() < n_assets / 5:
            break
    strengths = rng.uniform(1.5, 15, n_groups) * math.sqrt(n_assets / n_days)
    typical = np.sqrt(np.minimum(strengths / sizes, 1))
    return np.eye(n_groups)[labels] * typical * (1 + 0.3 * rng.standard_normal((n_assets, 1)))


def _factors(n_days: int, n_factors: int, rng: Rng) -> Array:
    """In three markets of ten each factor's volatility wanders on its own. The variance stays 1 on average."""
    factors = rng.standard_normal((n_days, n_factors))
    if rng.random() < 0.3:
        wander = lfilter([math.sqrt(1 - 0.95**2)], [1, -0.95], rng.standard_normal(factors.shape), axis=0)
        sizes = np.exp(0.3 * wander)
        factors *= sizes / np.sqrt(np.square(sizes).mean(axis=0))
    return factors


def _noise(n_days: int, n_assets: int, rng: Rng) -> Array:
    shape = n_days, n_assets
    noise = rng.standard_t(5, shape) * math.sqrt(3 / 5) if rng.random() < 0.4 else rng.standard_normal(shape)
    if rng.random() < 0.5:
        wave = 1 + 0.35 * np.sin(2 * np.pi * (rng.uniform(1, 4) * np.arange(n_days) / n_days + rng.random()))
        noise *= wave[:, None] / np.sqrt(np.square(wave).mean())
    return noise


def random_gaps(n_days: int, n_assets: int, rng: Rng) -> Array:
    """Late listings, delistings and scattered holes."""
    days = np.arange(n_days)[:, None]
    missing = np.zeros((n_days, n_assets), bool)
    if n_days >= 200 and rng.random() < 0.6:
        dates = rng.integers(1, round(0.6 * n_days), rng.integers(1, 12))
        is_late = rng.permutation(n_assets) < rng.uniform(0.3, 0.98) * n_assets
        missing |= days < rng.choice(dates, n_assets) * is_late
    if n_days >= 200 and rng.random() < 0.2:
        leaves = (rng.random(n_assets) < 0.2) & ~missing[0]
        missing |= (days > rng.integers(n_days // 2, n_days, n_assets)) & leaves
    if rng.random() < 0.2:
        missing |= rng.random(missing.shape) < rng.uniform(0, 0.05)
    return missing & ~missing.all(axis=1, keepdims=True)


def plain_market(rng: Rng, sizes: tuple[tuple[int, int], ...] = _USUAL) -> tuple[Array, int]:
    """Returns in unit noise, and their number of global factors."""
    n_days, n_assets = (int(rng.integers(*ends)) for ends in sizes)
    loadings, n_global = random_loadings(n_days, n_assets, rng)
    returns = rng.standard_normal((n_days, loadings.shape[1])) @ loadings.T
    return returns + rng.standard_normal(returns.shape), n_global


def listed_again(returns: Array, share: float, correlation: float, rng: Rng) -> Array:
    """`returns`, and a second listing of this `share` of the assets, which has that `correlation` with the first."""
    firsts = returns[:, rng.choice(returns.shape[1], math.ceil(share * returns.shape[1]), replace=False)]
    own = np.nanstd(firsts, axis=0) * rng.standard_normal(firsts.shape)
    return np.c_[returns, correlation * firsts + math.sqrt(1 - correlation**2) * own]


def twins(rng: Rng) -> tuple[Array, int]:
    """Up to one asset in twenty has a second share class."""
    returns, n_global = plain_market(rng)
    return listed_again(returns, rng.uniform(0.01, 0.05), rng.uniform(0.95, 0.999), rng), n_global


def close_pairs(rng: Rng) -> tuple[Array, int]:
    """Up to one asset in five has a close rival."""
    returns, n_global = plain_market(rng)
    return listed_again(returns, rng.uniform(0.05, 0.2), rng.uniform(0.7, 0.9), rng), n_global


def sub_industries(rng: Rng) -> tuple[Array, int]:
    """Every asset shares a factor with two to five others. Most of those are too weak to show in the spectrum."""
    returns, n_global = plain_market(rng)
    labels = np.arange(returns.shape[1]) // rng.integers(3, 7)
    loadings = rng.uniform(0.3, 0.6) * (1 + 0.25 * rng.standard_normal(len(labels)))
    return returns + rng.standard_normal((len(returns), labels[-1] + 1))[:, labels] * loadings, n_global


def short_and_wide(rng: Rng) -> tuple[Array, int]:
    return plain_market(rng, _SHORT_AND_WIDE)
