"""Fetching one public file. requests brings its own root certificates, which some builds of Python lack."""

import time
from email.utils import parsedate_to_datetime
from urllib.parse import urlsplit

import requests

from igf.errors import DownloadError, MissingFileError, NoNetworkError, RateLimitError, ServerError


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
        return (
            int(retry_after)
            if retry_after.isdecimal()
            else max(parsedate_to_datetime(retry_after).timestamp() - time.time(), 0)
        )
    except ValueError:
        return None
