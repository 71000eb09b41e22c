"""`snakemake extensions`, on synthetic prices and synthetic factor files."""

import json

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from fake_yahoo import closed_port
from igf.errors import DataError
from igf.estimators.registry import METHODS
from igf.output.files import sha256
from igf.paper.common.settings import other_markets, resolve
from igf.paper.data.cleaned import other_panel
from igf.sources import french
from igf.studies.factors import explanatory_data, exposures, french_of
from igf.studies.scenarios.catalogue import SCENARIOS
from igf.studies.scenarios.real import Window
from igf.studies.stress import stress_draws, stress_study
from project import ROOT, Project
from synthetic_files import FACTORS, RETURNS, SECTORS, write_french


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


@pytest.mark.slow
def test_without_prices_the_rest_still_runs(tmp_path):
    project = Project(tmp_path)
    project.run("markets_figure", "factors_figure", "results/extensions/draws/stress_real_sectors.csv")
    assert project.table("extensions/draws/stress_real_sectors.csv").empty
    for study in ("markets", "factors"):
        assert "needs raw prices" in notes(project, study)["skipped"][0]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("windows", "cure"), [([], "needs raw prices"), ([Window(RETURNS.to_numpy())], "needs constituents=PATH")]
)
def test_the_stress_test_says_what_its_real_scenarios_lack(windows, cure):
    chosen = [scenario for name, scenario in SCENARIOS.items() if scenario.needs or name in ("random", "changing")]
    study = stress_study([stress_draws(scenario, windows, 2, 0) for scenario in chosen], "prices.csv")
    assert cure in study.skipped[0]
    assert len(study.table) == (4 if windows else 2) * len(METHODS)


def pin(monkeypatch, folder, files):
    """Stand these files of `folder` in for French's pinned ones."""
    rows = [f"{name},.,.,{path},{sha256(folder / path)}" for name, path in files.items()]
    (folder / "pins.csv").write_text("\n".join(["symbol,repository,commit,path,sha256", *rows]))
    monkeypatch.setattr(french, "MANIFEST", folder / "pins.csv")


def test_beside_the_snapshot_the_factors_come_from_its_mirror(tmp_path, monkeypatch):
    write_french(tmp_path / "french")
    pin(monkeypatch, tmp_path, {name: f"french/{name}" for name in french.FILES})
    monkeypatch.setattr(french, "LIBRARY", f"http://127.0.0.1:{closed_port()}/")
    settings = {"french": "download", "constituents": "download", "snapshot": {"mirror": str(tmp_path)}}
    source = {"kind": "snapshot", "sp500": False, "first_return": "1990-01-01", "last_return": "2030-01-01"}
    data = explanatory_data(settings, source, str(tmp_path / "cache"))
    np.testing.assert_allclose(french_of(data), FACTORS, atol=1e-12)


def test_the_regional_portfolios_are_a_market_of_log_returns(tmp_path, monkeypatch):
    percent = (100 * RETURNS.iloc[:, :3]).round(2).set_axis(RETURNS.index.strftime("%Y%m%d  ")).rename_axis("DATE")
    percent.iloc[7, 1] = -99.99
    for name in ("a", "b"):
        percent.to_csv(tmp_path / f"{name}.csv")
    pin(monkeypatch, tmp_path, {"Japan": "a.csv", "Europe": "b.csv"})
    config = {"markets": ["regions"], "snapshot": {"mirror": str(tmp_path)}}
    settings = resolve(config, ROOT / "workflow/schemas/config.schema.yaml")
    returns, _ = other_panel(other_markets(settings)["3"], settings, str(tmp_path / "cache"))
    assert list(returns) == [f"{region}: {name}" for region in ("Japan", "Europe") for name in percent]
    np.testing.assert_allclose(returns.iloc[:, 3], np.log1p(percent.iloc[:, 0] / 100))
    assert abs(returns.iloc[7, 1]) < 0.01  # a gap, and no loss of 99.99%
