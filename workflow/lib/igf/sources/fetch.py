"""Fetching one public file. requests brings its own root certificates, which some builds of Python lack."""

from urllib.parse import urlsplit

import requests

from igf.errors import DownloadError, MissingFileError, NoNetworkError, RateLimitError, ServerError


def fetch(url: str, cure: str, timeout: float = 15) -> bytes:
    """The body at `url`. `cure` ends the message if that fails."""
    host = urlsplit(url).hostname
    try:
        reply = requests.get(url, timeout=timeout)
    except requests.exceptions.SSLError as error:
        raise DownloadError(
            f"The secure connection to {host} failed, most often over its certificate. Behind a proxy that has its "
            f"own, name that in REQUESTS_CA_BUNDLE. {cure}"
        ) from error
    except (requests.ConnectionError, requests.Timeout) as error:
        raise NoNetworkError(f"No network: cannot reach {host}. {cure}") from error
    except requests.RequestException as error:
        raise ServerError(f"{url} did not arrive whole ({type(error).__name__}). {cure}") from error
    if reply.status_code == 429:
        raise RateLimitError(f"{host} limits the rate of requests (status 429); wait a while. {cure}")
    if not reply.ok:
        kind = MissingFileError if reply.status_code in (404, 410) else ServerError
        raise kind(f"{url} did not serve the file (status {reply.status_code}). {cure}")
    return reply.content
