"""Things in a table that would be counted as assets or as returns, and are not."""

import re

import numpy as np
import pandas as pd

from igf.core.spectrum import standardise
from igf.errors import DataError, some
from igf.output.text import label
from igf.returns.cleaning import EXTREME_RETURN, Cleaned, summarise
from igf.returns.splits import sudden_jumps

#: Filling more than this share of a panel can make factors.
HEAVY_FILLING = 0.01
_ENOUGH_TO_JUDGE = 50
_HIGHEST_RATE = 30
#: Moves that grow with the level by less than the first power are a rate's, and by less than the second may be.
_RATE_ELASTICITY, _DOUBTFUL_ELASTICITY = 0.25, 0.7
#: That is measured over blocks of this many rows, if the log levels have this standard deviation.
_BLOCK, _LEAST_RANGE = 10, 0.25
#: One column alone needs this wider range. Over it, real prices show 0.85 or more, and American short rates under 0.75.
_LEAST_RANGE_ALONE, _ELASTICITY_ALONE = 1, 0.75
#: Neighbours on a curve differ by less than this share, and their changes correlate by more than this.
_NEAR_ON_A_CURVE, _CURVE_CORRELATION = 0.1, 0.85
#: On a steep curve they may differ by this share.
_NEAR_IN_LEVEL = 0.4
#: Such as 10Y, 3 Mo, DGS10 or SVENY05.
_TENOR = re.compile(r"^\d+([.,]\d+)? ?(m|mo|months?|y|yr|years?)$|^(dgs|sveny)\d|yield$|spread$", re.IGNORECASE)
_RETURNS = "If they are returns, or other values to count as they are, use --returns or pass them to count_factors."
_DIFFERENCES = "Use --differences (option differences), or in Python pass their .diff() as the returns."


