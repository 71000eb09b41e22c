"""From prices to log returns, with a record of everything that was done or looked odd."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from igf.errors import DataError, OptionError, some
from igf.output.text import label
from igf.returns.bad_prints import bad_prints
from igf.returns.gaps import FEW, PADDING, in_long_runs, interpolated, is_listed, is_thin, periods_missed
from igf.returns.periods import are_monthly, changes, last_prices, summed_returns

#: Flagged, never altered: this many equal prices in a row, and a log return larger than this.
STALE_RUN = 6
EXTREME_RETURN = 0.5
#: The paper drops an asset that misses this share of its prices.
PAPER_MAX_MISSING = 0.05
LEAST_OBSERVATIONS = 10
#: An asset with gaps needs this many returns, or half of the rows if that is fewer.
ENOUGH = 60
#: Returns alone show such a gap as a later listing, and the paper's count can turn on the difference.
OPENING_GAPS = "opening_gaps"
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


@dataclass(frozen=True, kw_only=True)
class Cleaning:
    """By default gaps stay, and so does every asset with enough returns."""

    #: Fill the gaps as the paper does (Sec. V).
    fill: bool = False
    #: Drop an asset that misses this share. Unset, it is the paper's if gaps are filled.
    max_missing: float | None = None
    frequency: str | None = None
    #: The paper takes bad prints as they are, and so does our replication.
    keep_bad_prints: bool = False

    def of_prices(self, prices: pd.DataFrame) -> Cleaned:
        """Log returns. Unless gaps are filled, the move across one is on the date that ends it."""
        findings: Findings = []
        prices = self._true_prices(prices, findings)
        prices = _kept(last_prices(prices, self.frequency), self._max_missing, "price", findings)
        if self.fill:
            findings += _filled(prices)
            returns = np.log(prices.interpolate(limit_direction="both")).diff().iloc[1:]
        else:
            returns = _with_enough(changes(np.log(prices)), findings)
        stale = (prices.diff() == 0).rolling(STALE_RUN - 1).sum() == STALE_RUN - 1
        findings += _rows(stale, "flagged", "stale run", f"{STALE_RUN} or more equal prices in a row")
        extreme = returns.abs() > EXTREME_RETURN
        findings += _rows(extreme, "flagged", "extreme return", f"log return beyond ±{EXTREME_RETURN}")
        returns.attrs = {} if self.fill else _opening_gaps(prices)
        return Cleaned(returns, pd.DataFrame(findings, columns=REPORT_COLUMNS))

    def of_returns(self, returns: pd.DataFrame) -> Cleaned:
        """Filling gives what it would have given from their prices."""
        findings: Findings = []
        opening = returns.attrs.get(OPENING_GAPS, {})
        returns = summed_returns(_trading_days(returns, "return", findings), self.frequency)
        returns = _kept(returns, self._max_missing, "return", findings)
        if self.fill:
            findings += _filled(returns)
            first_dates = returns.index[returns.notna().to_numpy().argmax(axis=0)]
            gaps = [opening.get(f"{asset} {label(date)}", 0) for asset, date in zip(returns, first_dates, strict=True)]
            returns = pd.DataFrame(interpolated(returns.to_numpy(), np.array(gaps)), returns.index, returns.columns)
        else:
            returns = _with_enough(returns, findings)
        return Cleaned(returns, pd.DataFrame(findings, columns=REPORT_COLUMNS))

    @property
    def _max_missing(self) -> float:
        if self.max_missing is None:
            return PAPER_MAX_MISSING if self.fill else 1
        check_max_missing(self.max_missing)
        return self.max_missing

    def _true_prices(self, prices: pd.DataFrame, findings: Findings) -> pd.DataFrame:
        sparse = prices.loc[:, (prices.count() < len(prices) / 3).to_numpy()]
        if self.frequency != "monthly" and sparse.size:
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
        prices = prices.mask(padded)
        if not self.keep_bad_prints and (is_bad := bad_prints(prices)).any():
            bad = pd.DataFrame(is_bad, prices.index, prices.columns)
            findings += _rows(bad, "flagged", "bad print", "a jump that the next price undoes; treated as missing")
            prices = _trading_days(prices.mask(bad), "true price", findings)
        if self.frequency and not self.fill:  # a halt of some weeks could no longer be told from a few quiet periods
            held = pd.DataFrame(in_long_runs((prices.diff() == 0).to_numpy()), prices.index, prices.columns)
            findings += _rows(held, "flagged", "long flat run", f"over {PADDING} equal prices; treated as missing")
            prices = prices.mask(held)
        return prices


def _opening_gaps(prices: pd.DataFrame) -> dict[str, dict[str, int]]:
    """For the returns' attrs: by asset and date, the rows of a gap that follows its very first price."""
    n_seen = prices.notna().to_numpy().cumsum(axis=0)
    n_rows = (n_seen == 1).sum(axis=0) - 1
    second_dates = prices.index[(n_seen == 2).argmax(axis=0)]
    gaps = {f"{prices.columns[k]} {label(second_dates[k])}": int(n_rows[k]) for k in np.flatnonzero(n_rows > 0)}
    return {OPENING_GAPS: gaps} if gaps else {}


