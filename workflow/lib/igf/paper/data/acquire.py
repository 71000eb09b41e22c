"""Settling where the prices come from, and downloading them if need be."""

import hashlib
import shlex
from collections.abc import Iterable
from pathlib import Path

from igf.errors import DownloadError
from igf.output.csv_tables import write_table
from igf.output.files import name_of, sha256
from igf.paper.common.settings import Settings, local_path, yahoo_dates
from igf.sources.cache import PriceCache
from igf.sources.constituents import SP500, read_constituents
from igf.sources.snapshot import obtain, sp500_files

FORMAT_VERSION = 1


def acquire(settings: Settings, cache_root: str) -> Settings:
    """The manifest: the `kind` of source (file, yahoo, snapshot or archive), and each symbol's fate on Yahoo."""
    if path := local_path(settings, "prices"):
        manifest = {"kind": "file", "name": name_of(path), "sha256": sha256(path)}
    elif settings["prices"] == "yahoo":
        manifest = _from_yahoo(settings, cache_root)
    elif settings["prices"] == "archive":
        manifest = {"kind": "archive"}
    else:
        manifest = _from_snapshot(settings, cache_root)
    return {"format_version": FORMAT_VERSION, **manifest}


def _from_snapshot(settings: Settings, cache_root: str) -> Settings:
    files = sp500_files()
    try:
        obtain(files, settings["snapshot"]["mirror"], cache_root)
    except DownloadError as error:
        if settings["prices"] != "auto":
            raise
        return {"kind": "archive", "no_snapshot": error.cause}
    return {"kind": "snapshot", "name": "the public snapshot", "sha256": _joint_hash(file.sha256 for file in files)}


def _joint_hash(hashes: Iterable[str]) -> str:
    return hashlib.sha256("".join(hashes).encode()).hexdigest()


def _from_yahoo(settings: Settings, cache_root: str) -> Settings:
    # yfinance takes a second to import.
    from igf.sources.download import Cures, Pace, download
    from igf.sources.yahoo import Yahoo

    members = read_constituents(local_path(settings, "constituents") or SP500)
    dates = yahoo_dates(settings["dates"])
    options = dict(settings["yahoo"])
    yahoo = Yahoo(**dates, state=Path(cache_root, "yfinance"), accept_short=options.pop("accept_short"))
    cache = PriceCache(cache_root, **dates)

    def leave_out(symbols: list[str]) -> str:
        others = cache.folder / "other_symbols.csv"
        write_table(others, members.drop(symbols).reset_index())
        return f"run again with --config prices=yahoo {shlex.quote(f'constituents={others}')}"

    cures = Cures("Run again later to resume, or use prices=auto.", "set yahoo.accept_short", leave_out)
    records = download(list(members.index), cache, yahoo, Pace(**options), cures)
    return {
        "kind": "yahoo",
        "name": f"Yahoo Finance, downloaded {max(record['date'] for record in records)}",
        "sha256": _joint_hash(record["sha256"] for record in records),
        "symbols": records,
    }
