"""One request to Yahoo through yfinance, and what its answer means.

yfinance reports some server faults as "possibly delisted", so the verdict comes from Yahoo's own reply.
"""

import datetime as dt
import logging
from typing import Any

import pandas as pd
import yfinance as yf
from curl_cffi import requests
from yfinance.cache import get_tz_cache
from yfinance.data import YfData
from yfinance.exceptions import YFRateLimitError

from igf.errors import NoNetworkError, RateLimitError, ServerError, TruncatedHistoryError
from igf.output.files import StrPath
from igf.sources.cache import History
from igf.sources.constituents import SP500, read_constituents

#: How far a history may fall short of either end of the period, for holidays: China's last nine days.
_SLACK = pd.Timedelta(days=14)
_STUB_ROWS = 20
_UNREACHABLE = (
    requests.exceptions.ConnectionError,
    requests.exceptions.Timeout,
    requests.exceptions.ProxyError,
)


class _Session(requests.Session):
    """Remembers the last reply about a price chart."""

    chart_reply: Any = None

    def request(self, method: Any, url: str, *args: Any, **kwargs: Any) -> Any:
        is_chart = "/finance/chart/" in url
        if is_chart:
            self.chart_reply = None
        reply = super().request(method, url, *args, **kwargs)
        if is_chart:
            self.chart_reply = reply
        return reply


class Yahoo:
    """Daily closes from `start` to `end` inclusive. yfinance keeps its cookie and time zones in `state`."""

    def __init__(self, start: str, end: str, state: StrPath, *, accept_short: bool = False) -> None:
        self.start = pd.Timestamp(start)
        self.end = pd.Timestamp(end)
        self.accept_short = accept_short
        self.session = _Session(impersonate="chrome")
        self._in_new_york = set(read_constituents(SP500).index)
        yf.config.debug.hide_exceptions = False
        yf.set_tz_cache_location(str(state))
        logging.getLogger("yfinance").setLevel(logging.CRITICAL)

    def history(self, symbol: str, asked_as: str) -> History:
        """The prices, or Yahoo's word that it has none. Anything else raises a `DownloadError`."""
        # yfinance caches replies, errors included, and would replay one instead of asking again.
        YfData.cache_get.cache_clear()
        self.session.chart_reply = None
        if symbol in self._in_new_york:  # or yfinance would spend a request on asking for the time zone
            get_tz_cache().store(asked_as, "America/New_York")
        today = dt.date.today().isoformat()
        try:
            bars = yf.Ticker(asked_as, session=self.session).history(
                start=f"{self.start:%Y-%m-%d}",
                end=f"{self.end + pd.Timedelta(days=1):%Y-%m-%d}",
                auto_adjust=False,
                actions=False,
            )
        except Exception as error:  # yfinance lets KeyError, JSONDecodeError and more through
            return History(symbol, asked_as, "delisted", today, self._why_gone(error))

        if reason := self._why_a_stub():
            return History(symbol, asked_as, "delisted", today, reason)
        closes = self._complete(bars).astype(object)
        closes = closes.where(closes.notna(), None)
        days = closes.index.strftime("%Y-%m-%d").tolist()
        fate = "downloaded" if asked_as == symbol else "renamed"
        return History(symbol, asked_as, fate, today, "", days, closes["Close"].tolist(), closes["Adj Close"].tolist())

    def _why_gone(self, error: Exception) -> str:
        """Yahoo's reason for having no prices; raises if the failure says nothing about the symbol."""
        status = getattr(self.session.chart_reply, "status_code", None)
        reason = str((self._chart().get("error") or {}).get("description", ""))
        if (status == 404 and reason.startswith("No data found")) or (
            status == 400 and reason.startswith("Data doesn't exist")
        ):
            return reason
        if status == 200 and (listed := self._first_trade()) is not None and listed > self.end:
            return f"the symbol now belongs to a listing of {listed:%Y-%m-%d}"
        if status == 200 and (reason := self._why_a_stub()):
            return reason
        if status == 429 or isinstance(error, YFRateLimitError):
            raise RateLimitError("rate limited by Yahoo") from error
        if status is None and isinstance(error, _UNREACHABLE):
            raise NoNetworkError("no network: Yahoo cannot be reached") from error
        raise ServerError(f"server fault at Yahoo (status {status}, {type(error).__name__})") from error

    def _why_a_stub(self) -> str:
        """For some dead or misspelt symbols Yahoo serves a stub instead of an error. Empty if this is none."""
        meta = self._result().get("meta", {})
        listed = self._first_trade()
        days = pd.to_datetime(self._result().get("timestamp") or [], unit="s")
        if days.empty and "firstTradeDate" in meta and listed is None:
            return "Yahoo knows of no trade under this symbol"
        has_ended = days.empty or days[-1] < min(self.end, pd.Timestamp.today()) - _SLACK
        if listed is not None and listed > self.start and len(days) <= _STUB_ROWS and has_ended:
            return f"Yahoo has only a stub of {len(days)} day(s), listed on {listed:%Y-%m-%d}"
        return ""

    def _complete(self, bars: pd.DataFrame) -> pd.DataFrame:
        """Both closes within the period, after checking for the faults that yfinance lets pass."""
        if "adjclose" not in self._result().get("indicators", {}):
            raise ServerError("server fault at Yahoo (the reply has no adjusted closes)")
        closes = bars[["Close", "Adj Close"]].tz_localize(None).loc[self.start : self.end]
        if closes.empty:
            raise ServerError("server fault at Yahoo (the reply has no prices in the period)")
        first, last = closes.index[0], closes.index[-1]
        listed = self._first_trade()
        starts_late = listed is not None and first > max(listed, self.start) + _SLACK
        ends_early = last < min(self.end, pd.Timestamp.today()) - _SLACK
        if (starts_late or ends_early or len(closes) == 1) and not self.accept_short:
            raise TruncatedHistoryError(f"truncated history, {first:%Y-%m-%d} to {last:%Y-%m-%d}")
        return closes

    def _chart(self) -> dict[str, Any]:
        try:
            return dict(self.session.chart_reply.json()["chart"])
        except (AttributeError, KeyError, TypeError, ValueError):
            return {}

    def _result(self) -> dict[str, Any]:
        return (self._chart().get("result") or [{}])[0]

    def _first_trade(self) -> pd.Timestamp | None:
        seconds = self._result().get("meta", {}).get("firstTradeDate")
        return None if seconds is None else pd.Timestamp(seconds, unit="s")
