"""What the tests for hidden factors show."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from igf.estimators.hidden import best_power
from igf.studies.hidden.draws import LEVEL
from igf.studies.study import NEEDS_PRICES, Study

TESTS = ["whole_spectrum", "largest_eigenvalue"]


def hidden_study(draws: Iterable[pd.DataFrame], market: str) -> Study:
    """The table has each test's share of rejections."""
    rows = pd.concat([table for table in draws if len(table)], ignore_index=True)
    rows = rows.reindex(columns=rows.columns.union(["n_visible"], sort=False))
    rows[TESTS] = (rows[TESTS] <= LEVEL).astype(float).where(rows[TESTS].notna())
    groups = rows.groupby(["case", "n", "p"], sort=False)
    table = groups.mean().assign(draws=groups.size()).reset_index()
    limits = [
        best_power(row.strength, row.n_weak, LEVEL) if row.strength >= 0 else np.nan for row in table.itertuples()
    ]
    table = table.assign(limit=limits)

    level, (near,) = table[table["case"] == "level"], table[table["case"] == "near"].itertuples()
    alarms = ", ".join(f"{row.whole_spectrum:.1%} at {row.n} by {row.p}" for row in level.itertuples())
    findings = [
        f"With nothing hidden, and unequal noise, heavy tails and changing volatility, the test rejects at the 5% "
        f"level in {alarms} ({level['draws'].min()} draws each).",
        f"With three factors at {near.strength:g} of the threshold in {near.n} by {near.p}, it finds them in "
        f"{near.whole_spectrum:.1%} of {near.draws} draws, and the largest eigenvalue in "
        f"{near.largest_eigenvalue:.1%}. The limit for any test, as the panel grows, is {near.limit:.0%}.",
    ]
    real, signs = (rows[rows["case"] == case] for case in ("real", "real, random signs"))
    if len(real):
        findings.append(
            f"{market}: after a median of {real['n_visible'].median():g} visible components, it rejects in "
            f"{real['whole_spectrum'].sum():g} of {len(real)} windows that share no day, and in "
            f"{signs['whole_spectrum'].sum():g} once their signs are random. A rejection says that what is left is not "
            "independent noise. It does not say how many factors there are, or that any is global."
        )
    skipped = [f"The test on real windows {NEEDS_PRICES}."] * real.empty
    return Study(table, findings, skipped, "Simulated: Brown-Harding model")
