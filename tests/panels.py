"""Random panels, and the calls on them, that several files of tests share."""

import igf
from igf.studies.scenarios.random_markets import random_loadings


def rough(n, p, k, rng, strength=0.5):
    """k dense factors, with heavy tails, unequal noise and changing volatility all at once."""
    noise = rng.standard_t(5, (n, p)) * rng.lognormal(0, 0.4, p)
    signal = strength * rng.standard_normal((n, k)) @ rng.standard_normal((k, p))
    return (signal + noise) * rng.lognormal(0, 0.4, (n, 1))


def robust(returns, **options):
    return igf.count_factors(returns, "robust-igf", **options)


def covariance(returns, half_life=None):
    return igf.FactorCovariance(None, False, half_life).fit(returns).covariance_


def plain_market(n_days, n_assets, rng):
    loadings = random_loadings(n_days, n_assets, rng)[0]
    return rng.standard_normal((n_days, loadings.shape[1])) @ loadings.T + rng.standard_normal((n_days, n_assets))
