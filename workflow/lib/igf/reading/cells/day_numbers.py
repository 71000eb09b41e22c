"""Dates written as a number of days or seconds, whose origin the file does not say."""

import numpy as np
import pandas as pd

SPREADSHEET, STATA, UNIX = pd.Timestamp("1899-12-30"), pd.Timestamp("1960-01-01"), pd.Timestamp("1970-01-01")
#: Numbers are first read from the first of these origins.
DAY_ORIGINS = {SPREADSHEET: "a spreadsheet", STATA: "Stata and SAS", UNIX: "R"}
TIME_ORIGINS = {UNIX: "Unix", STATA: "Stata and SAS"}


def shift_to_origin(days: pd.DatetimeIndex, origins: dict[pd.Timestamp, str], notes: list[str]) -> pd.Timedelta:
    """What to add to the `days`. Markets close at weekends and months end, which shows the true origin."""
    distinct, soon, first = days.unique(), pd.Timestamp.today() + pd.Timedelta(days=366), next(iter(origins))

    def oddness(origin: pd.Timestamp) -> float:
        dates = distinct + (origin - first)
        if origin != SPREADSHEET and dates.max() > soon:
            return np.inf
        is_monthly = dates.is_month_start.all() or dates.is_month_end.all()
        # In UTC an eastern midnight falls on the day before, so of times only Saturdays are odd.
        is_odd = dates.day_of_week == 5 if first == UNIX else dates.day_of_week > 4
        return -1 if is_monthly else round(float(is_odd.mean()), 1)

    origin = min(origins, key=oddness)
    if origin != UNIX or first != UNIX:
        unit, start = "times" if first == UNIX else "days", days.min() + (origin - first)
        notes.append(
            f"took the dates for {unit} since {origin:%Y-%m-%d}, as in {origins[origin]}, so that they start on "
            f"{start:%Y-%m-%d}; if that is wrong, write them as 2024-12-31"
        )
    return origin - first
