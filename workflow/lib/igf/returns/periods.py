"""Calendars: each asset's own, and weekly and monthly returns from daily prices or returns."""

import numpy as np
import pandas as pd

from igf.errors import DataError, OptionError

FREQUENCIES = {"weekly": "W", "monthly": "M"}
#: pandas' name of each period, by the fewest days between its usual dates.
_PERIODS = {0: "D", 5: "W", 25: "M", 80: "Q", 350: "Y"}
#: A calendar shows in so many weeks. An asset that trades on fewer weekdays has longer returns, and no other calendar.
_LEAST_WEEKS, _LEAST_WEEKDAYS = 3, 4
_LEAST_MONTHS = 6
_RECENT_WEEKDAYS = 3
#: The trading days in a year, where the dates are too few to show the holidays.
TRADING_DAYS, _ENOUGH_DAYS = 252, 60
#: A step between dates is a hole if it is over this many days, which no holiday is, and over this many usual steps.
_HOLE_DAYS, _HOLE_STEPS = 12, 2.5


def period_of(*dates: pd.DatetimeIndex) -> str:
    """The longest period, from a day to a year, at which any of these dates come."""
    days = max(np.median(np.diff(index) / np.timedelta64(1, "D")) if len(index) > 1 else 0 for index in dates)
    return [period for least, period in _PERIODS.items() if days >= least][-1]


def periods_in_a_year(dates: pd.Index) -> tuple[float, str]:
    """The usual rows in a day, times the days with rows in a year without holes; and that in words."""
    if not isinstance(dates, pd.DatetimeIndex):
        return TRADING_DAYS, f"There are no dates, so a year is taken to have {TRADING_DAYS} periods."
    rows_by_day = dates.tz_localize(None).normalize().value_counts(sort=False)
    steps = np.diff(rows_by_day.index) / np.timedelta64(1, "D")
    if len(steps) < _ENOUGH_DAYS and period_of(rows_by_day.index) == "D":
        n_days = 365 if {5, 6} <= set(dates.day_of_week) else TRADING_DAYS
    else:
        n_days = round(365.25 / steps[steps <= max(_HOLE_DAYS, _HOLE_STEPS * np.median(steps))].mean())
    n_periods = max(n_days, 1) * float(rows_by_day.quantile(0.5, interpolation="higher"))
    return n_periods, f"The dates give {n_periods:,.0f} periods a year."


def changes(levels: pd.DataFrame) -> pd.DataFrame:
    """From each value to the asset's next. The change across a gap is on the row that ends it."""
    return (levels - levels.ffill().shift()).iloc[1:]


def closed_slots(seen: np.ndarray, dates: pd.Index) -> np.ndarray:
    """The cells off each asset's own calendar: the days of the week, or their hours, at which it never has a value."""
    if not isinstance(dates, pd.DatetimeIndex):
        return np.zeros_like(seen)
    table = pd.DataFrame(seen, dates)
    slots = table.groupby([dates.day_of_week, dates.hour])
    is_daily = table.groupby(dates.day_of_week).any().sum() >= _LEAST_WEEKDAYS
    return (~slots.transform("any") & (slots.transform("count") >= _LEAST_WEEKS) & is_daily.to_numpy()).to_numpy()


def are_monthly(table: pd.DataFrame) -> pd.Series:
    """Which columns have one value a month, in a table whose dates come more often."""
    if not isinstance(table.index, pd.DatetimeIndex) or period_of(table.index) not in ("D", "W"):
        return pd.Series(False, table.columns)
    counts = table.groupby([table.index.year, table.index.month]).count()
    return (counts.max() == 1) & (counts.sum() >= _LEAST_MONTHS)


def last_prices(prices: pd.DataFrame, frequency: str | None) -> pd.DataFrame:
    """Each period's last price, under the period's last date.

    One from before its last three weekdays is too old, unless the asset never has more than one in a period.
    """
    if frequency is None:
        return prices
    periods = _periods(prices, frequency)
    days = pd.DatetimeIndex(prices.index).normalize()
    starts_a_weekday = pd.Series(~days.duplicated() & (days.day_of_week < 5)).groupby(periods)
    is_recent = (starts_a_weekday.transform("sum") - starts_a_weekday.cumsum()).to_numpy() < _RECENT_WEEKDAYS
    is_periodic = (prices.groupby(periods).count().max() == 1).to_numpy()
    return _whole(prices.where(is_recent[:, None] | is_periodic).groupby(periods).last(), prices.index, periods)


def summed_returns(returns: pd.DataFrame, frequency: str | None) -> pd.DataFrame:
    """Each period's sum, where an asset has at least half as many of its rows as in its fullest period."""
    if frequency is None:
        return returns
    periods = _periods(returns, frequency)
    shares = returns.notna().groupby(periods).mean()
    sums = returns.groupby(periods).sum(min_count=1).where(shares >= shares.iloc[:-1].max() / 2)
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
