"""Random markets that change, as real ones do. Each trait's size is drawn too."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

import numpy as np
from scipy.signal import lfilter

from igf.core.linalg import Array
from igf.studies.scenarios.random_markets import random_gaps, random_loadings
from igf.studies.scenarios.simulated import Rng

_DAYS = (250, 1200)
_ASSETS = (80, 450)


@dataclass
class _Parts:
    """returns = scale × (factors @ loadings.T + drift + noise), and then whatever is done to the prices."""

    factors: Array
    loadings: Array
    noise: Array
    n_global: int
    scale: Array | float = 1.0
    #: For a factor's column, how far its loadings are from their mean on each day.
    moves: list[tuple[int, Array]] = field(default_factory=list)
    #: For each asset, the share of the common move that it takes a day late.
    late: Array | float = 0.0
    #: For each asset, the prices' tick over the standard deviation of a return.
    ticks: Array | None = None

    def returns(self) -> Array:
        common = self.factors @ self.loadings.T + sum(self.factors[:, [k]] * move for k, move in self.moves)
        returns = self.scale * (common + self.late * (np.roll(common, 1, axis=0) - common) + self.noise)
        if self.ticks is None:
            return returns
        ticks = self.ticks * returns.std(axis=0)
        return np.diff(np.round(returns.cumsum(axis=0) / ticks) * ticks, axis=0, prepend=0)


def _wander(shape: tuple[int, ...], half_lives: tuple[float, float], rng: Rng) -> Array:
    """A stationary AR(1) of variance 1 down each column, with a half-life drawn from that range of days."""
    memory = 0.5 ** (1 / rng.uniform(*half_lives))
    shocks = rng.standard_normal(shape)
    shocks[1:] *= math.sqrt(1 - memory**2)
    return lfilter([1], [1, -memory], shocks, axis=0)


def _volatility(shape: tuple[int, ...], rng: Rng) -> Array:
    return np.exp(rng.uniform(0.2, 0.4) * _wander(shape, (20, 50), rng))


def _move_size(parts: _Parts, rng: Rng) -> float:
    """About a quarter of the mean beta."""
    return float(rng.uniform(0.15, 0.35) * parts.loadings[:, 0].mean())


def drifting_betas(parts: _Parts, rng: Rng) -> None:
    parts.moves.append((0, _move_size(parts, rng) * _wander(parts.noise.shape, (70, 250), rng)))


def break_in_betas(parts: _Parts, rng: Rng) -> None:
    n_days, n_assets = parts.noise.shape
    is_after = np.arange(n_days) > rng.uniform(0.2, 0.8) * n_days
    parts.moves.append((0, _move_size(parts, rng) * np.outer(is_after, rng.standard_normal(n_assets))))


def own_volatility(parts: _Parts, rng: Rng) -> None:
    """Of an asset's whole return, so its betas move with it."""
    parts.scale = parts.scale * _volatility(parts.noise.shape, rng)


def late_assets(parts: _Parts, rng: Rng) -> None:
    parts.late = rng.uniform(0.3, 0.6) * (rng.random(len(parts.loadings)) < rng.uniform(0.2, 0.4))


def factor_volatility(parts: _Parts, rng: Rng) -> None:
    parts.factors[:, : parts.n_global] *= _volatility((len(parts.factors), parts.n_global), rng)


def sector_volatility(parts: _Parts, rng: Rng) -> None:
    """A sector's factor and its members' noise share one volatility."""
    is_member = parts.loadings[:, parts.n_global :] != 0
    sizes = _volatility((len(parts.factors), is_member.shape[1]), rng)
    parts.factors[:, parts.n_global :] *= sizes
    parts.noise *= np.exp(np.log(sizes) @ is_member.T)


def crash(parts: _Parts, rng: Rng) -> None:
    """For some weeks the market is several times as volatile, and all else twice."""
    length = rng.integers(10, 41)
    days = rng.integers(len(parts.factors) - length) + np.arange(length)
    parts.factors[days, 0] *= rng.uniform(1.5, 3)
    parts.factors[days] *= 2
    parts.noise[days] *= 2


