"""What the stress test shows."""

from collections.abc import Iterable

import pandas as pd

from igf.studies.stress.draws import summarise
from igf.studies.stress.scenarios import SCENARIOS, SIZE
from igf.studies.study import NEEDS_PRICES, Study

_OURS = "robust-igf"


def stress_study(draws: Iterable[pd.DataFrame], market: str) -> Study:
    """`market` names the prices behind the real scenarios."""
    table = summarise(draws)
    shares = table.pivot(index="scenario", columns="method", values="share_exact").loc[table["scenario"].unique()]
    worst = shares.min().sort_values(ascending=False)
    rival = worst.drop(_OURS).index[0]
    findings = [
        f"In its worst scenario {_OURS} is exactly right in {worst[_OURS]:.1%} of draws, and the paper's IGF in "
        f"{worst['igf']:.1%}. Of the other methods, {rival} has the best worst case: {worst[rival]:.1%}."
    ]
    for scenario, row in shares.iterrows():
        ahead = row[row > row[_OURS]].sort_values(ascending=False, kind="stable")
        best = f"{len(ahead)}, led by {ahead.index[0]} with {ahead.iloc[0]:.1%}" if len(ahead) else "none"
        both = f"{_OURS} {row[_OURS]:.1%}, the paper's IGF {row['igf']:.1%}"
        findings.append(f"{str(scenario).capitalize()}: {both}. Ours is beaten by {best}.")
    has_real = len(shares) == len(SCENARIOS)
    skipped = [] if has_real else [f"Each of the two real scenarios {NEEDS_PRICES}."]
    real = f"; real scenarios from {market}" if has_real else ""
    return Study(table, findings, skipped, f"Simulated, {SIZE}, {table['draws'].max()} draws each{real}")
