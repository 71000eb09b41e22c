"""Fetching public files: one, or many from an address or a folder, at a pace that the server allows.

requests brings its own root certificates, which some builds of Python lack.
"""

import hashlib
import threading
import time
from email.utils import parsedate_to_datetime
from pathlib import Path
from urllib.parse import urlsplit

import requests

from igf.errors import DownloadError, MissingFileError, NoNetworkError, RateLimitError, ServerError, WrongFileError

#: Seconds before each further attempt after a failure.
_WAITS = (0.5, 2)
#: The same after a 429, which need not say how long to wait (RFC 6585). Together they outlast a limit per minute.
_BACKOFF = (1, 2, 4, 8, 16, 32)
#: The most seconds that a whole download waits for a rate limit.
_PATIENCE = 75


def fetch(url: str, cure: str, timeout: float = 15, session: requests.Session | None = None) -> bytes:
    """The body at `url`. `cure` ends the message if that fails. A `session` keeps its connection for the next file."""
    host = urlsplit(url).hostname
    try:
        reply = (session or requests).get(url, timeout=timeout)
    except requests.exceptions.SSLError as error:
        raise DownloadError(
            f"The secure connection to {host} failed, most often over its certificate. Behind a proxy that has its "
            f"own, name that in REQUESTS_CA_BUNDLE. {cure}"
        ) from error
    except (requests.ConnectionError, requests.Timeout) as error:
        raise NoNetworkError(f"No network: cannot reach {host}. {cure}") from error
    except requests.exceptions.InvalidSchema as error:
        raise DownloadError(
            f"Cannot ask {host} ({error}) For a SOCKS proxy, install requests[socks]. {cure}"
        ) from error
    except requests.RequestException as error:
        raise ServerError(f"{url} did not arrive whole ({type(error).__name__}). {cure}") from error
    except OSError as error:
        raise DownloadError(f"Cannot ask {host} ({error}). Check REQUESTS_CA_BUNDLE. {cure}") from error
    wait = _seconds(reply.headers.get("Retry-After", ""))
    if reply.status_code == 429 or (reply.status_code in (403, 503) and wait is not None):
        how_long = f"{max(round(wait / 60), 1)} minute(s)" if wait else "a while"
        limit = RateLimitError(f"{host} limits the rate of requests, and asks to wait {how_long}. {cure}")
        limit.retry_after = wait
        raise limit
    if not reply.ok:
        kind = MissingFileError if reply.status_code in (404, 410) else ServerError
        raise kind(f"{url} did not serve the file (status {reply.status_code}). {cure}")
    return reply.content


def _seconds(retry_after: str) -> float | None:
    """The header gives a number of seconds, or a date."""
    try:
        if retry_after.isdecimal():
            return int(retry_after)
        return max(parsedate_to_datetime(retry_after).timestamp() - time.time(), 0)
    except ValueError:
        return None


class Mirror:
    """Threads may share one. Each keeps its connection, and a wait that one is asked for holds for all."""

    def __init__(self, place: str) -> None:
        self._place, self._own, self._lock = place, threading.local(), threading.Lock()
        self._opens_at, self._waited = 0.0, 0.0
        self._refusal: RateLimitError | None = None

    def _once(self, address: str, sha256: str, cure: str) -> bytes:
        content = self._content(address, cure)
        if hashlib.sha256(content).hexdigest() != sha256:
            raise WrongFileError(
                f"{address} does not have the pinned SHA-256. It was cut short or changed, or the network sent its "
                f"own sign-in page. {cure}"
            )
        return content

    def _content(self, address: str, cure: str) -> bytes:
        if "://" in self._place:
            if not hasattr(self._own, "session"):
                self._own.session = requests.Session()
            return fetch(f"{self._place.rstrip('/')}/{address}", cure, session=self._own.session)
        try:
            return Path(self._place, address).expanduser().read_bytes()
        except OSError as error:
            raise MissingFileError(f"{error.filename}: {error.strerror}. {cure}") from error

    def patiently(self, address: str, sha256: str, cure: str, *, retry: bool = True) -> bytes:
        """Waits out a rate limit. With `retry`, any other failure but a missing file is tried again too."""
        waits, backoff = list(_WAITS) if retry else [], list(_BACKOFF)
        while True:
            while (left := self._opens_at - time.monotonic()) > 0:
                time.sleep(left)
            if self._refusal:
                raise self._refusal
            try:
                return self._once(address, sha256, cure)
            except RateLimitError as limit:
                self._close(limit, max(limit.retry_after or 0, backoff.pop(0)) if backoff else None)
            except DownloadError as error:
                if isinstance(error, MissingFileError) or not waits:
                    raise
                time.sleep(waits.pop(0))

    def _close(self, limit: RateLimitError, seconds: float | None) -> None:
        """For so many seconds; or for good, if there are none or they are too many."""
        with self._lock:
            now = time.monotonic()
            self._waited += max(now + (seconds or 0) - max(self._opens_at, now), 0)
            if seconds is None or self._waited > _PATIENCE:
                self._refusal, self._opens_at = limit, 0
            else:
                self._opens_at = max(self._opens_at, now + seconds)
