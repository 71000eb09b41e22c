"""`snakemake extensions`, on synthetic prices and synthetic factor files."""

import json

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from fake_yahoo import closed_port
from igf.errors import DataError
from igf.estimators.registry import METHODS
from igf.sources import french
from igf.studies.factors.explanatory import explanatory_data
from igf.studies.factors.exposures import exposures
from igf.studies.stress.draws import stress_draws
from igf.studies.stress.findings import stress_study
from igf.studies.stress.real import Window
from igf.studies.stress.scenarios import SCENARIOS
from project import Project, slow
from surface import FACTORS, RETURNS, SECTORS, write_french


def notes(project, study):
    return json.loads((project.folder / f"results/extensions/{study}.json").read_bytes())


def test_frenchs_layout_is_read_and_downloaded_once(tmp_path, monkeypatch, file_server):
    served = write_french(file_server.folder / "french")
    monkeypatch.setattr(french, "LIBRARY", f"{file_server.url}/french/")
    np.testing.assert_allclose(french.read_french(french.download_french(tmp_path)), FACTORS, atol=1e-12)
    (served / french.FILES[1]).unlink()
    assert french.download_french(tmp_path) == tmp_path / "french"
    with pytest.raises(DataError, match="no daily Mom"):
        french.read_french(served)


def test_a_failed_download_is_a_reason_and_not_an_error(tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(french, "LIBRARY", f"http://127.0.0.1:{closed_port()}/")
    settings = {"french": "download", "constituents": "download"}
    data = explanatory_data(settings, {"kind": "file", "sp500": False}, str(tmp_path))
    assert "french=PATH" in data["skipped"][0] and "constituents=PATH" in data["skipped"][1]


def test_exposures_match_statsmodels():
    table = exposures(RETURNS, FACTORS.iloc[5:], SECTORS.iloc[3:], {"length": 199, "step": 20}, 2)
    scores = (RETURNS - RETURNS.mean()) / RETURNS.std()
    second = pd.Series(np.linalg.eigh(RETURNS.corr())[1][:, -2], RETURNS.columns)
    on_factors = sm.OLS((scores @ second).iloc[5:], sm.add_constant(FACTORS.iloc[5:])).fit()
    on_sectors = sm.OLS(second.iloc[3:], pd.get_dummies(SECTORS.iloc[3:], dtype=float)).fit()
    assert table.loc[1, ["french_r2", "sector_r2"]].tolist() == pytest.approx(
        [on_factors.rsquared_adj, on_sectors.rsquared_adj]
    )
    assert table.loc[0, "closest"] == "Mkt-RF" and table.loc[0, "french_r2"] > 0.98


@slow
def test_without_prices_the_rest_still_runs(tmp_path):
    project = Project(tmp_path)
    project.run("markets_figure", "factors_figure", "results/extensions/draws/stress_real_sectors.csv")
    assert project.table("extensions/draws/stress_real_sectors.csv").empty
    for study in ("markets", "factors"):
        assert "needs raw prices" in notes(project, study)["skipped"][0]


@pytest.mark.parametrize(
    ("windows", "cure"), [([], "needs raw prices"), ([Window(RETURNS.to_numpy())], "needs constituents=PATH")]
)
def test_the_stress_test_says_what_its_real_scenarios_lack(windows, cure):
    chosen = [scenario for name, scenario in SCENARIOS.items() if scenario.alter or name in ("assets_20", "random")]
    study = stress_study([stress_draws(scenario, windows, 2, 0) for scenario in chosen], "prices.csv")
    assert cure in study.skipped[0]
    assert len(study.table) == (4 if windows else 2) * len(METHODS)
