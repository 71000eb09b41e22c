"""The outcome of a run in a few lines."""

from pathlib import Path
from typing import Any

import pandas as pd

from igf.errors import some
from igf.output.csv_tables import read_table
from igf.paper.claims.evidence import OTHER_SETTING, TOO_FEW
from igf.paper.claims.judge import VERDICTS
from igf.paper.common.further import ROBUST
from igf.paper.common.settings import Settings
from igf.paper.data.source import NOT_THE_PAPERS, headline
from igf.paper.report.market import robust_line


def tally(claims: pd.DataFrame) -> dict[str, int]:
    return {verdict: int((claims["verdict"] == verdict).sum()) for verdict in VERDICTS}


def tally_line(claims: pd.DataFrame) -> str:
    return f"{len(claims)} claims: " + ", ".join(f"{count} {verdict}" for verdict, count in tally(claims).items())


def count_line(counts: pd.DataFrame, k_max: int) -> str:
    igf = counts["igf"]
    return (
        f"IGF's median count is {igf.median():g} (from {igf.min()} to {igf.max()}). The cap k_max = {k_max}, "
        f"not the noise edge, ended the search in {counts['igf_reached_k_max'].sum()} of {len(counts)} windows."
    )


def in_plain_words(claims: pd.DataFrame, counts: pd.DataFrame, *, is_from_yahoo: bool = False) -> list[str]:
    """The report's opening."""
    verdicts = claims.set_index("id")["verdict"]
    found = tally(claims)
    n_checked = len(claims) - found["not checked"]
    lines = [
        "Most of the paper holds." if found["reproduced"] > n_checked / 2 else "Most of the paper does not hold here."
    ]
    headline = verdicts.get("sp500_median", "not checked")
    if headline != "not checked" and is_from_yahoo:
        lines.append(f"On this panel IGF's median count is {counts['igf'].median():g}, where the paper has 7.")
    elif headline != "not checked":
        outcome = "is reproduced" if headline == "reproduced" else f"is not met: we find {counts['igf'].median():g}"
        lines.append(f"Its main result, a median of 7 global factors in the S&P 500, {outcome}.")
        lines.append(_margin(counts["igf"]))
    if n_other := claims["detail"].fillna("").str.startswith(OTHER_SETTING).sum():
        lines[0] = "This run is not at the paper's settings."
        lines.append(
            f"So {n_other} claims that depend on them are not checked. Of the {n_checked} that are, "
            f"{found['reproduced']} are reproduced."
        )
    elif claims["detail"].fillna("").str.contains(TOO_FEW).any():
        lines[0] = f"This run has too few draws to judge the whole paper, and checks {n_checked} of its claims."
    if headline == "not checked":
        lines.append(f"IGF's median count in the real returns is {counts['igf'].median():g}.")
    if (n_capped := counts["igf_reached_k_max"].sum()) > len(counts) / 2:
        lines.append(
            f"In {n_capped} of {len(counts)} windows of real returns the search ends at its cap, k_max, and not at "
            "the noise, so the count is as much a setting as a finding."
        )
    if ROBUST in counts:
        lines.append(robust_line(counts))
    return [NOT_THE_PAPERS, *lines] if is_from_yahoo else lines


def _margin(counts: pd.Series) -> str:
    """How near the median is to the next count, on the nearer side."""
    median = counts.median()
    n_holding, side = min(((counts <= median).sum(), "above"), ((counts >= median).sum(), "below"))
    n_more = max(n_holding - len(counts) // 2, 1)
    return f"It would change if {n_more} more of the {len(counts)} windows were {side} {median:g}."


def why_yahoo_differs(source: dict[str, Any], claims: pd.DataFrame, reference: Path, command: str) -> list[str]:
    """Nothing, unless the prices are Yahoo's and a verdict on the market is not the reference's."""
    if source["kind"] != "yahoo" or not source["sp500"] or not (reference / "claims.csv").exists():
        return []
    both = claims.merge(read_table(reference / "claims.csv"), on="id", suffixes=("", "_there"))
    differing = both["id"][both["id"].str.startswith("sp500") & (both["verdict"] != both["verdict_there"])]
    if differing.empty:
        return []
    why = "The count depends on which stocks are in"
    return [
        f"{len(differing)} verdict(s) on the market differ from the reference run's ({some(differing, 3)}). {why}.",
        f"For the reference's own prices, run: {command} --cores all --config prices=snapshot",
    ]


def terminal_lines(
    tables: dict[str, pd.DataFrame], source: dict[str, Any], settings: Settings, notices: list[str]
) -> list[str]:
    table = "verdicts in results/claims.csv" if source["sp500"] else "counts in results/empirical/counts.csv"
    counts = tables["empirical/counts"]
    lines = []
    if source["sp500"] and source["kind"] == "yahoo":
        lines.append(NOT_THE_PAPERS)
    if source["sp500"]:
        lines.append(f"{tally_line(tables['claims'])}.")
    lines += [f"{headline(source, settings['market_name'])}.", *notices, count_line(counts, settings["igf"]["k_max"])]
    if ROBUST in counts:
        lines.append(robust_line(counts))
    return [*lines, f"Open results/report.html. See also figures/, results/tables/, and the {table}."]