def without_padding(returns: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """A file's returns without the zeros that fill it before a listing or after a delisting, and a note on those."""
    zeros = returns == 0
    missing = returns.isna()
    at_the_ends = _run_from_the_top(zeros, missing) | _run_from_the_top(zeros[::-1], missing[::-1])[::-1]
    padded = at_the_ends & (~zeros & ~missing).any()
    findings = _rows(padded, "flagged", "zeros at the start or end", "padding; treated as missing")
    return returns.mask(padded), summarise(pd.DataFrame(findings, columns=REPORT_COLUMNS))


def has_enough(returns: np.ndarray) -> np.ndarray:
    """Which columns have enough returns to be counted with their gaps, and are not constant."""
    n_seen = np.count_nonzero(~np.isnan(returns), axis=0)
    return (n_seen >= min(ENOUGH, len(returns) / 2)) & (np.fmax.reduce(returns) > np.fmin.reduce(returns))


def check_max_missing(max_missing: float | None) -> None:
    if max_missing is not None and not 0 <= max_missing <= 1:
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
            names = rows["symbol"] + " on " + rows["first"] if issue == "bad print" else rows["symbol"]
            lines.append(f"{action} {len(rows)} asset(s), {issue} ({detail}): {some(names)}")
    return lines


def _trading_days(table: pd.DataFrame, what: str, findings: Findings) -> pd.DataFrame:
    seen = table.notna().to_numpy()
    empty = pd.DataFrame({"": ~seen.any(axis=1)}, table.index)
    thin = pd.DataFrame({"": is_thin(seen)}, table.index)
    findings += _rows(empty, "dropped", "empty date", f"no asset has a {what}")
    findings += _rows(thin & ~empty, "dropped", "thin date", f"under {FEW:.0%} of the assets have a {what}")
    table = table.loc[~thin[""].to_numpy()]
    if len(table) < 3:
        raise DataError(f"There are only {len(table)} dates with {what}s. Give a longer history.")
    return table


def _kept(table: pd.DataFrame, max_missing: float, what: str, findings: Findings) -> pd.DataFrame:
    """Without the assets that miss too much or never change."""
    missing = table.isna()
    n_prices = len(table) if what == "price" else len(table) + 1
    n_missing = missing.sum()
    sparse = (((n_missing / n_prices >= max_missing) & (n_missing > 0)) | missing.all()).to_numpy()
    flat = ~sparse & (table.max() == table.min()).to_numpy()
    too_many = f"{100 * max_missing:g}% or more are missing" if max_missing < 1 else "all are missing"
    findings += _rows(missing.loc[:, sparse], "dropped", f"missing {what}s", too_many)
    findings += _rows(~missing.loc[:, flat], "dropped", f"constant {what}", f"the {what} never changes")
    if (sparse | flat).all():
        cure = "Check that this is the right table."
        if max_missing < 1 and not missing.loc[:, sparse].all(axis=None):
            cure = "The method robust-igf takes gaps as they are."
        raise DataError(
            f"No asset is left: {some(table.columns)} never move, or miss {100 * max_missing:g}% or more "
            f"of their {what}s. {cure}"
        )
    return table.loc[:, ~(sparse | flat)]


def _filled(table: pd.DataFrame) -> Iterator[tuple[Any, ...]]:
    missing = table.isna()
    listed = is_listed(~missing.to_numpy())
    yield from _rows(missing & listed, "filled", "gap", "interpolated linearly")
    yield from _rows(missing & ~listed, "filled", "before the first or after the last quote", "nearest price held")


def _with_enough(returns: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """An asset needs them from one date to the next: a weekly series has no daily returns."""
    enough = has_enough(np.where(periods_missed(returns) > 0, np.nan, returns.to_numpy()))
    if not enough.any():
        raise DataError(
            "Too few values are on consecutive dates to give any asset enough returns. Give a fuller table, or use "
            "--frequency weekly or monthly."
        )
    short = returns.loc[:, ~enough].isna()
    findings += _rows(short, "dropped", "short history", f"under {min(ENOUGH, len(returns) / 2):g} returns")
    return returns.loc[:, enough]


def _run_from_the_top(flat: pd.DataFrame, missing: pd.DataFrame) -> pd.DataFrame:
    """The flat rows with which a column starts, if there are enough of them to be padding."""
    run = (flat | missing).cummin() & flat
    return run & (run.sum() >= PADDING)


def _rows(mask: pd.DataFrame, action: str, issue: str, detail: str) -> Iterator[tuple[Any, ...]]:
    values = mask.to_numpy(dtype=bool)
    for column in np.flatnonzero(values.any(axis=0)):
        hits = values[:, column]
        yield str(mask.columns[column]), action, issue, int(hits.sum()), label(mask.index[hits.argmax()]), detail
