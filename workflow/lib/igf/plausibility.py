"""Things in a table that would be counted as assets or as returns, and are not."""

import numpy as np
import pandas as pd

from igf.cleaning import EXTREME_RETURN, label
from igf.errors import DataError, some

_SPLITS = np.log([2, 3, 4, 5, 6, 7, 8, 10, 15, 20, 25, 30, 40, 50, 100])
#: How far a split's log return may lie from its ratio, since the price also moves that day.
_NEAR = 0.04
#: Filling more than this share of a panel can make factors.
HEAVY_FILLING = 0.01


def refuse_non_prices(table: pd.DataFrame) -> None:
    """A few negative prices, or a few assets with them, are faults to clean. Many are something else."""
    refuse_matrix(table.to_numpy())
    often = ((table < 0).sum() > np.maximum(2, 0.05 * table.count())).to_numpy()
    if often.sum() > min(max(2, table.shape[1] / 50), table.shape[1] / 3):
        cure = (
            "If they are returns, use --returns or pass them to count_factors."
            if np.median(persistence(table.fillna(table.mean()).fillna(0).to_numpy())) < 0.5
            else "They drift like levels, so make them stationary first, as by taking differences."
        )
        raise DataError(f"Column(s) {some(table.columns[often])} are often negative, so these are not prices. {cure}")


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


def copies(returns: pd.DataFrame) -> dict[int, int]:
    """The place of each column that repeats an earlier one, perhaps in other units, and of its original."""
    values = returns.to_numpy()
    scores = np.nan_to_num((values - np.nanmean(values, axis=0)) / np.nanstd(values, axis=0))
    # Copies get nearly the same mark, so only neighbours in its order need comparing.
    marks = np.random.default_rng(0).standard_normal(len(scores)) @ scores
    order = np.argsort(marks)
    found: dict[int, int] = {}
    is_same = np.square(np.diff(scores[:, order], axis=1)).mean(axis=0) < 1e-10
    for group in np.split(order, np.flatnonzero(~is_same) + 1):
        found |= {int(place): int(group.min()) for place in group if place != group.min()}
    return dict(sorted(found.items()))


def name_copies(assets: pd.Index, found: dict[int, int]) -> str:
    return some(f"{assets[copy]} = {assets[original]}" for copy, original in found.items())


def jumps(log_returns: pd.DataFrame) -> list[str]:
    """Remarks on jumps that look like unadjusted splits, and on dates where several assets jump."""
    values = np.nan_to_num(log_returns.to_numpy())
    rows, columns = np.nonzero(np.abs(values) > EXTREME_RETURN)
    sizes, usual = values[rows, columns], np.median(np.abs(values), axis=0)[columns]
    # In a crash or a volatile asset, a large return is no surprise.
    is_sudden = np.abs(sizes) > 15 * np.maximum(usual, np.quantile(np.abs(values[rows]), 0.25, axis=1))
    is_split = is_sudden & (np.abs(np.abs(sizes)[:, None] - _SPLITS).min(axis=1, initial=1) < _NEAR)
    dates, assets, remarks = [label(date) for date in log_returns.index[rows]], log_returns.columns[columns], []
    n_on_date = pd.Series(dates, dtype=str)[is_sudden].value_counts()
    if len(shared := n_on_date[n_on_date >= 3]):
        where = some(f"{date} ({count} assets)" for date, count in shared.items())
        remarks.append(f"several assets jump at once on {where}: check for bad prices or unadjusted splits")
    if alone := [f"{assets[i]} {dates[i]}" for i in np.flatnonzero(is_split) if dates[i] not in shared]:
        remarks.append(f"{len(alone)} jump(s) look like unadjusted splits: {some(alone, 3)}")
    return remarks


def heavy_filling(share: float) -> list[str]:
    remark = f"{share:.0%} of the panel was filled in, which can make false factors; igf explain takes gaps as they are"
    return [remark] if share > HEAVY_FILLING else []
