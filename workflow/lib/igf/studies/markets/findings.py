"""robust-igf beside the paper's count, through time and on a second market."""

import pandas as pd

from igf.estimators.igf import igf
from igf.replication.store import Spectra
from igf.studies.study import NEEDS_PRICES, Study


def markets_study(first: Spectra, second: Spectra, options: dict) -> Study:
    tables = [_table(market, options) for market in (first, second) if market.items]
    findings = [_finding(table, options["tau"]) for table in tables]
    skipped = [f"The first market {NEEDS_PRICES}."] * (not first.items)
    skipped += ["For a second market, give its prices with second_market=PATH."] * (not second.items)
    data = "Real returns, in moving windows"
    return Study(pd.concat(tables) if tables else pd.DataFrame(), findings, skipped, data)


def _finding(table: pd.DataFrame, tau: float) -> str:
    median, ours = table.median(numeric_only=True), table["robust_igf"]
    return (
        f"{table['market'].iloc[0]}, medians over {len(table)} windows: robust-igf separates "
        f"{median['robust_separated']:g} components from the noise and keeps {median['robust_igf']:g} "
        f"(from {ours.min()} to {ours.max()}) at its τ of {median['robust_tau']:g}, or "
        f"{median['robust_at_igf_tau']:g} at τ = {tau:g}. The paper's IGF keeps {median['igf']:g}, and ends at "
        f"k_max in {table['igf_reached_k_max'].sum()} windows."
    )


def _table(market: Spectra, options: dict) -> pd.DataFrame:
    rows = []
    for end, spectrum, robust in zip(market.labels, market.items, market.provenance["robust"], strict=True):
        paper = igf(spectrum, **options)
        rows.append(
            {
                "market": f"{market.provenance['name']} (p = {max(item.n_assets for item in market.items)})",
                "window_end": end,
                "igf": paper.n_factors,
                "igf_reached_k_max": int(paper.reached_k_max),
                "robust_igf": robust["count"],
                "robust_tau": robust["tau"],
                "robust_separated": len(robust["separated"]),
                "robust_at_igf_tau": sum(ratio >= options["tau"] for ratio in robust["separated"]),
            }
        )
    return pd.DataFrame(rows)