def refuse_non_prices(table: pd.DataFrame) -> list[str]:
    """Returns a remark if it is unclear. A few negative prices are faults to clean, and many are something else."""
    refuse_extremes(table, infinite=False)
    refuse_matrix(table.to_numpy())
    # Enough of a table to show what it is, since reading should stay quick.
    sample = table.iloc[:, :: max(table.shape[1] // 40, 1)].replace([np.inf, -np.inf], np.nan)
    columns = [
        values for _, column in sample.items() if len(values := column.dropna().to_numpy()) > 2 and np.ptp(values)
    ]
    drifts = [persistence((values / np.abs(values).max())[:, None])[0] for values in columns]
    often = ((table < 0).sum() > np.maximum(2, 0.05 * table.count())).to_numpy()
    if often.sum() > min(max(2, table.shape[1] / 50), table.shape[1] / 3):
        cure = f"They drift like yields or spreads. {_DIFFERENCES}" if drifts and np.median(drifts) >= 0.5 else _RETURNS
        raise DataError(f"Column(s) {some(table.columns[often])} are often negative, so these are not prices. {cure}")
    if len(columns) < 3 or np.median([len(values) for values in columns]) < _ENOUGH_TO_JUDGE:
        return []
    if np.quantile(drifts, 0.75) < 0.3:
        raise DataError(f"These are not prices, since no row is like the one before it. {_RETURNS}")
    if max(map(np.max, columns)) >= _HIGHEST_RATE:
        return _about_rates(table)
    elasticity, _ = _elasticity(columns)
    is_curve = _is_curve(sample)
    has_tenors = np.mean([bool(_TENOR.search(str(name))) for name in sample.columns]) > 0.5
    if has_tenors or elasticity < (_DOUBTFUL_ELASTICITY if is_curve else _RATE_ELASTICITY):
        raise DataError(
            f"These look like interest rates or spreads, not prices, and a log would ruin them. {_DIFFERENCES}"
        )
    doubt = "took the values for prices; if they are rates or spreads, use --differences (option differences)"
    is_in_doubt = is_curve or elasticity < _DOUBTFUL_ELASTICITY or _have_twins(sample)
    return [doubt] if is_in_doubt else _about_rates(table)


def rates_among(prices: pd.DataFrame) -> pd.Index:
    """The columns that stay low, and have a rate's name or moves that do not grow with their level."""
    low = prices.loc[:, (prices.max() < _HIGHEST_RATE).to_numpy()]
    return low.columns[[_is_rate(str(name), column.dropna().to_numpy()) for name, column in low.items()]]


def _is_rate(name: str, values: np.ndarray) -> bool:
    elasticity, error = _elasticity([values], _LEAST_RANGE_ALONE)
    return bool(_TENOR.search(name)) or elasticity + 2 * error < _ELASTICITY_ALONE


def _about_rates(prices: pd.DataFrame) -> list[str]:
    return [
        f"the column {name!r} looks like a rate, whose log returns mislead; leave it out, or give its changes beside "
        "the others' returns, with --returns (option returns)"
        for name in rates_among(prices)
    ]


def _elasticity(columns: list[np.ndarray], least_range: float = _LEAST_RANGE) -> tuple[float, float]:
    """The slope of log |change| on log level, over blocks of rows and within assets: 1 for prices, and 0 for rates.

    It comes with its standard error, and is 1 where the levels vary too little to show it.
    """
    levels = []
    moves = []
    for values in columns:
        blocks = values[: len(values) // _BLOCK * _BLOCK].reshape(-1, _BLOCK)
        pairs = np.c_[blocks.mean(axis=1), np.abs(np.diff(blocks)).mean(axis=1)]
        if len(logs := np.log(pairs[(pairs > 0).all(axis=1)])):
            levels += list(logs[:, 0] - logs[:, 0].mean())
            moves += list(logs[:, 1])
    if len(levels) < 3 or np.std(levels) <= least_range:
        return 1, 0
    line, covariance = np.polyfit(levels, moves, 1, cov=True)
    return float(line[0]), float(np.sqrt(covariance[0, 0]))


def _is_curve(table: pd.DataFrame) -> bool:
    """Whether neighbouring columns stay near each other, and move together."""
    gaps = (table.diff(axis=1) / table).abs().median().median()
    return bool(gaps < _NEAR_ON_A_CURVE and np.nanmedian(np.diag(table.diff().corr(), 1)) > _CURVE_CORRELATION)


def _have_twins(table: pd.DataFrame) -> bool:
    """Whether most columns move closely with another of about their level, as rates do in any order and at any slope.

    A price's level is an accident of its history, so two that move alike are seldom near each other.
    """
    levels = table.median().abs().to_numpy()
    is_near = np.abs(levels[:, None] - levels) < _NEAR_IN_LEVEL * np.maximum.outer(levels, levels)
    return bool(((is_near & (table.diff().corr().to_numpy() > _CURVE_CORRELATION)).sum(axis=1) > 1).mean() > 1 / 2)


def refuse_extremes(table: pd.DataFrame, *, infinite: bool = True) -> None:
    """Values whose squares no float can hold; and infinite ones, unless those will be cleaned."""
    sizes = np.abs(table.to_numpy())
    if infinite and (is_infinite := np.isinf(sizes).any(axis=0)).any():
        raise DataError(
            f"Column(s) {some(table.columns[is_infinite])} have infinite values, often from a price of zero. Remove "
            "them; igf.log_returns does that from prices."
        )
    largest = sizes.max(axis=0, initial=0, where=np.isfinite(sizes))
    if (extreme := (largest > 1e70) | ((largest < 1e-70) & (largest > 0))).any():
        raise DataError(
            f"Column(s) {some(table.columns[extreme])} are too large or small to compute with. Rescale them."
        )


def refuse_matrix(values: np.ndarray) -> None:
    if is_covariance(values):
        raise DataError(
            "This is a correlation or covariance matrix, not a panel. count and compare take one with the number of "
            "observations behind it: --n-observations N (option n_observations). Everything else needs the returns."
        )


def persistence(values: np.ndarray) -> np.ndarray:
    """Each column's correlation from one row to the next: near 0 for returns, near 1 for prices and other levels."""
    centred = values - values.mean(axis=0)
    steps = sum(np.square(np.diff(values[i : i + 201], axis=0)).sum(axis=0) for i in range(0, len(values), 200))
    return 1 - steps / np.maximum(2 * np.einsum("ij,ij->j", centred, centred), np.finfo(float).tiny)


def is_covariance(values: np.ndarray) -> bool:
    """Whether a table is a correlation or covariance matrix. Its lower triangle alone will do."""
    if values.shape[0] != values.shape[1] or len(values) < 2 or not (np.diag(values) > 0).all():
        return False
    differences = np.abs(values - values.T) / np.sqrt(np.outer(np.diag(values), np.diag(values)))
    return not (differences > 1e-3).any() and not (np.isnan(values) & np.isnan(values.T)).any()


def copies(returns: np.ndarray) -> dict[int, int]:
    """The place of each column that repeats an earlier one, perhaps in other units, and of its original."""
    scores = returns
    if (missing := np.isnan(returns)).any():
        scores = np.where(missing, np.nanmean(returns, axis=0), returns)
    scores = standardise(scores)
    # Copies get nearly the same mark, so only near neighbours in its order need comparing.
    marks = np.random.default_rng(0).standard_normal(len(scores)) @ scores / np.sqrt(len(scores))
    order = np.argsort(marks)
    found: dict[int, int] = {}
    is_same = np.diff(marks[order]) < 1e-4
    pairs = scores[:, order[1:][is_same]] - scores[:, order[:-1][is_same]]
    is_same[is_same] = np.square(pairs).mean(axis=0) < 1e-10
    if is_same.any():
        for group in np.split(order, np.flatnonzero(~is_same) + 1):
            found |= {int(place): int(group.min()) for place in group if place != group.min()}
    return dict(sorted(found.items()))


def name_copies(assets: pd.Index, found: dict[int, int]) -> str:
    return some(f"{assets[copy]} = {assets[original]}" for copy, original in found.items())


def jumps(log_returns: pd.DataFrame, prices: pd.DataFrame) -> list[str]:
    """Remarks on jumps that look like unadjusted splits, and on dates where several assets jump. Rates have none."""
    log_returns = log_returns.drop(columns=rates_among(prices), errors="ignore")
    values = log_returns.to_numpy()
    rows, columns, is_split = sudden_jumps(values)
    is_extreme = np.abs(values[rows, columns]) > EXTREME_RETURN
    dates = [label(date) for date in log_returns.index[rows]]
    assets = log_returns.columns[columns]
    remarks = []
    n_on_date = pd.Series(dates, dtype=str)[is_extreme].value_counts()
    if len(shared := n_on_date[n_on_date >= 3]):
        where = some(f"{date} ({count} assets)" for date, count in shared.items())
        remarks.append(f"several assets jump at once on {where}: check for bad prices or unadjusted splits")
    if alone := [f"{assets[i]} {dates[i]}" for i in np.flatnonzero(is_split & is_extreme) if dates[i] not in shared]:
        remarks.append(f"{len(alone)} jump(s) look like unadjusted splits: {some(alone, 3)}")
    return remarks


def remarks(cleaned: Cleaned, prices: pd.DataFrame | None = None) -> list[str]:
    """What a cleaning did, and what looks odd after it."""
    lines = summarise(cleaned.report)
    if cleaned.share_filled > HEAVY_FILLING:
        lines.append(f"filled in {cleaned.share_filled:.0%} of the panel, which can make false factors")
    return lines if prices is None else lines + jumps(cleaned.returns, prices)
