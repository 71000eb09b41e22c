"""The claims as the report shows them: under their figures, with each number once and in its own unit."""

import math
import re
from typing import Any

import pandas as pd

from igf.paper.claims.judge import Claim


def as_shown(table: pd.DataFrame, claims: list[Claim]) -> list[dict[str, Any]]:
    """The rows of claims.csv, each with the `target` of its figure, such as fig3, or ""."""
    listed = {claim["id"]: claim for claim in claims}
    rows = []
    for row in table.astype(object).fillna("").to_dict("records"):
        claim = listed[row["id"]]
        named = re.search(r"Fig\. (\d)", claim["where"])
        number = claim.get("figure") or (named and named[1])
        rows.append(row | _shown(row, claim.get("shown_as")) | {"target": f"fig{number}" if number else ""})
    return rows


def by_figure(table: pd.DataFrame, claims: list[Claim]) -> dict[str, list[dict[str, Any]]]:
    groups: dict[str, list[dict[str, Any]]] = {}
    for row in as_shown(table, claims):
        groups.setdefault(row["target"], []).append(row)
    return groups


def _shown(row: dict[str, Any], shown_as: str | None) -> dict[str, str]:
    paper = str(row["paper"])
    if shown_as == "percent" or (shown_as == "detail" and row["detail"].count("% at the")):
        paper = re.sub(r"(?<![\w.])[01](\.\d+)?$", lambda number: f"{float(number[0]):.0%}", paper)
    if shown_as == "detail" and row["verdict"] != "not checked":
        return {"paper": paper, "measured": row["detail"], "detail": ""}
    try:
        value = float(row["measured"])
        error = float(row["uncertainty"] or 0)
    except ValueError:  # a date, or nothing
        return {"paper": paper}
    scale, unit = (100, "%") if shown_as == "percent" else (1, "")
    return {"paper": paper, "measured": rounded(scale * value, scale * error, unit)}


def rounded(value: float, error: float = 0, unit: str = "") -> str:
    """Three digits, or as far as the error's first. An error too small to show is left out."""
    if not value or not math.isfinite(value):
        return f"{value:g}{unit}"
    decimals = max(2 - math.floor(math.log10(abs(value))), 0)
    if round(error, decimals) == 0:
        return f"{round(value, decimals):g}{unit}"
    decimals = min(decimals, max(-math.floor(math.log10(error)), 0))
    return f"{value:.{decimals}f}{unit} ± {error:.{decimals}f}"