def jumps(parts: _Parts, rng: Rng) -> None:
    parts.noise *= np.where(rng.random(parts.noise.shape) < rng.uniform(0.004, 0.016), rng.uniform(4, 8), 1)


def prices_in_cents(parts: _Parts, rng: Rng) -> None:
    parts.ticks = np.minimum(rng.uniform(0.05, 0.3) * np.exp(rng.standard_normal(len(parts.loadings))), 1.5)


def correlated_factors(parts: _Parts, rng: Rng) -> None:
    correlations = rng.uniform(-0.5, 0.5, parts.n_global - 1)
    others = parts.factors[:, 1 : parts.n_global]
    others[:] = others * np.sqrt(1 - correlations**2) + parts.factors[:, :1] * correlations


def skewed_loadings(parts: _Parts, rng: Rng) -> None:
    shape = rng.uniform(2, 6)
    others = parts.loadings[:, 1 : parts.n_global]
    others[:] = others.std(axis=0) * (rng.gamma(shape, size=others.shape) - shape) / math.sqrt(shape)


def little_noise(parts: _Parts, rng: Rng) -> None:
    parts.noise *= rng.uniform(0.25, 0.5)


def all_loadings_drift(parts: _Parts, rng: Rng) -> None:
    """Those of every global factor, by a fifth to two fifths of their own size."""
    for k in range(parts.n_global):
        size = rng.uniform(0.2, 0.4) * np.sqrt(np.square(parts.loadings[:, k]).mean())
        parts.moves.append((k, size * _wander(parts.noise.shape, (70, 250), rng)))


def noise_volatility(parts: _Parts, rng: Rng) -> None:
    """Of an asset's noise alone."""
    parts.noise *= _volatility(parts.noise.shape, rng)


def part_time_factor(parts: _Parts, rng: Rng) -> None:
    """One more global factor, which lives for a fifth to a half of the days."""
    n_days, n_assets = parts.noise.shape
    length = round(rng.uniform(0.2, 0.5) * n_days)
    factor = np.roll(rng.standard_normal(n_days) * (np.arange(n_days) < length), rng.integers(n_days - length))
    strength = rng.uniform(6, 15) * math.sqrt(n_assets / length)  # in multiples of its own days' BBP threshold
    loadings = rng.standard_normal(n_assets) * math.sqrt(strength / n_assets)
    parts.factors = np.insert(parts.factors, parts.n_global, factor, axis=1)
    parts.loadings = np.insert(parts.loadings, parts.n_global, loadings, axis=1)
    parts.n_global += 1


Trait = Callable[[_Parts, Rng], None]
TRAITS: tuple[Trait, ...] = (
    drifting_betas,
    break_in_betas,
    own_volatility,
    late_assets,
    factor_volatility,
    sector_volatility,
    crash,
    jumps,
    prices_in_cents,
    correlated_factors,
    skewed_loadings,
    little_noise,
    all_loadings_drift,
    noise_volatility,
    part_time_factor,
)


def changing_market(rng: Rng, traits: Iterable[Trait] | None = None, *, gaps: bool = True) -> tuple[Array, int]:
    """Returns and their number of global factors. By default the market has three traits, drawn at random."""
    n_days, n_assets = (round(math.exp(rng.uniform(*np.log(ends)))) for ends in (_DAYS, _ASSETS))
    loadings, n_global = random_loadings(n_days, n_assets, rng)
    noise = rng.standard_normal((n_days, n_assets)) * np.exp(rng.uniform(0, 0.3) * rng.standard_normal(n_assets))
    parts = _Parts(rng.standard_normal((n_days, loadings.shape[1])), loadings, noise, n_global)
    if traits is None:
        traits = [TRAITS[k] for k in rng.choice(len(TRAITS), 3, replace=False)]
    for trait in traits:
        trait(parts, rng)
    returns = parts.returns()
    return np.where(random_gaps(n_days, n_assets, rng) & gaps, np.nan, returns), parts.n_global
