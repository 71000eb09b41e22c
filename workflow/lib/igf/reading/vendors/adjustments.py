"""Adjustment factors that a file carries beside prices as they were traded."""

import numpy as np
import pandas as pd

#: The power to which a cumulative factor multiplies the price: Compustat's for splits and dividends, and Tushare's.
CUMULATIVE = {"ajexdi": -1, "ajexm": -1, "trfd": 1, "trfm": 1, "adjfactor": 1}
#: JPX's is 1 but on the day of a split.
ON_THE_DAY = "adjustmentfactor"


def adjusted(prices: pd.DataFrame, factors: pd.DataFrame, name: str) -> pd.DataFrame:
    """`factors` are those of the column whose key is `name`. One that is missing has not changed."""
    factors = factors.where(factors > 0)
    if name in CUMULATIVE:
        return prices * factors.ffill().bfill().fillna(1) ** CUMULATIVE[name]
    # It multiplies all earlier prices and, in most files, that day's too. The smoother result shows which.
    factors = factors.fillna(1)
    with_the_day = prices * factors[::-1].cumprod()[::-1]
    return min(with_the_day, with_the_day / factors, key=lambda table: np.nansum(np.log(table[table > 0]).diff() ** 2))
