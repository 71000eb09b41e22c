"""robust-igf beside the paper's count, through time and on other markets."""

import pandas as pd

from igf.estimators.igf import igf
from igf.replication.store import Spectra
from igf.studies.study import NEEDS_PRICES, NEEDS_SECOND_MARKET, Study


def markets_study(markets: list[Spectra], options: dict) -> Study:
    """The first market is the run's own."""
    tables = [_table(market, options) for market in markets if market.items]
    findings = [_finding(table) for table in tables]
    skipped = [f"The first market {NEEDS_PRICES}."] * (not markets[0].items)
    skipped += [NEEDS_SECOND_MARKET] * (not any(market.items for market in markets[1:]))
    data = "Each market's returns, in moving windows"
    return Study(pd.concat(tables) if tables else pd.DataFrame(), findings, skipped, data)


def _finding(table: pd.DataFrame) -> str:
    median, ours = table.median(numeric_only=True), table["robust_igf"]
    rises = (table["robust_planted"] - ours).dropna()
    return (
        f"{table['market'].iloc[0]}, medians over {len(table)} windows: robust-igf finds {median['robust_igf']:g} "
        f"global factors (from {ours.min()} to {ours.max()}) and {median['robust_local']:g} local ones. It moves "
        f"by {ours.diff().abs().fillna(0).sum() / max(len(ours) - 1, 1):.2f} on average between neighbours, and three "
        f"planted factors raise it by 2 to 4 in {rises.between(2, 4).mean():.0%} of {len(rises)} windows. The paper's "
        f"IGF keeps {median['igf']:g}, and ends at k_max in {table['igf_reached_k_max'].sum()} windows."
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
                "robust_local": len(robust["separated"]) - robust["count"],
                "robust_least": robust["range"][0],
                "robust_most": robust["range"][1],
                "robust_planted": robust["planted"],
            }
        )
    return pd.DataFrame(rows).astype({"robust_planted": float})
