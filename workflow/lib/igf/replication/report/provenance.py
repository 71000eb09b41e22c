"""Where a run came from: code, settings, versions and data."""

import copy
import datetime as dt
import json
import platform
import shlex
import subprocess
from importlib.metadata import version
from pathlib import Path
from typing import Any

from igf.replication.run.settings import PATH_KEYS, Settings, local_path
from igf.replication.run.source import describe

_PACKAGES = ("numpy", "scipy", "pandas", "matplotlib", "snakemake", "yfinance")


def provenance(settings: Settings, source: dict[str, Any], root: Path) -> dict[str, Any]:
    """The record of a run. It may be shared, so files appear by name and not by path."""
    shared = copy.deepcopy(settings)
    del shared["snapshot"]  # every mirror serves the same bytes
    for key in PATH_KEYS:
        if path := local_path(settings, key):
            shared[key] = Path(path).name
    for market in shared["markets"]:
        market["path"] = Path(market["path"]).name
    shared["estimators"] = [Path(entry).name for entry in shared["estimators"]]
    return {
        "format_version": 1,
        "date": dt.date.today().isoformat(),
        "commit": _commit(root),
        "data": describe(source, settings["market_name"]),
        "data_sha256": source["sha256"],
        "versions": {"python": platform.python_version(), **{name: version(name) for name in _PACKAGES}},
        "settings": shared,
    }


def changed_settings(settings: Settings, baseline: Settings) -> Settings:
    """The part of `settings` that differs from `baseline`."""
    changes = {key: value for key, value in settings.items() if value != baseline.get(key)}
    return {
        key: changed_settings(value, baseline.get(key, {})) if isinstance(value, dict) else value
        for key, value in changes.items()
    }


def config_flags(changes: Settings) -> str:
    """The shell words that give a run these settings."""
    words = [f"{key}={value if isinstance(value, str) else json.dumps(value)}" for key, value in changes.items()]
    return shlex.join(["--config", *words]) if words else ""


def _commit(root: Path) -> str:
    if not (root / ".git").exists():
        return "none: not run from a git checkout"

    def git(*arguments: str) -> str:
        return subprocess.check_output(["git", "-C", str(root), *arguments], text=True, stderr=subprocess.DEVNULL)

    try:
        edited = git("status", "--porcelain", "--", "Snakefile", "workflow", "scripts", "config")
        return git("rev-parse", "HEAD").strip() + (", with uncommitted changes" if edited else "")
    except (OSError, subprocess.CalledProcessError):
        return "unknown: git did not answer"
