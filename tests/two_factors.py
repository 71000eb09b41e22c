"""A synthetic panel of 60 assets on 300 dates, with 2 global factors well above the edge."""

import numpy as np
import pandas as pd

_rng = np.random.default_rng(5)
_LOADINGS = np.c_[_rng.normal(1, 0.1, 60), np.resize([0.6, -0.6], 60)]
_DATES = pd.bdate_range("2018-01-01", periods=300, name="Date")
RETURNS = pd.DataFrame(
    0.01 * (_rng.standard_normal((300, 2)) @ _LOADINGS.T + _rng.standard_normal((300, 60))),
    _DATES,
    [f"A{i:02d}" for i in range(60)],
).round(6)
PRICES = (50 * (1 + RETURNS).cumprod()).round(4)


def changed(table, rows, columns, value):
    table = table.copy()
    table.iloc[rows, columns] = value
    return table


def bars(asset, names=("Open", "High", "Low", "Close", "Volume")):
    rng, close = np.random.default_rng(int(asset[1:])), PRICES[asset]
    opening = close.shift().bfill() * rng.normal(1, 0.002, len(close))
    high = np.maximum(opening, close) * rng.uniform(1, 1.01, len(close))
    low = np.minimum(opening, close) * rng.uniform(0.99, 1, len(close))
    volume = pd.Series(rng.integers(10**5, 10**6, len(close)), close.index)
    return pd.concat([opening, high, low, close, volume], axis=1, keys=names).round(4)
