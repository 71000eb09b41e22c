"""How often the claims about the synthetic windows hold, over many seeds."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from igf.claims.evidence import Run
from igf.claims.judge import VERDICTS, Claim, judge
from igf.experiments.calibration import synthetic_tables
from igf.pipeline.source import synthetic_headline
from igf.store import Spectra
from igf.studies.study import Study


def seeds_study(paths: Iterable[Spectra], claims: list[Claim], settings: dict[str, Any]) -> Study:
    """`paths` holds the windows of one synthetic path for each seed."""
    claims = [claim for claim in claims if claim["measure"].startswith("synthetic.")]
    judged = []
    for spectra in paths:
        tables = {f"calibration/{name}": table for name, table in synthetic_tables(spectra, settings).items()}
        judged.append(judge(claims, Run(settings, tables)))
    verdicts = pd.concat(judged)
    table = pd.crosstab(verdicts["id"], verdicts["verdict"]).reindex(columns=VERDICTS, fill_value=0)
    table = judged[0][["id", "statement"]].join(table, on="id").assign(seeds=len(judged))

    checked = table[table["not checked"] == 0]
    findings = [
        f"{row['statement']} Reproduced on {row['reproduced']} of {len(judged)} seeds"
        + (f", and partly on {row['partly']}." if row["partly"] else ".")
        for _, row in checked.iterrows()
    ]
    reasons = verdicts.loc[verdicts["verdict"] == "not checked", "detail"].unique()
    data = f"{synthetic_headline(settings)[0]}; {len(judged)} seeds"
    return Study(table, findings, [f"Not checked: {reason}." for reason in reasons], data)
