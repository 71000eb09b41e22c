"""The synthetic claims over many seeds

The verdict on each claim about the synthetic windows, with a new simulated path for each seed.
"""

import textwrap
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from igf.output import style
from igf.paper.calibration import synthetic_tables
from igf.paper.claims.evidence import Run
from igf.paper.claims.judge import VERDICTS, Claim, judge
from igf.paper.common.store import Spectra
from igf.paper.data.source import synthetic_headline
from igf.studies.study import Study


def seeds_study(paths: Iterable[Spectra], claims: list[Claim], settings: dict[str, Any]) -> Study:
    """`paths` holds the windows of one synthetic path for each seed."""
    claims = [claim for claim in claims if claim["measure"].startswith("synthetic.")]
    judged = []
    taus = []
    for spectra in paths:
        tables = {f"calibration/{name}": table for name, table in synthetic_tables(spectra, settings).items()}
        judged.append(judge(claims, Run(settings, tables)))
        taus.append(tables["calibration/tau"]["calibrated_tau"].iloc[0])
    verdicts = pd.concat(judged)
    table = pd.crosstab(verdicts["id"], verdicts["verdict"]).reindex(columns=VERDICTS, fill_value=0)
    table = judged[0][["id", "statement"]].join(table, on="id").assign(seeds=len(judged))

    checked = table[table["not checked"] == 0]
    findings = [
        f"{row['statement']} Reproduced on {row['reproduced']} of {len(judged)} seeds"
        + (f", and partly on {row['partly']}." if row["partly"] else ".")
        for _, row in checked.iterrows()
    ]
    if checked.empty:  # as on another market, where τ is what the seed matters to
        found = pd.Series(["none" if tau is None else f"τ = {tau:g}" for tau in taus]).value_counts()
        findings.append(f"Of {len(taus)} seeds, {', '.join(f'{n} calibrate to {tau}' for tau, n in found.items())}.")
    reasons = verdicts.loc[verdicts["verdict"] == "not checked", "detail"].unique()
    data = f"{synthetic_headline(settings)}; {len(judged)} seeds"
    return Study(table, findings, [f"Not checked: {reason}." for reason in reasons], data)


def draw(table: pd.DataFrame) -> Figure:
    figure, axes = style.new_figure(4.8)
    looks = {
        "reproduced": (style.BLUE, ""),
        "partly": (style.ORANGE, "//"),
        "not reproduced": (style.RED, "xx"),
        "not checked": ("#cccccc", ""),
    }
    names = [textwrap.fill(statement, 55) for statement in table["statement"]]
    left = np.zeros(len(table))
    for verdict, (color, hatch) in looks.items():
        if table[verdict].any():
            axes.barh(names, table[verdict], left=left, color=color, hatch=hatch, ec="white", label=verdict)
            left += table[verdict]
    axes.invert_yaxis()
    axes.set_xlabel("Seeds")
    axes.tick_params("y", labelsize=8.5)
    axes.locator_params("x", integer=True)
    return figure
