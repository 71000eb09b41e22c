"""Naming factors after series that people know, such as French's factors, oil or a bond fund."""

import os
from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import betainccinv

from igf.core.linalg import Array
from igf.errors import DataError, OptionError, some
from igf.output.text import label
from igf.reading.options import ReadOptions
from igf.reading.reader import read_either
from igf.returns.periods import period_of
from igf.returns.plausibility import persistence

#: The share of a factor's variance that its name must explain, and that a second series must add.
_MUCH, _MORE = 0.3, 0.1
#: How often chance may give a factor a name, and the least periods in common.
_BY_CHANCE, _LEAST_PERIODS = 1e-4, 20


def covering(dates: pd.Index, known: Any) -> list[pd.Series]:
    """The series that move on enough of these dates. `known` is a DataFrame, a Series or a file, or a list of those."""
    if not isinstance(dates, pd.DatetimeIndex):
        raise DataError("Known series are matched by date, and the returns have none. Give the returns their dates.")
    found = []
    on_dates = pd.DataFrame(index=dates)
    for table in map(_dated, known if isinstance(known, list | tuple) else [known]):
        series = [_changes(column.replace([np.inf, -np.inf], np.nan).dropna()) for _, column in table.items()]
        shared = [aligned(one, on_dates)[0] for one in series]
        usable = [one for one, own in zip(series, shared, strict=True) if len(own) >= _LEAST_PERIODS and own.std() > 0]
        if not usable:
            raise DataError(
                f"None of the known series ({some(table.columns, 3)}) moves on {_LEAST_PERIODS} of the returns' dates, "
                f"from {label(dates[0])} to {label(dates[-1])}. Give series that cover those."
            )
        found += usable
    return found


def aligned(series: pd.Series, factors: pd.DataFrame) -> tuple[pd.Series, pd.DataFrame]:
    """Both summed over the longer of their periods, in the periods that both have."""
    period = period_of(series.index, factors.index)
    series, sums = (part.groupby(part.index.tz_localize(None).to_period(period)).sum() for part in (series, factors))
    series = series[series.index.isin(sums.index)]
    return series, sums.loc[series.index]


def _dated(source: Any) -> pd.DataFrame:
    if isinstance(source, str | os.PathLike):
        try:
            source = read_either(source, ReadOptions(returns=True), None, None, progress=False).table
        except DataError:  # as for one asset's bars, which have no column of returns
            source = read_either(source, ReadOptions(), None, None, progress=False).table
    table = source.to_frame(source.name or "known") if isinstance(source, pd.Series) else source
    if isinstance(table, pd.DataFrame) and isinstance(table.index, pd.PeriodIndex):
        table = table.to_timestamp()
    if not isinstance(table, pd.DataFrame) or not isinstance(table.index, pd.DatetimeIndex):
        raise OptionError("known must be a file, a DataFrame or a Series of returns, with dates as its index.")
    return table.select_dtypes("number").astype(float).sort_index()


def _changes(series: pd.Series) -> pd.Series:
    """A price or a yield drifts, and is taken by its changes."""
    if len(series) < _LEAST_PERIODS or persistence(series.to_numpy()[:, None])[0] < 0.8:
        return series
    return (np.log(series) if series.min() > 0 else series).diff().iloc[1:]


def name_by(pairs: list[tuple[pd.Series, pd.DataFrame]], factor: Hashable) -> tuple[str, float]:
    """The one or two series that explain the factor, and their R²; or "" and NaN. A minus means the opposite."""
    series, returns = max(pairs, key=lambda pair: r_squared(pair[1][factor], pair[0]))
    fits = [([series], r_squared(returns[factor], series))]
    for other, _ in pairs:
        if other is not series and len(both := series.index.intersection(other.index)) > len(series) / 2:
            fits.append(([series[both], other[both]], r_squared(returns[factor][both], series[both], other[both])))
    chosen, explained = max(fits, key=lambda fit: fit[1] - _MORE * len(fit[0]))
    n_periods = len(chosen[0])
    n_series = len(chosen)
    by_chance = betainccinv(n_series / 2, (n_periods - n_series - 1) / 2, _BY_CHANCE / len(pairs) ** n_series)
    if explained < max(_MUCH, by_chance):
        return "", np.nan
    slopes = _regression(returns[factor][chosen[0].index], chosen)[0]
    words = " ".join(f"{'+' if slope > 0 else '−'} {one.name}" for slope, one in zip(slopes, chosen, strict=True))
    return words.removeprefix("+ ") if slopes[0] > 0 else words.replace("− ", "−", 1), explained


def spanned(pairs: list[tuple[pd.Series, pd.DataFrame]], factors: pd.Index) -> pd.Series:
    """The share of each series' variance that these factors explain."""
    shares = [r_squared(series, *(returns[name] for name in factors)) for series, returns in pairs]
    return pd.Series(shares, [series.name for series, _ in pairs], name="spanned")


def r_squared(target: pd.Series, *series: pd.Series) -> float:
    """Adjusted for the number of series."""
    if not series or not target.var() > 0:
        return 0.0
    left = _regression(target, list(series))[1] / max(len(target) - len(series) - 1, 1)
    return max(float(1 - left / target.var()), 0.0)


def _regression(target: pd.Series, series: list[pd.Series]) -> tuple[Array, float]:
    """The slopes, and the residuals' sum of squares."""
    columns = np.column_stack(series)
    values = target.to_numpy() - target.mean()
    columns = (columns - columns.mean(axis=0)) / (columns.std(axis=0) + 1e-300)
    slopes = np.linalg.lstsq(columns, values)[0]
    return slopes, float(np.square(values - columns @ slopes).sum())
