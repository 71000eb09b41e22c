"""What a run says about a market other than the paper's."""

import inspect
from typing import Any

import pandas as pd

from igf.core.laws.onatski import MOST_FACTORS
from igf.paper.common.counting import ONATSKI_LEVELS
from igf.paper.common.further import ROBUST, columns, file_of, function_of, titles
from igf.paper.common.settings import Settings


def data_line(source: dict[str, Any]) -> str:
    windows = source["windows"]
    return (
        f"{source['name']}: {len(source['symbols'])} assets, with returns from {source['first_return']} to "
        f"{source['last_return']}, in {source['n_windows']} window(s) of {windows['length']} returns that start "
        f"{windows['step']} apart."
    )


def opening(counts: pd.DataFrame, taus: pd.DataFrame, settings: Settings) -> list[str]:
    igf = counts["igf"]
    k_max = settings["igf"]["k_max"]
    n_capped = counts["igf_reached_k_max"].sum()
    tau = taus.loc[0, "configured_tau"]
    lines = [
        f"At τ = {tau:g}, IGF's median count is {igf.median():g}, from {igf.min()} to {igf.max()}.",
        f"The cap k_max = {k_max} ended its search in {n_capped} of {len(counts)} windows.",
    ]
    if n_capped > len(counts) / 2:
        lines.append("So the count is as much a setting as a finding.")
    if ROBUST in counts:
        lines.append(robust_line(counts))
    elif n_capped:
        lines.append("Our own count needs no cap: add robust-igf to the setting estimators, and run again.")
    return lines


def robust_line(counts: pd.DataFrame) -> str:
    ours = counts[ROBUST]
    return (
        f"Our own robust-igf, which needs no cap, has a median of {ours.median():g}, from {ours.min()} to {ours.max()}."
    )


def estimator_rows(counts: pd.DataFrame, settings: Settings) -> list[dict[str, str]]:
    """Each estimator's median and range over the windows, and how often its cap ended the search."""
    further = columns(settings["estimators"])
    names = titles(settings["estimators"])
    caps = {"igf": settings["igf"]["k_max"], **dict.fromkeys(ONATSKI_LEVELS, MOST_FACTORS)}
    for column, entry in further.items():
        if not file_of(entry) and (cap := inspect.signature(function_of(entry)).parameters.get("k_max")):
            caps[column] = cap.default

    def capped(column: str) -> str:
        if column not in caps:
            return "not known" if file_of(further.get(column, "")) else "it has none"
        is_capped = counts["igf_reached_k_max"] if column == "igf" else counts[column] == caps[column]
        return f"{is_capped.sum()} of {len(counts)}, at a cap of {caps[column]}"

    return [
        {
            "name": name,
            "median": f"{counts[column].median():g}",
            "range": f"{counts[column].min()} to {counts[column].max()}",
            "capped": capped(column),
        }
        for column, name in names.items()
    ]
