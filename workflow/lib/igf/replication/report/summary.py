"""The outcome of a run in a few lines."""

from typing import Any

import pandas as pd

from igf.replication.claims.judge import VERDICTS
from igf.replication.run.source import describe, fallback_notice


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


def terminal_lines(tables: dict[str, pd.DataFrame], source: dict[str, Any], k_max: int) -> list[str]:
    lines = [f"{tally_line(tables['claims'])}.", f"Data: {describe(source)}.", *fallback_notice(source)]
    lines.append(count_line(tables["empirical/counts"], k_max))
    if source["kind"] == "yahoo":
        lines.append("Yahoo no longer serves delisted members, which moves that median; the report shows how.")
    return [
        *lines,
        "Open results/report.html. The figures are in figures/, the verdicts in results/claims.csv.",
    ]
