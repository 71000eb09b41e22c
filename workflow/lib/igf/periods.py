"""Weekly and monthly returns from daily prices or returns."""

import numpy as np
import pandas as pd

from igf.errors import DataError, OptionError

FREQUENCIES = {"weekly": "W", "monthly": "M"}
#: pandas' name of each period, by the fewest days between its usual dates.
_PERIODS = {0: "D", 5: "W", 25: "M", 80: "Q", 350: "Y"}


def period_of(*dates: pd.DatetimeIndex) -> str:
    """The longest period, from a day to a year, at which any of these dates come."""
    days = max(np.median(np.diff(index) / np.timedelta64(1, "D")) if len(index) > 1 else 0 for index in dates)
    return [period for least, period in _PERIODS.items() if days >= least][-1]


def last_prices(prices: pd.DataFrame, frequency: str | None) -> pd.DataFrame:
    """Each period's last price, under the period's last date. One from before its last three rows is too old."""
    if frequency is None:
        return prices
    periods = _periods(prices, frequency)
    is_recent = prices.groupby(periods).cumcount(ascending=False).to_numpy() < 3
    return _whole(prices[is_recent].groupby(periods[is_recent]).last(), prices.index, periods)


def summed_returns(returns: pd.DataFrame, frequency: str | None) -> pd.DataFrame:
    """Each period's sum, where an asset has at least half of the period's returns."""
    if frequency is None:
        return returns
    periods = _periods(returns, frequency)
    sums = returns.groupby(periods).sum().where(returns.notna().groupby(periods).mean() >= 0.5)
    return _whole(sums, returns.index, periods)


def _periods(table: pd.DataFrame, frequency: str) -> pd.PeriodIndex:
    if frequency not in FREQUENCIES:
        raise OptionError(f"frequency must be weekly or monthly; got {frequency!r}.")
    if not isinstance(table.index, pd.DatetimeIndex):
        raise DataError(f"There are no dates, so the rows cannot be made {frequency}. Add them, or leave that out.")
    order = list(_PERIODS.values())
    if order.index(period_of(table.index)) > order.index(FREQUENCIES[frequency]):
        raise DataError(f"The dates are already further apart than {frequency}. Leave out the frequency.")
    return table.index.tz_localize(None).to_period(FREQUENCIES[frequency])


def _whole(table: pd.DataFrame, dates: pd.DatetimeIndex, periods: pd.PeriodIndex) -> pd.DataFrame:
    """Dated, and without a last period that has only begun."""
    by_period = dates.to_series().groupby(periods)
    if by_period.ngroups < 3:
        raise DataError(f"The dates span only {by_period.ngroups} such period(s). Leave out the frequency.")
    table = table.set_axis(pd.DatetimeIndex(by_period.last(), name=dates.name))
    return table.iloc[:-1] if by_period.size().iloc[-1] < by_period.size().median() / 2 else table
