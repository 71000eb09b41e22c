"""What the stress test shows."""

import math
from collections.abc import Iterable

import pandas as pd

from igf.studies.stress.draws import summarise
from igf.studies.stress.scenarios import CHANGING, RANDOM, SCENARIOS, SIZE
from igf.studies.study import NEEDS_PRICES, Study

_OURS = "robust-igf"


def stress_study(draws: Iterable[pd.DataFrame], market: str) -> Study:
    """`market` names the prices behind the real scenarios."""
    table = summarise(draws)
    shares = table.pivot(index="scenario", columns="method", values="share_exact").loc[table["scenario"].unique()]
    ours = table[table["method"] == _OURS].set_index("scenario")
    rival = shares.mean().drop(_OURS).idxmax()
    findings = [
        f"Over the {len(shares)} scenarios {_OURS} is exactly right in {shares[_OURS].mean():.0%} of draws on average, "
        f"and the best of the others, {rival}, in {shares[rival].mean():.0%}. Ours does worst in "
        f"“{shares[_OURS].idxmin()}”, with {shares[_OURS].min():.0%}. Each ± is a standard error, in points."
    ]
    findings[:0] = [
        _on_drawn(kind, ours.loc[scenario.title], shares.loc[scenario.title].drop(_OURS))
        for kind, scenario in (("changing markets", CHANGING), ("markets", RANDOM))
    ]
    for scenario, row in shares.iterrows():
        ahead = row[row > row[_OURS]].sort_values(ascending=False, kind="stable")
        beaten = (
            f" Ours is beaten by {len(ahead)}, led by {ahead.index[0]} with {ahead.max():.0%}." if len(ahead) else ""
        )
        own = ours.loc[scenario]
        warns = f", and it warns in {_share(own['share_warned'], own['draws'])}" if own["share_warned"] else ""
        findings.append(
            f"{scenario[0].upper()}{scenario[1:]}: {_OURS} {_share(own['share_exact'], own['draws'])} (its range "
            f"holds the truth in {_share(own['share_in_range'], own['draws'])}{warns}), the paper's IGF "
            f"{_share(row['igf'], own['draws'])}.{beaten}"
        )
    absent = [scenario for scenario in SCENARIOS.values() if scenario.alter and scenario.title not in shares.index]
    has_prices = all(scenario.needs_sectors for scenario in absent)
    reason = "with real sectors needs constituents=PATH" if has_prices else f"made from real returns {NEEDS_PRICES}"
    skipped = [f"Each scenario {reason}."] if absent else []
    draws_each = f"{table['draws'].min()} to {table['draws'].max()} draws each"
    real = f"; real scenarios from {market}" if has_prices else ""
    return Study(table, findings, skipped, f"Simulated, {SIZE} unless named otherwise, {draws_each}{real}")


def _share(share: float, n_draws: int) -> str:
    """With its standard error, in points."""
    return f"{share:.0%} ± {100 * math.sqrt(share * (1 - share) / max(n_draws - 1, 1)):.0f}"


def _on_drawn(kind: str, ours: pd.Series, others: pd.Series) -> str:
    return (
        f"On {ours['draws']} {kind} drawn at random {_OURS} is exactly right in "
        f"{_share(ours['share_exact'], ours['draws'])} and off by two or more in {ours['share_off_by_two']:.1%}; "
        f"its range is {ours['mean_width']:.1f} "
        f"wide on average. The best of the others, {others.idxmax()}, is right in "
        f"{_share(others.max(), ours['draws'])}."
    )
