"""Random markets with plain global factors, and one trait that can hide them or pass for one."""

import math

import numpy as np

from igf.spectral.linalg import Array
from igf.studies.stress.random_markets import random_loadings
from igf.studies.stress.simulated import Rng

#: The ranges of the days and of the assets.
_USUAL, _SHORT_AND_WIDE = ((250, 1000), (100, 500)), ((30, 70), (500, 1500))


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
