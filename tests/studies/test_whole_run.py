"""The pipeline with both groups of studies."""

import json

import numpy as np
import pytest

from project import TINY, Project, merged, synthetic_prices
from synthetic_files import PRICES, RETURNS, SECTORS, write_french


def run_with_studies(folder):
    """The pipeline with both groups of studies, on synthetic files for all that it reads."""
    files = {"prices": "prices.csv", "second_market": "other.parquet", "constituents": "members.csv"}
    files |= {"plain_close": "prices.csv", "french": "french"}
    files |= {"markets": [{"path": "third.csv", "name": "Third", "returns": True}]}
    project = Project(folder, merged(TINY, {**files, "windows": {"length": 120}, "dates": {"end": "2020-09-15"}}))
    PRICES.to_csv(folder / "prices.csv")
    synthetic_prices(160, 30, seed=1).to_parquet(folder / "other.parquet")
    np.expm1(RETURNS).to_csv(folder / "third.csv")
    SECTORS.to_csv(folder / "members.csv")
    write_french(folder / "french")
    project.run("robustness", "extensions")
    return project


@pytest.mark.slow
def test_with_every_file_given_no_study_is_skipped(tmp_path):
    whole_run = run_with_studies(tmp_path)
    for path in whole_run.folder.glob("results/extensions/*.json"):
        assert path.stem == "risk" or not json.loads(path.read_bytes())["skipped"]  # which needs a longer history
    markets = whole_run.table("extensions/markets.csv").groupby("market", sort=False)["robust_igf"]
    assert markets.size().to_dict() == {"prices.csv (p = 40)": 4, "other.parquet (p = 30)": 2, "Third (p = 40)": 4}
    assert markets.median().tolist() == [1, 1, 1]
    for study in ("forecast", "stability"):
        assert whole_run.table(f"extensions/{study}.csv")["market"].nunique() == 3
    assert whole_run.table("extensions/factors.csv").query("component == 1")["french_r2"].min() > 0.98
    assert "results/extensions/factors.csv" in (whole_run.folder / "results/report.html").read_text(encoding="utf-8")
    assert not {"stress_draws", "market_counts", "exposures"} & set(whole_run.planned("extensions", igf={"tau": 0.2}))
