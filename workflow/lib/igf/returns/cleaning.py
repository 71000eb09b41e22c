"""From prices to log returns, with a record of everything that was done or looked odd.

`clean` fills gaps as the paper does (Sec. V). `unfilled` leaves them, for the methods that can take them.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.ndimage import binary_opening

from igf.errors import DataError, OptionError, some
from igf.returns.periods import are_monthly, changes, last_prices, summed_returns

#: Flagged, never altered: this many equal prices in a row, and a log return larger than this.
STALE_RUN = 6
EXTREME_RETURN = 0.5
#: A price that stays put for this many rows is padding, not trading.
PADDING = 20
#: A date on which fewer than this share of the listed assets have a value is no trading day.
FEW = 0.2
#: An asset with gaps needs this many returns, or half of the rows if that is fewer.
ENOUGH = 60
#: A holiday stands out from this many dates around it. Under half of them are closed even at the Lunar New Year.
AROUND_A_HOLIDAY = 41
REPORT_COLUMNS = ["symbol", "action", "issue", "count", "first", "detail"]
Findings = list[tuple[Any, ...]]


@dataclass(frozen=True)
class Cleaned:
    """Returns, and a report with a row for each asset and thing dropped, filled or flagged."""

    returns: pd.DataFrame
    report: pd.DataFrame

    @property
    def dropped(self) -> dict[str, str]:
        """Why each asset that was dropped was."""
        rows = self.report[(self.report["action"] == "dropped") & (self.report["symbol"] != "")]
        return {row.symbol: f"{row.issue} ({row.detail})" for row in rows.itertuples()}

    @property
    def share_filled(self) -> float:
        return float(self.report["count"][self.report["action"] == "filled"].sum() / max(self.returns.size, 1))


def clean(prices: pd.DataFrame, *, max_missing: float = 0.05, frequency: str | None = None) -> Cleaned:
    """Keep the assets with under `max_missing` of their prices missing, fill gaps, take log differences."""
    findings: Findings = []
    prices = _kept(last_prices(_true_prices(prices, frequency, findings), frequency), max_missing, "price", findings)
    missing = prices.isna()
    outside = _outside(missing)
    findings += _rows(missing & ~outside, "filled", "gap", "interpolated linearly")
    findings += _rows(outside, "filled", "before the first or after the last quote", "nearest price held")
    return _flagged(prices, np.log(prices.interpolate(limit_direction="both")).diff().iloc[1:], findings)


def unfilled(prices: pd.DataFrame, *, max_missing: float = 1, frequency: str | None = None) -> Cleaned:
    """Log returns, which are NaN unless the asset has a true price on both days of its own calendar."""
    findings: Findings = []
    prices = _kept(_true_prices(prices, frequency, findings), max_missing, "price", findings)
    dates = prices.index
    prices = last_prices(_without_held_prices(prices, findings), frequency)
    returns = _with_enough(changes(np.log(prices)), findings)
    if not frequency and dates.is_unique:  # a holiday keeps its row, so that every method's windows have the same dates
        returns = returns.reindex(dates[1:])
    return _flagged(prices, returns, findings)


def clean_returns(returns: pd.DataFrame, *, max_missing: float, fill: bool, frequency: str | None = None) -> Cleaned:
    """The same for returns. They cannot be interpolated, so a gap is filled with the asset's mean."""
    findings: Findings = []
    padded = _at_the_ends(returns == 0, returns.isna()) & (returns != 0).any()
    findings += _rows(padded, "flagged", "zeros at the start or end", "padding; treated as missing")
    returns = summed_returns(_trading_days(returns.mask(padded), "return", findings), frequency)
    returns = _kept(returns, max_missing, "return", findings)
    if fill:
        findings += _rows(returns.isna(), "filled", "gap", "with the asset's mean")
    returns = returns.fillna(returns.mean()) if fill else _with_enough(returns, findings)
    return Cleaned(returns, pd.DataFrame(findings, columns=REPORT_COLUMNS))


