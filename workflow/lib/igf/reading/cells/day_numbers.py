"""Dates written as a number of days, whose origin the file does not say."""

import numpy as np
import pandas as pd

#: Five digits are read as a spreadsheet's days. These count from later origins.
SPREADSHEET, STATA = pd.Timestamp("1899-12-30"), pd.Timestamp("1960-01-01")
_ORIGINS = {SPREADSHEET: "a spreadsheet", STATA: "Stata and SAS", pd.Timestamp("1970-01-01"): "R"}


def shift_to_origin(days: pd.DatetimeIndex, notes: list[str]) -> pd.Timedelta:
    """What to add to a spreadsheet's days. Markets close at weekends and months end, which shows the true origin."""
    distinct, soon = days.unique(), pd.Timestamp.today() + pd.Timedelta(days=366)

    def oddness(origin: pd.Timestamp) -> float:
        dates = distinct + (origin - SPREADSHEET)
        if origin != SPREADSHEET and dates.max() > soon:
            return np.inf
        is_monthly = dates.is_month_start.all() or dates.is_month_end.all()
        return -1 if is_monthly else round(float((dates.day_of_week > 4).mean()), 1)

    origin = min(_ORIGINS, key=oddness)
    notes.append(
        f"took the dates for days since {origin:%Y-%m-%d}, as in {_ORIGINS[origin]}, so that they start on "
        f"{days.min() + (origin - SPREADSHEET):%Y-%m-%d}; if that is wrong, write them as 2024-12-31"
    )
    return origin - SPREADSHEET
