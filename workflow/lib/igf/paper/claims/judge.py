"""From config/claims.yaml and a run to a verdict on each claim."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from igf.errors import OptionError
from igf.output.files import StrPath
from igf.paper.claims import appendices, formulas, market, simulation, synthetic
from igf.paper.claims.evidence import Measurement, NotChecked, Run

Claim = dict[str, Any]

VERDICTS = ("reproduced", "partly", "not reproduced", "not checked")
_MODULES = {m.__name__.split(".")[-1]: m for m in (appendices, formulas, market, simulation, synthetic)}
_REQUIRED = {"id", "where", "statement", "paper", "measure", "criterion"}
_OPTIONAL = {"with", "depends_on", "figure", "shown_as"}


def load_claims(path: StrPath) -> list[Claim]:
    content = yaml.safe_load(Path(path).read_bytes())
    if content.get("format_version") != 1:
        raise OptionError(f"{path} must have format_version: 1; a later format needs a later igf.")
    for claim in content["claims"]:
        if wrong := (_REQUIRED - set(claim)) | (set(claim) - _REQUIRED - _OPTIONAL):
            raise OptionError(f"{path}: claim {claim.get('id')} lacks or misspells {', '.join(sorted(wrong))}.")
        _measure(claim)
    return content["claims"]


def judge(claims: list[Claim], run: Run) -> pd.DataFrame:
    """One row for each claim."""
    return pd.DataFrame([_judge_one(claim, run) for claim in claims])


def verdict(found: Measurement, criterion: dict[str, Any]) -> str:
    """The first grade whose interval holds the value; `clear_by` standard errors inside it, to reproduce.

    A value that is within `undecided_within` standard errors of both the best and the worst grade gets neither.
    """
    if "undecided_within" in criterion:
        reach = criterion["undecided_within"] * found.error
        may_hold = _within(found.value, criterion["reproduced"], -reach)
        may_fail = not _within(found.value, criterion.get("partly", criterion["reproduced"]), reach)
        if may_hold and may_fail:
            return "not checked"
    margin = criterion["clear_by"] * found.error if "clear_by" in criterion else 0
    if _within(found.value, criterion["reproduced"], margin):
        return "reproduced"
    return "partly" if "partly" in criterion and _within(found.value, criterion["partly"], 0) else "not reproduced"


def _within(value: float, interval: list[float], margin: float) -> bool:
    return interval[0] + margin <= value <= interval[1] - margin


def _measure(claim: Claim) -> Callable[..., Measurement]:
    module, _, name = claim["measure"].partition(".")
    if not hasattr(_MODULES.get(module), name):
        raise OptionError(f"Claim {claim['id']} names the measure {claim['measure']}, which does not exist.")
    return getattr(_MODULES[module], name)


def _judge_one(claim: Claim, run: Run) -> dict[str, Any]:
    try:
        found = _measure(claim)(run, **claim.get("with", {}))
        grade = verdict(found, claim["criterion"])
    except NotChecked as reason:
        found = Measurement(math.nan, detail=str(reason))
        grade = "not checked"
    return {
        "id": claim["id"],
        "paper": claim["paper"],
        "measured": found.text or _number(found.value),
        "uncertainty": float(f"{found.error:.2g}"),
        "verdict": grade,
        "detail": found.detail,
        "where": claim["where"],
        "statement": claim["statement"],
        "criterion": _in_words(claim["criterion"]),
        "depends_on": claim.get("depends_on", ""),
    }


def _number(value: float) -> float:
    """Four digits, and no decimal point in a whole number. The column also holds text, so it stays as given."""
    rounded = float(f"{value:.4g}")
    return int(rounded) if rounded.is_integer() else rounded


def _in_words(criterion: dict[str, Any]) -> str:
    def span(low: float, high: float) -> str:
        if low == high:
            return f"at {low:g}"
        return f"from {low:g}" if math.isinf(high) else f"from {low:g} to {high:g}"

    margin = f", by {criterion['clear_by']} standard errors" if "clear_by" in criterion else ""
    partly = f"; partly {span(*criterion['partly'])}" if "partly" in criterion else ""
    return f"Reproduced {span(*criterion['reproduced'])}{margin}{partly}. {criterion['reason']}"
