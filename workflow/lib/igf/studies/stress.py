"""The stress test, and detection through the BBP transition."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from igf.experiments.scenarios import SCENARIOS, SHAPE
from igf.studies.study import NEEDS_PRICES, Study

_OURS = "robust-igf"
_SIZE = f"p = {SHAPE[1]}, n = {SHAPE[0]}"


def _summary(draws: Iterable[pd.DataFrame]) -> pd.DataFrame:
    rows = pd.concat([table for table in draws if len(table)])
    groups = rows.assign(exact=rows["count"] == rows["true_count"]).groupby(
        ["scenario", "true_count", "method"], sort=False
    )
    return groups.agg(
        draws=("draw", "size"),
        share_exact=("exact", "mean"),
        share_error=("exact", "sem"),
        mean_count=("count", "mean"),
        seconds=("seconds", "mean"),
    ).reset_index()


def stress_study(draws: Iterable[pd.DataFrame], market: str) -> Study:
    """`market` names the prices behind the real scenarios."""
    table = _summary(draws)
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
    return Study(table, findings, skipped, f"Simulated, {_SIZE}, {table['draws'].max()} draws each{real}")


def detection_study(draws: Iterable[pd.DataFrame]) -> Study:
    table = _summary(draws).rename(columns={"scenario": "strength"}).drop(columns="seconds")
    table = table.astype({"strength": float}).sort_values("strength", kind="stable")
    recovering = table[table["share_exact"] >= 0.5].groupby("method", sort=False)["strength"].min()
    needed = recovering.reindex(table["method"].unique(), fill_value=np.inf)
    findings = [
        f"Exactly right in half the draws from {strength:g} times the threshold: {', '.join(methods.index)}."
        if np.isfinite(strength)
        else f"Never that often, up to {table['strength'].max():g} times the threshold: {', '.join(methods.index)}."
        for strength, methods in needed.groupby(needed)
    ]
    return Study(table, findings, [], f"Simulated: Brown-Harding model, {_SIZE}, {table['draws'].max()} draws each")
