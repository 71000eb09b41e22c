"""Each method's own rule for gaps and copies. Every route to a count comes through here."""

import numpy as np
import pandas as pd

from igf.api.panel import Panel, as_panel, is_constant
from igf.errors import CleaningWarning, some, warn
from igf.estimators.registry import lookup
from igf.returns.cleaning import Cleaning, check_max_missing, has_enough
from igf.returns.gaps import PADDING, across_gaps, in_long_runs, is_thin, on_holidays
from igf.returns.plausibility import copies, name_copies, remarks


def panel_for(method: str, returns: pd.DataFrame, max_missing: float | None = None) -> Panel:
    if lookup(method).takes_gaps:
        return as_panel(_with_enough(one_period(returns), max_missing))
    return as_in_the_paper(returns, max_missing, f"{method} cannot take gaps or copies, so it")


def as_in_the_paper(returns: pd.DataFrame, max_missing: float | None = None, opening: str = "") -> Panel:
    """What the paper's cleaning would have made of their prices, without copies.

    Given the `opening` of a sentence, a warning says what that took.
    """
    check_max_missing(max_missing)
    notes = []
    values = returns.to_numpy()
    places = np.flatnonzero(has_enough(values))
    if found := copies(values if len(places) == values.shape[1] else values[:, places]):
        notes.append(f"dropped {len(found)} copies of other columns: {name_copies(returns.columns[places], found)}")
        returns = returns.iloc[:, np.delete(np.arange(values.shape[1]), places[list(found)])]
    if np.isnan(values).any():
        cleaned = Cleaning(fill=True, max_missing=max_missing).of_returns(returns)
        returns = cleaned.returns
        notes += remarks(cleaned)
    panel = as_panel(returns)
    if notes and opening:
        warn(CleaningWarning, f"{opening} {'; '.join(notes)}.")
    return panel


def one_period(returns: pd.DataFrame, *, keep_rows: bool = False) -> pd.DataFrame:
    """Ours: only the returns that run from one true price to the next. The others become gaps.

    A row that is left with few or none is dropped, unless the caller has to `keep_rows`.
    """
    values = returns.to_numpy()
    held = held_prices(returns)
    seen = ~np.isnan(values) & ~held
    if seen.all():
        return returns
    seen[is_thin(seen)] = False
    returns = returns.where(seen)
    returns = returns.mask(across_gaps(returns))
    return returns if keep_rows else returns.dropna(how="all")


def held_prices(returns: pd.DataFrame) -> np.ndarray:
    """The zeros of someone else's filling: before a listing, after a delisting, in a halt or on a holiday."""
    values = returns.to_numpy()
    zeros = values == 0
    if not zeros.any():
        return zeros
    halted = in_long_runs(zeros) & ~zeros.all(axis=0)
    if halted.any():
        message = (
            f"Column(s) {some(returns.columns[halted.any(axis=0)])} do not move for {PADDING} rows or more. Those "
            "count as gaps, or the assets would look riskless."
        )
        warn(CleaningWarning, message)
    closed = on_holidays(zeros & ~halted, ~np.isnan(values) & ~halted)
    if closed.any():
        message = (
            f"On {closed.any(axis=1).sum()} date(s) many assets do not move, as on a holiday. Those count as gaps."
        )
        warn(CleaningWarning, message)
    return halted | closed


def _with_enough(returns: pd.DataFrame, max_missing: float | None) -> pd.DataFrame:
    """Without the assets whose gaps leave too few returns."""
    check_max_missing(max_missing)
    values = returns.to_numpy()
    missing = np.isnan(values)
    if not missing.any():
        return returns
    share = missing.mean(axis=0)
    enough = has_enough(values) & ~is_constant(values)
    if max_missing is not None:
        enough &= (share < max_missing) | (share == 0)
    if enough.all():
        return returns
    warn(CleaningWarning, f"Left out {some(returns.columns[~enough])}, which have too few returns or never move.")
    return returns.loc[:, enough].dropna(how="all")
