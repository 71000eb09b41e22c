"""A synthetic market to try igf on. No price here is real."""

import numpy as np
import pandas as pd

from igf.estimators.options import as_generator

_SECTORS = {
    "Banks": "BANK",
    "Energy": "OIL",
    "Health": "MED",
    "Mining": "MINE",
    "Property": "PROP",
    "Retail": "SHOP",
    "Software": "SOFT",
    "Utilities": "UTIL",
}
_N_IN_SECTOR = 20
_N_DAYS = 1000
_N_LATE = 12


def example_market(rng: int | np.random.Generator = 0) -> tuple[pd.DataFrame, pd.Series]:
    """A synthetic market with 3 global factors (the market and two styles) and 8 local ones (the sectors).

    Parameters
    ----------
    rng : int or numpy.random.Generator, default 0
        The seed of the draws.

    Returns
    -------
    prices : DataFrame of shape (1000, 160)
        Daily prices. Twelve assets list late, and are NaN until then.
    sectors : Series of shape (160,)
        Each asset's sector.

    Examples
    --------
    >>> import igf
    >>> prices, sectors = igf.example_market()
    >>> prices.shape, sectors["BANK01"]
    ((1000, 160), 'Banks')
    """
    generator = as_generator(rng)
    symbols = {f"{code}{i + 1:02d}": sector for sector, code in _SECTORS.items() for i in range(_N_IN_SECTOR)}
    sectors = pd.Series(symbols, name="Sector").rename_axis("Symbol")
    n_assets = len(sectors)
    market = generator.normal(0.8, 0.2, (n_assets, 1))
    styles = generator.normal(0, [0.25, 0.2], (n_assets, 2))
    own_sector = pd.get_dummies(sectors).to_numpy() * generator.normal(0.55, 0.12, (n_assets, 1))
    loadings = np.c_[market, styles, own_sector]

    factors = generator.standard_normal((_N_DAYS, loadings.shape[1]))
    returns = 0.0003 + 0.01 * (factors @ loadings.T + generator.standard_normal((_N_DAYS, n_assets)))
    prices = 50 * np.exp(returns.cumsum(axis=0))
    for asset in generator.choice(n_assets, _N_LATE, replace=False):
        prices[: generator.integers(_N_DAYS // 2), asset] = np.nan
    dates = pd.bdate_range("2020-01-01", periods=_N_DAYS, name="Date")
    return pd.DataFrame(prices.round(4), dates, list(symbols)), sectors
