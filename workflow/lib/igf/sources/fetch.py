"""Fetching one public file."""

import http.client
import urllib.error
import urllib.request

from igf.errors import NoNetworkError, ServerError


def fetch(url: str, cure: str, timeout: float = 15) -> bytes:
    """The body at `url`. `cure` ends the message if that fails."""
    try:
        with urllib.request.urlopen(url, timeout=timeout) as reply:
            return reply.read()
    except (urllib.error.HTTPError, http.client.HTTPException) as error:
        raise ServerError(f"{url} did not serve the file ({error}). {cure}") from error
    except OSError as error:
        raise NoNetworkError(f"No network: cannot reach {url.split('/')[2]}. {cure}") from error
