"""Settling where the prices come from, and downloading them if it is Yahoo."""

import hashlib
from pathlib import Path

from igf.errors import DownloadError
from igf.files import sha256
from igf.replication.run.settings import Settings, local_path, yahoo_dates
from igf.sources.cache import PriceCache
from igf.sources.constituents import pinned_list, read_constituents
from igf.sources.download import Pace, UnavailableError, download
from igf.sources.yahoo import Yahoo

FORMAT_VERSION = 1


def acquire(settings: Settings, cache_root: str) -> Settings:
    """The manifest: the `kind` of source (file, yahoo or archive), and each symbol's fate on Yahoo."""
    if path := local_path(settings, "prices"):
        manifest = {"kind": "file", "name": Path(path).resolve().name, "sha256": sha256(path)}
    elif settings["prices"] == "archive":
        manifest = {"kind": "archive"}
    else:
        try:
            manifest = _from_yahoo(settings, cache_root, give_up_early=settings["prices"] == "auto")
        except UnavailableError as error:
            manifest = {"kind": "archive", "fallback": str(error)}
    return {"format_version": FORMAT_VERSION, **manifest}


def _from_yahoo(settings: Settings, cache_root: str, *, give_up_early: bool) -> Settings:
    try:
        members = read_constituents(local_path(settings, "constituents") or pinned_list(cache_root))
    except DownloadError as error:
        if give_up_early:
            raise UnavailableError("no network: even the list of members cannot be fetched") from error
        raise
    dates, options = yahoo_dates(settings["dates"]), dict(settings["yahoo"])
    yahoo = Yahoo(**dates, state=Path(cache_root, "yfinance"), accept_short=options.pop("accept_short"))
    cache = PriceCache(cache_root, **dates)
    records = download(list(members.index), cache, yahoo, Pace(**options), give_up_early=give_up_early)
    return {
        "kind": "yahoo",
        "name": f"Yahoo Finance, downloaded {max(record['date'] for record in records)}",
        "sha256": hashlib.sha256("".join(record["sha256"] for record in records).encode()).hexdigest(),
        "symbols": records,
    }
