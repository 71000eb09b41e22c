"""robust-igf beside the paper's count, through time and on a second market."""

import pandas as pd

from igf.estimators.igf import igf
from igf.store import Spectra
from igf.studies.study import NEEDS_PRICES, Study


def markets_study(first: Spectra, second: Spectra, options: dict) -> Study:
    tables = [_table(market, options) for market in (first, second) if market.items]
    findings = [
        f"{table['market'].iloc[0]}, in {len(table)} windows: robust-igf separates a median of "
        f"{table['robust_separated'].median():g} components from the noise, and keeps "
        f"{table['robust_igf'].median():g} (from {table['robust_igf'].min()} to {table['robust_igf'].max()}) "
        f"at its τ of {table['robust_tau'].median():g}, or {table['robust_at_igf_tau'].median():g} at τ = {options['tau']:g}. "
        f"The paper's IGF keeps {table['igf'].median():g}, and ends at k_max in "
        f"{table['igf_reached_k_max'].sum()} windows."
        for table in tables
    ]
    skipped = [f"The first market {NEEDS_PRICES}."] * (not first.items)
    skipped += ["For a second market, give its prices with second_market=PATH."] * (not second.items)
    data = "Real returns, in moving windows"
    return Study(pd.concat(tables) if tables else pd.DataFrame(), findings, skipped, data)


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
