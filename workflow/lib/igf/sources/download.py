"""Downloading many symbols: paced, with back-off, into a cache from which a failed run resumes."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
from tenacity import RetryCallState, Retrying, retry_if_exception_type, stop_after_attempt, wait_exponential

from igf.errors import (
    DownloadError,
    NoNetworkError,
    RateLimitError,
    ServerError,
    TruncatedHistoryError,
    some,
)
from igf.output.csv_tables import write_table
from igf.output.files import sha256
from igf.output.progress import tell, tracked
from igf.sources.cache import History, PriceCache
from igf.sources.constituents import yahoo_spellings
from igf.sources.yahoo import Yahoo

_FATES = {
    RateLimitError: "rate limited",
    NoNetworkError: "no network",
    TruncatedHistoryError: "truncated",
    ServerError: "server fault",
}
#: Faults on this many symbols in a row are Yahoo's, not the symbols'.
_FAULTS_IN_A_ROW = 3


@dataclass(frozen=True, kw_only=True)
class Pace:
    """Seconds between symbols, attempts at each, and the first wait after a failure, which then doubles."""

    pause: float = 0.5
    attempts: int = 5
    backoff: float = 8.0
    sleep: Callable[[float], None] = time.sleep


@dataclass(frozen=True)
class Cures:
    """The ways on from a stopped download, in the words of whatever started it."""

    resume: str
    accept_short: str
    #: Says how to go on without these symbols.
    leave_out: Callable[[list[str]], str]


def download(
    symbols: Sequence[str],
    cache: PriceCache,
    yahoo: Yahoo,
    pace: Pace,
    cures: Cures,
    *,
    as_in_2022: bool = True,
) -> list[dict[str, Any]]:
    """Fill the cache and return the manifest, a record for each symbol.

    Unless every symbol has been downloaded or found delisted, raises a `DownloadError`.
    """
    spellings = {symbol: yahoo_spellings(symbol, as_in_2022=as_in_2022) for symbol in symbols}
    stored = {symbol: cache.load(symbol) for symbol in symbols}
    wanted = [symbol for symbol, history in stored.items() if not (history and _stands(history, spellings[symbol]))]
    failures: dict[str, DownloadError] = {}
    faults_in_a_row = 0
    for symbol in tracked(wanted, "Yahoo", True, len(symbols), len(symbols) - len(wanted)):
        try:
            cache.save(_ask(symbol, spellings[symbol], yahoo, pace))
            faults_in_a_row = 0
        except DownloadError as error:
            failures[symbol] = error
            faults_in_a_row += 1
            if not isinstance(error, ServerError) or faults_in_a_row == _FAULTS_IN_A_ROW:
                break

    manifest = [_record(symbol, cache, failures.get(symbol)) for symbol in symbols]
    write_table(cache.folder / "manifest.csv", pd.DataFrame(manifest))
    if failures:
        kinds = {type(error) for error in failures.values()}
        reasons = some(f"{symbol} ({error})" for symbol, error in failures.items())
        n_kept = sum("sha256" in record for record in manifest)
        message = (
            f"The download stopped at {reasons}. {n_kept} of {len(symbols)} symbols are kept in {cache.folder}. "
            f"{cures.resume}"
        )
        if TruncatedHistoryError in kinds:
            message += f" If a history is really that short, {cures.accept_short}."
        if stuck := [symbol for symbol, error in failures.items() if isinstance(error, ServerError)]:
            message += f" To go on without {some(stuck)}, {cures.leave_out(stuck)}"
        last_error = list(failures.values())[-1]
        raise type(last_error)(message)
    _distrust_mass_delisting(manifest, cache)
    return manifest


def _stands(history: History, spellings: tuple[str, ...]) -> bool:
    """Prices that were stored under a symbol of another company are fetched again."""
    return history.asked_as in spellings or not history.days


def _ask(symbol: str, spellings: tuple[str, ...], yahoo: Yahoo, pace: Pace) -> History:
    """Try the company's symbols in turn until one is not delisted."""

    def announce(state: RetryCallState) -> None:
        assert state.outcome
        tell(f"{symbol}: {state.outcome.exception()}; trying again in {state.upcoming_sleep:g} s")

    patiently = Retrying(
        retry=retry_if_exception_type(DownloadError),
        stop=stop_after_attempt(pace.attempts),
        wait=wait_exponential(multiplier=pace.backoff),
        sleep=pace.sleep,
        before_sleep=announce,
        reraise=True,
    )
    for spelling in spellings:
        pace.sleep(pace.pause)
        history = patiently(yahoo.history, symbol, spelling)
        if history.fate != "delisted":
            break
    return history


def _record(symbol: str, cache: PriceCache, failure: DownloadError | None) -> dict[str, Any]:
    if not failure and (history := cache.load(symbol)):
        fields = {name: getattr(history, name) for name in ("symbol", "fate", "date", "detail", "asked_as")}
        return {**fields, "days": len(history.days), "sha256": sha256(cache.path(symbol))}
    fate = _FATES[type(failure)] if failure else "not asked"
    return {"symbol": symbol, "fate": fate, "date": time.strftime("%Y-%m-%d"), "detail": str(failure or "")}


def _distrust_mass_delisting(manifest: list[dict[str, Any]], cache: PriceCache) -> None:
    gone = [record["symbol"] for record in manifest if record["fate"] == "delisted"]
    if len(gone) == len(manifest) or len(gone) > max(10, len(manifest) / 2):
        for symbol in gone:
            cache.path(symbol).unlink()
        raise ServerError(
            f"Yahoo has no data for {len(gone)} of {len(manifest)} symbols ({some(gone)}), too many to be "
            "delistings. Check the symbols and the dates, or run again later."
        )