def has_enough(returns: np.ndarray) -> np.ndarray:
    """Which columns have enough returns to be counted with their gaps, and are not constant."""
    n_seen = np.count_nonzero(~np.isnan(returns), axis=0)
    return (n_seen >= min(ENOUGH, len(returns) / 2)) & (np.fmax.reduce(returns) > np.fmin.reduce(returns))


def in_long_runs(flat: pd.DataFrame) -> pd.DataFrame:
    """The cells of `flat` that are among `PADDING` or more in a row."""
    return pd.DataFrame(binary_opening(flat.to_numpy(bool), np.ones((PADDING, 1), bool)), flat.index, flat.columns)


def check_max_missing(max_missing: float) -> None:
    if not 0 <= max_missing <= 1:
        raise OptionError(f"max_missing is a share and must lie between 0 and 1; got {max_missing}.")


def summarise(report: pd.DataFrame) -> list[str]:
    """One line for each kind of finding."""
    lines = []
    for (action, issue, detail), rows in report.groupby(["action", "issue", "detail"]):
        if issue in ("empty date", "thin date"):
            lines.append(f"dropped {rows['count'].sum()} date(s) on which {detail}")
        elif issue == "reading":
            lines.append(detail)
        else:
            lines.append(f"{action} {len(rows)} asset(s), {issue} ({detail}): {some(rows['symbol'])}")
    return lines


def label(index_value: Any) -> str:
    """A row's name as text; a date loses its time if that is midnight."""
    return str(index_value).removesuffix(" 00:00:00")


def _true_prices(prices: pd.DataFrame, frequency: str | None, findings: Findings) -> pd.DataFrame:
    sparse = prices.loc[:, (prices.count() < len(prices) / 3).to_numpy()]
    if frequency != "monthly" and sparse.size:
        monthly = sparse.notna() & are_monthly(sparse).to_numpy()
        findings += _rows(monthly, "flagged", "one price a month", "to keep them, use --frequency monthly")
    prices = _trading_days(prices, "price", findings)
    impossible = (prices <= 0) | np.isinf(prices)
    findings += _rows(impossible, "flagged", "impossible price", "zero, negative or infinite; treated as missing")
    prices = prices.mask(impossible)
    missing = prices.isna()
    dead = _run_from_the_top((prices.ffill().diff() == 0)[::-1] & ~missing[::-1], missing[::-1])[::-1]
    unborn = _run_from_the_top((prices.bfill().diff(-1) == 0) & ~missing, missing)
    padded = (dead | unborn) & (prices.max() > prices.min())
    findings += _rows(padded, "flagged", "flat start or end", "padding; treated as missing")
    return prices.mask(padded)


def _trading_days(table: pd.DataFrame, what: str, findings: Findings) -> pd.DataFrame:
    missing = table.isna()
    n_seen = (~missing).sum(axis=1)
    n_listed = (~_outside(missing)).sum(axis=1)
    empty = n_seen == 0
    thin = (n_seen > 0) & (n_seen < FEW * n_listed)
    findings += _rows(empty.to_frame(""), "dropped", "empty date", f"no asset has a {what}")
    findings += _rows(thin.to_frame(""), "dropped", "thin date", f"under {FEW:.0%} of the assets have a {what}")
    table = table.loc[~(empty | thin).to_numpy()]
    if len(table) < 3:
        raise DataError(f"There are only {len(table)} dates with {what}s. Give a longer history.")
    return table


