"""Where a run came from (code, settings, versions and data), and how it differs from the committed reference run."""

import copy
import datetime as dt
import json
import platform
import shlex
import subprocess
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from igf.output.csv_tables import read_table
from igf.output.files import read_json
from igf.paper.common.settings import PATH_KEYS, Settings, local_path
from igf.paper.data.source import describe

_PACKAGES = ("numpy", "scipy", "pandas", "matplotlib", "snakemake", "yfinance")


def without_folders(settings: Settings) -> Settings:
    """A report may be shared, so files appear in it by name and not by path."""
    shared = copy.deepcopy(settings)
    del shared["snapshot"]  # every mirror serves the same bytes
    for key in PATH_KEYS:
        if path := local_path(settings, key):
            shared[key] = Path(path).name
    for market in shared["markets"]:
        market["path"] = Path(market["path"]).name
    shared["estimators"] = [Path(entry).name for entry in shared["estimators"]]
    shared["figures"]["methods"] = [Path(entry).name for entry in shared["figures"]["methods"]]
    return shared


def provenance(settings: Settings, source: dict[str, Any], root: Path) -> dict[str, Any]:
    """The record of a run."""
    return {
        "format_version": 1,
        "date": dt.date.today().isoformat(),
        "commit": _commit(root),
        "data": describe(source, settings["market_name"]),
        "data_sha256": source["sha256"],
        "versions": {"python": platform.python_version(), **{name: version(name) for name in _PACKAGES}},
        "settings": without_folders(settings),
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


def differences(record: dict[str, Any], tables: dict[str, pd.DataFrame], reference: Path) -> dict[str, list[str]]:
    """Sentences by topic. `record` is the run's provenance, and `tables` includes its claims."""
    if not (reference / "provenance.json").exists():
        return {"Reference": [f"There is no reference run in results/{reference.name} to compare with."]}
    theirs = read_json(reference / "provenance.json")
    same_data = record["data_sha256"] == theirs["data_sha256"]
    data = "The same prices, by their hash." if same_data else f"Other prices; the reference has {theirs['data']}."
    names = [name for name in tables if name != "claims"]
    differing = [f"{name}.csv: {how}." for name in names if (how := _compare(tables[name], reference / f"{name}.csv"))]
    topics = {
        "Verdicts": _verdicts(tables["claims"], read_table(reference / "claims.csv")),
        "Tables": [f"{len(names) - len(differing)} of {len(names)} agree to four digits.", *differing],
        "Data": [data],
        "Settings": list(_changes(record["settings"], theirs["settings"])),
        "Versions": list(_changes(record["versions"], theirs["versions"])),
    }
    return {topic: lines or ["All are the same."] for topic, lines in topics.items()}


def _changes(ours: dict[str, Any], theirs: dict[str, Any], prefix: str = "") -> Iterator[str]:
    for key, value in changed_settings(ours, theirs).items():
        if isinstance(value, dict):
            yield from _changes(value, theirs.get(key, {}), f"{key}.")
        else:
            here, there = (json.dumps(_in_short(side), ensure_ascii=False) for side in (value, theirs.get(key)))
            yield f"{prefix}{key} is {here} here and {there} there."


def _in_short(value: Any) -> Any:
    """A list of markets by their names."""
    return [item["name"] if isinstance(item, dict) else item for item in value] if isinstance(value, list) else value


def _verdicts(ours: pd.DataFrame, theirs: pd.DataFrame) -> list[str]:
    both = ours.merge(theirs, on="id", suffixes=("", "_there"))
    changed = both[both["verdict"] != both["verdict_there"]]
    unchecked = changed["verdict"] == "not checked"
    lines = [
        f"{row.id}: {row.verdict} here ({row.measured}), {row.verdict_there} there ({row.measured_there})."
        for row in changed[~unchecked].itertuples()
    ]
    if unchecked.any():
        lines.append(f"{unchecked.sum()} claims that it checks are not checked here.")
    return lines


def _compare(ours: pd.DataFrame, path: Path) -> str:
    """How a table differs from the reference's; empty if it does not."""
    if not path.exists():
        return "the reference has no such table"
    theirs = read_table(path)
    if len(ours) != len(theirs):
        return f"{len(ours)} rows here and {len(theirs)} there"
    differs = np.zeros(len(ours), bool)
    for name in ours.columns.intersection(theirs.columns):
        if all(pd.api.types.is_numeric_dtype(side[name]) for side in (ours, theirs)):
            differs |= ~np.isclose(ours[name], theirs[name], rtol=1e-4, atol=1e-9, equal_nan=True)
        else:
            differs |= (ours[name].astype(str) != theirs[name].astype(str)).to_numpy()
    return f"{differs.sum()} of {len(ours)} rows differ" if differs.any() else ""
