"""Settling where the prices come from, and downloading them if need be."""

import hashlib
from collections.abc import Iterable
from pathlib import Path

from igf.errors import DownloadError, NoNetworkError, UnavailableError
from igf.output.files import sha256
from igf.paper.common.settings import Settings, local_path, yahoo_dates
from igf.sources.cache import PriceCache
from igf.sources.constituents import pinned_list, read_constituents
from igf.sources.download import Pace, download
from igf.sources.snapshot import obtain, sp500_files
from igf.sources.yahoo import Yahoo

FORMAT_VERSION = 1


def acquire(settings: Settings, cache_root: str) -> Settings:
    """The manifest: the `kind` of source (file, yahoo, snapshot or archive), and each symbol's fate on Yahoo."""
    if path := local_path(settings, "prices"):
        manifest = {"kind": "file", "name": Path(path).resolve().name, "sha256": sha256(path)}
    else:
        manifest = _first_available(settings, cache_root)
    return {"format_version": FORMAT_VERSION, **manifest}


def _first_available(settings: Settings, cache_root: str) -> Settings:
    is_auto = settings["prices"] == "auto"
    reasons: dict[str, str] = {}
    for kind, source, why in (("yahoo", _from_yahoo, "fallback"), ("snapshot", _from_snapshot, "no_snapshot")):
        if is_auto or settings["prices"] == kind:
            try:
                return source(settings, cache_root, give_up_early=is_auto) | reasons
            except UnavailableError as error:
                reasons[why] = str(error)
            except DownloadError as error:
                if not is_auto:
                    raise
                reasons |= {why: str(error).split(". ")[0], f"resume_{kind}": "what was fetched is kept"}
    return {"kind": "archive", **reasons}


def _from_snapshot(settings: Settings, cache_root: str, *, give_up_early: bool) -> Settings:
    files = sp500_files()
    obtain(files, settings["snapshot"]["mirror"], cache_root, give_up_early=give_up_early)
    return {"kind": "snapshot", "name": "the public snapshot", "sha256": _joint_hash(file.sha256 for file in files)}


def _joint_hash(hashes: Iterable[str]) -> str:
    return hashlib.sha256("".join(hashes).encode()).hexdigest()


def _from_yahoo(settings: Settings, cache_root: str, *, give_up_early: bool) -> Settings:
    try:
        members = read_constituents(local_path(settings, "constituents") or pinned_list(cache_root))
    except DownloadError as error:
        if give_up_early:
            cause = "no network" if isinstance(error, NoNetworkError) else str(error).split(". ")[0]
            raise UnavailableError(f"{cause}: the list of members cannot be fetched") from error
        raise
    dates = yahoo_dates(settings["dates"])
    options = dict(settings["yahoo"])
    yahoo = Yahoo(**dates, state=Path(cache_root, "yfinance"), accept_short=options.pop("accept_short"))
    cache = PriceCache(cache_root, **dates)
    records = download(list(members.index), cache, yahoo, Pace(**options), give_up_early=give_up_early)
    return {
        "kind": "yahoo",
        "name": f"Yahoo Finance, downloaded {max(record['date'] for record in records)}",
        "sha256": _joint_hash(record["sha256"] for record in records),
        "symbols": records,
    }
