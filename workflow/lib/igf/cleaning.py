"""From prices to log returns (paper, Sec. V), with a record of everything that was done or looked odd."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from igf.errors import DataError, OptionError, some

#: Flagged, never altered: this many equal prices in a row, and a log return larger than this.
STALE_RUN = 6
EXTREME_RETURN = 0.5
REPORT_COLUMNS = ["symbol", "action", "issue", "count", "first", "detail"]


@dataclass(frozen=True)
class Cleaned:
    """Log returns, and a report with a row for each asset and thing dropped, filled or flagged."""

    returns: pd.DataFrame
    report: pd.DataFrame


def clean(prices: pd.DataFrame, *, max_missing: float = 0.05) -> Cleaned:
    """Keep the assets with under `max_missing` of their prices missing, fill gaps, take log differences."""
    if not 0 <= max_missing <= 1:
        raise OptionError(f"max_missing is a share and must lie between 0 and 1; got {max_missing}.")
    empty = prices.isna().all(axis=1)
    findings = list(_rows(empty.to_frame(""), "dropped", "empty date", "no asset has a price"))
    prices = prices.loc[~empty]
    if len(prices) < 3:
        raise DataError(f"There are only {len(prices)} dates with prices. Give a longer history.")

    impossible = (prices <= 0) | np.isinf(prices)
    findings += _rows(impossible, "flagged", "impossible price", "zero, negative or infinite; treated as missing")
    prices = prices.mask(impossible)

    missing = prices.isna()
    share = missing.mean()
    sparse = ((share >= max_missing) & (share > 0)).to_numpy()
    flat = ~sparse & (prices.max() == prices.min()).to_numpy()
    findings += _rows(
        missing.loc[:, sparse], "dropped", "missing prices", f"{100 * max_missing:g}% or more are missing"
    )
    findings += _rows(~missing.loc[:, flat], "dropped", "constant price", "the price never changes")
    if (sparse | flat).all():
        raise DataError(
            f"No asset is left: {some(prices.columns)} never move, or miss {100 * max_missing:g}% or more "
            "of their prices. Narrow the dates or raise max_missing."
        )
    prices, missing = prices.loc[:, ~(sparse | flat)], missing.loc[:, ~(sparse | flat)]

    outside = missing.cummin() | missing[::-1].cummin()[::-1]
    findings += _rows(missing & ~outside, "filled", "gap", "interpolated linearly")
    findings += _rows(outside, "filled", "before the first or after the last quote", "nearest price held")
    findings += _rows(_stale(prices), "flagged", "stale run", f"{STALE_RUN} or more equal prices in a row")

    returns = np.log(prices.interpolate(limit_direction="both")).diff().iloc[1:]
    extreme = returns.abs() > EXTREME_RETURN
    findings += _rows(extreme, "flagged", "extreme return", f"log return beyond ±{EXTREME_RETURN}")
    return Cleaned(returns, pd.DataFrame(findings, columns=REPORT_COLUMNS))


def refuse_non_prices(table: pd.DataFrame) -> None:
    """The odd negative price is a fault to clean. Columns that are often negative are something else."""
    often = ((table < 0).sum() > np.maximum(2, 0.05 * table.count())).to_numpy()
    if often.sum() >= min(2, table.shape[1]) and often.any():
        raise DataError(
            f"Column(s) {some(table.columns[often])} are often negative, so these are not prices. If they are returns, "
            "use --returns or pass them to count_factors. Other levels must first be made stationary."
        )


def summarise(report: pd.DataFrame) -> list[str]:
    """One line for each kind of finding."""
    lines = []
    for (action, issue, detail), rows in report.groupby(["action", "issue", "detail"]):
        if issue == "empty date":
            lines.append(f"dropped {rows['count'].sum()} date(s) on which {detail}")
        elif issue == "reading":
            lines.append(detail)
        else:
            lines.append(f"{action} {len(rows)} asset(s), {issue} ({detail}): {some(rows['symbol'])}")
    return lines


def label(index_value: Any) -> str:
    """A row's name as text; a date loses its time if that is midnight."""
    return str(index_value).removesuffix(" 00:00:00")


def _stale(prices: pd.DataFrame) -> pd.DataFrame:
    """True from the `STALE_RUN`-th equal price of a run onward."""
    return (prices.diff() == 0).rolling(STALE_RUN - 1).sum() == STALE_RUN - 1


def _rows(mask: pd.DataFrame, action: str, issue: str, detail: str) -> Iterator[tuple[Any, ...]]:
    values = mask.to_numpy(dtype=bool)
    for column in np.flatnonzero(values.any(axis=0)):
        hits = values[:, column]
        yield (
            str(mask.columns[column]),
            action,
            issue,
            int(hits.sum()),
            label(mask.index[hits.argmax()]),
            detail,
        )
