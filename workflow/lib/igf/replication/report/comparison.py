"""How a run differs from the committed reference run."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from igf.output.csv_tables import read_table
from igf.output.files import read_json
from igf.replication.report.provenance import changed_settings


def differences(record: dict[str, Any], tables: dict[str, pd.DataFrame], reference: Path) -> dict[str, list[str]]:
    """Sentences by topic. `record` is the run's provenance, and `tables` includes its claims."""
    if not (reference / "provenance.json").exists():
        return {"Reference": [f"There is no reference run in results/{reference.name} to compare with."]}
    theirs = read_json(reference / "provenance.json")
    same_data = record["data_sha256"] == theirs["data_sha256"]
    versions = list(_changes(record["versions"], theirs["versions"]))
    comparisons = {
        name: _compare(table, reference / f"{name}.csv") for name, table in tables.items() if name != "claims"
    }
    differing = [f"{name}.csv: {how}." for name, how in comparisons.items() if how]
    return {
        "Verdicts": _verdicts(tables["claims"], read_table(reference / "claims.csv")) or ["All are the same."],
        "Tables": [
            f"{len(comparisons) - len(differing)} of {len(comparisons)} agree to four digits.",
            *differing,
        ],
        "Data": [
            "The same prices, by their hash." if same_data else f"Other prices; the reference has {theirs['data']}."
        ],
        "Settings": list(_changes(record["settings"], theirs["settings"])) or ["All are the same."],
        "Versions": versions or ["All are the same."],
    }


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
    return lines + [f"{unchecked.sum()} claims that it checks are not checked here."] * bool(unchecked.any())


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
