"""Fetching public files into the cache. pooch checks and keeps them, and urllib3 waits when the server asks it to."""

import logging
import shutil
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import pooch
import requests
from requests.adapters import HTTPAdapter
from urllib3 import BaseHTTPResponse, Retry

from igf.errors import DownloadError, NoNetworkError, RateLimitError, ServerError, WrongFileError

#: In seconds: for an answer, and the longest wait that a server may ask for.
_TIMEOUT, _PATIENCE = 10, 6
#: A busy server is asked again after 0, 2, 4 and 8 times this many seconds, unless it says how long to wait.
_BACKOFF = 1
#: Further attempts at a file that arrives cut short or changed.
_N_REFETCHES = 2

pooch.get_logger().setLevel(logging.WARNING)


class _Retry(Retry):
    def get_retry_after(self, response: BaseHTTPResponse) -> float | None:
        seconds = super().get_retry_after(response)
        if seconds and seconds > _PATIENCE:
            raise RateLimitError(f"The server limits the rate of requests, and asks to wait {seconds:.0f} s.")
        return seconds


class Mirror:
    """An address or a folder under which files lie."""

    def __init__(self, place: str) -> None:
        self._place = place.rstrip("/")
        retry = _Retry(
            connect=0,
            read=1,
            other=0,
            status=4,
            status_forcelist=(429, 500, 502, 503, 504),
            backoff_factor=_BACKOFF,
            raise_on_status=False,
        )
        self._session = requests.Session()
        for scheme in ("http://", "https://"):
            self._session.mount(scheme, HTTPAdapter(max_retries=retry))

    def fetch(self, address: str, sha256: str | None, target: Path, cure: str) -> None:
        """Put the file at `target`, unless it is there with that hash. `cure` ends the message if that fails."""
        is_remote = "://" in self._place
        store = pooch.Pooch(
            target.parent,
            base_url="",
            registry={target.name: sha256},
            urls={target.name: f"{self._place}/{address}"},
            retry_if_failed=_N_REFETCHES if is_remote else 0,
        )
        try:
            store.fetch(target.name, downloader=self._download if is_remote else _copy)
        except DownloadError as error:
            raise type(error)(error.cause, cure) from error
        except requests.RequestException as error:
            raise ServerError(f"{address} did not arrive whole ({type(error).__name__}).", cure) from error
        except ValueError as error:
            raise WrongFileError(
                f"{address} does not have the pinned SHA-256. It was cut short or changed, or the network sent its "
                "own sign-in page.",
                cure,
            ) from error

    def _download(self, url: str, output: str, _: Any) -> None:
        host = urlsplit(url).hostname
        try:
            reply = self._session.get(url, timeout=_TIMEOUT, stream=True)
        except requests.exceptions.SSLError as error:
            raise DownloadError(
                f"The secure connection to {host} failed, most often over its certificate. Behind a proxy that has its "
                "own, name that in REQUESTS_CA_BUNDLE."
            ) from error
        except (requests.ConnectionError, requests.Timeout) as error:
            raise NoNetworkError(f"No network: cannot reach {host}.") from error
        except OSError as error:
            raise DownloadError(f"Cannot ask {host} ({error}). Check the proxy, and REQUESTS_CA_BUNDLE.") from error
        with reply:
            if reply.status_code == 429:
                raise RateLimitError(f"{host} limits the rate of requests, and asks to wait a while.")
            if not reply.ok:
                raise ServerError(f"{url} did not serve the file (status {reply.status_code}).")
            Path(output).write_bytes(reply.content)


def _copy(path: str, output: str, _: Any) -> None:
    source = Path(path).expanduser()
    if not source.is_file():
        raise ServerError(f"The mirror has no file {source.name}.")
    shutil.copyfile(source, output)
