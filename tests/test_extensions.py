"""`snakemake extensions`, on synthetic prices and synthetic factor files."""

import json
import zipfile

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from fake_yahoo import closed_port
from igf.data import french
from igf.errors import DataError
from igf.estimators.registry import METHODS
from igf.experiments.markets import exposures
from igf.pipeline.explanatory import explanatory_data
from project import TINY, Project, merged, synthetic_prices

PRICES = synthetic_prices(200, 40)
RETURNS = np.log(PRICES).diff().iloc[1:]
SECTORS = pd.Series(list("ABCD") * 10, PRICES.columns, name="Sector").rename_axis("Symbol")
FACTORS = pd.DataFrame(np.random.default_rng(0).normal(0, 0.01, (199, 6)), RETURNS.index, french.FACTORS)
FACTORS = FACTORS.assign(**{"Mkt-RF": RETURNS.mean(axis=1)}).round(6)


def write_french(folder):
    """The library's layout: prose, a header with no first name, percent, and a footer."""
    folder.mkdir()
    for name, columns in zip(french.FILES, (french.FACTORS[:5], ["Mom"]), strict=True):
        body = (100 * FACTORS[columns]).rename_axis(None).to_csv(date_format="%Y%m%d").replace("Mom", "Mom  ")
        with zipfile.ZipFile(folder / name, "w") as archive:
            archive.writestr("data.CSV", f"Synthetic, for a test.\n\n{body}\nThe end, 2020\n")
    return folder


def notes(project, study):
    return json.loads((project.folder / f"results/extensions/{study}.json").read_bytes())


def test_frenchs_layout_is_read_and_downloaded_once(tmp_path, monkeypatch):
    served = write_french(tmp_path / "served")
    monkeypatch.setattr(french, "LIBRARY", f"{served.as_uri()}/")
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


def test_without_prices_the_rest_still_runs_and_with_them_everything_does(tmp_path):
    project = Project(tmp_path)
    project.run("extensions")
    assert len(project.table("extensions/stress.csv")) == 6 * len(METHODS)
    assert len(project.table("extensions/detection.csv")) == 2 * len(METHODS)
    for study in ("stress", "markets", "factors"):
        assert "needs raw prices" in notes(project, study)["skipped"][0]

    PRICES.to_csv(tmp_path / "prices.csv")
    synthetic_prices(160, 30, seed=1).to_parquet(tmp_path / "other.parquet")
    SECTORS.to_csv(tmp_path / "members.csv")
    write_french(tmp_path / "french")
    files = {
        "prices": "prices.csv",
        "second_market": "other.parquet",
        "constituents": "members.csv",
        "french": "french",
    }
    project.config = merged(TINY, {**files, "windows": {"length": 120}, "dates": {"end": "2020-09-15"}})
    project.run("extensions")
    assert all(not notes(project, study)["skipped"] for study in ("stress", "detection", "markets", "factors"))
    markets = project.table("extensions/markets.csv").groupby("market", sort=False)["robust_igf"]
    assert markets.size().to_dict() == {"prices.csv (p = 40)": 4, "other.parquet (p = 30)": 2}
    assert markets.median().tolist() == [1, 1]
    assert project.table("extensions/factors.csv").query("component == 1")["french_r2"].min() > 0.98
    assert "results/extensions/factors.csv" in (tmp_path / "results/report.html").read_text(encoding="utf-8")
    assert not {"stress_draws", "first_market", "exposures"} & set(project.planned("extensions", igf={"tau": 0.2}))