def _kept(table: pd.DataFrame, max_missing: float, what: str, findings: Findings) -> pd.DataFrame:
    """Without the assets that miss too much or never change."""
    check_max_missing(max_missing)
    missing = table.isna()
    share = missing.mean()
    sparse = ((share >= max_missing) & (share > 0)).to_numpy()
    flat = ~sparse & (table.max() == table.min()).to_numpy()
    too_many = f"{100 * max_missing:g}% or more are missing" if max_missing < 1 else "all are missing"
    findings += _rows(missing.loc[:, sparse], "dropped", f"missing {what}s", too_many)
    findings += _rows(~missing.loc[:, flat], "dropped", f"constant {what}", f"the {what} never changes")
    if (sparse | flat).all():
        cure = " igf explain takes gaps as they are." if max_missing < 1 and (share < 1)[sparse].any() else ""
        raise DataError(
            f"No asset is left: {some(table.columns)} never move, or miss {100 * max_missing:g}% or more "
            f"of their {what}s.{cure or ' Check that this is the right table.'}"
        )
    return table.loc[:, ~(sparse | flat)]


def _without_held_prices(prices: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """Someone else's filling is undone: a price held through a suspension, or over one exchange's holiday."""
    steps = prices.diff()
    held = steps == 0
    long_runs = in_long_runs(held)
    findings += _rows(long_runs, "flagged", "long flat run", f"over {PADDING} equal prices; treated as missing")
    n_seen = (steps.notna() & ~long_runs).sum(axis=1)
    n_held = (held & ~long_runs).sum(axis=1)
    share = n_held / n_seen.clip(lower=1)
    usual = share.rolling(AROUND_A_HOLIDAY, center=True, min_periods=1).median()
    is_holiday = (n_held >= 5) & (share > np.maximum(FEW, usual + 6 * np.sqrt(usual / n_seen.clip(lower=1).median())))
    holidays = held & is_holiday.to_numpy()[:, None]
    findings += _rows(holidays, "flagged", "holiday", "a price that many assets repeat on one date; treated as missing")
    return _trading_days(prices.mask(long_runs | holidays), "fresh price", findings)


def _with_enough(returns: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    enough = has_enough(returns.to_numpy())
    if not enough.any():
        raise DataError(
            "Too few values are on consecutive dates to give any asset enough returns. Give a fuller table, or use "
            "--frequency weekly or monthly."
        )
    short = returns.loc[:, ~enough].isna()
    findings += _rows(short, "dropped", "short history", f"under {min(ENOUGH, len(returns) / 2):g} returns")
    return returns.loc[:, enough]


def _flagged(prices: pd.DataFrame, returns: pd.DataFrame, findings: Findings) -> Cleaned:
    stale = (prices.diff() == 0).rolling(STALE_RUN - 1).sum() == STALE_RUN - 1
    findings += _rows(stale, "flagged", "stale run", f"{STALE_RUN} or more equal prices in a row")
    extreme = returns.abs() > EXTREME_RETURN
    findings += _rows(extreme, "flagged", "extreme return", f"log return beyond ±{EXTREME_RETURN}")
    return Cleaned(returns, pd.DataFrame(findings, columns=REPORT_COLUMNS))


def _outside(missing: pd.DataFrame) -> pd.DataFrame:
    """Before an asset's first value, or after its last."""
    return missing.cummin() | missing[::-1].cummin()[::-1]


def _at_the_ends(flat: pd.DataFrame, missing: pd.DataFrame) -> pd.DataFrame:
    return _run_from_the_top(flat, missing) | _run_from_the_top(flat[::-1], missing[::-1])[::-1]


def _run_from_the_top(flat: pd.DataFrame, missing: pd.DataFrame) -> pd.DataFrame:
    """The flat rows with which a column starts, if there are enough of them to be padding."""
    run = (flat | missing).cummin() & flat
    return run & (run.sum() >= PADDING)


def _rows(mask: pd.DataFrame, action: str, issue: str, detail: str) -> Iterator[tuple[Any, ...]]:
    values = mask.to_numpy(dtype=bool)
    for column in np.flatnonzero(values.any(axis=0)):
        hits = values[:, column]
        yield str(mask.columns[column]), action, issue, int(hits.sum()), label(mask.index[hits.argmax()]), detail
