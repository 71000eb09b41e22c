"""The two promises: a program written for a release keeps working, and what it stored still opens whole."""

import json
import pickle
import shutil

import numpy as np
import pandas as pd
import pytest
import yaml

import fake_yahoo
import igf
import oracle
import surface
from igf.replication.run.cleaned import load_returns
from igf.replication.run.settings import resolve
from igf.replication.store import load_spectra
from igf.sources.cache import PriceCache
from project import ROOT, SYMBOLS, behind_fake_yahoo
from two_factors import PRICES

PIPELINE = ("target ", "file ", "claim ", "column results/", "json results/")
IN_PERIOD = (np.datetime64("2022-11-01") <= fake_yahoo.DAYS) & (np.datetime64("2022-12-31") >= fake_yahoo.DAYS)
LISTED = SYMBOLS[:-1]
RETURNS = np.diff(np.log([fake_yahoo.adjusted(symbol)[IN_PERIOD] for symbol in LISTED])).T


@pytest.fixture(params=sorted((ROOT / "tests/released").iterdir()), ids=lambda folder: folder.name)
def release(request):
    return request.param


@pytest.fixture(scope="module")
def whole_run(tmp_path_factory):
    return surface.whole_run(tmp_path_factory.mktemp("whole"))


def promised(release):
    """Less the columns of a second factor: the panel has one, and 69b1eb5 wrongly counted two."""
    lines = (release / "surface.txt").read_text(encoding="utf-8").splitlines()
    return {line for line in lines if not line.endswith((": G2", ": PC2"))}


def test_every_released_name_argument_flag_and_key_is_still_there(release):
    present = {*surface.library(), *surface.command_line(), *surface.config()}
    assert sorted(line for line in promised(release) - present if not line.startswith((*PIPELINE, "pickle "))) == []


def test_a_pickle_finds_every_released_class(release):
    for line in (line for line in promised(release) if line.startswith("pickle ")):
        module, _, name = line.removeprefix("pickle ").rpartition(".")
        assert pickle.loads(f"c{module}\n{name}\n.".encode()).__name__ == name


@pytest.mark.slow
def test_every_released_target_file_and_column_is_still_there(release, whole_run):
    present = set(surface.pipeline(whole_run))
    assert sorted(line for line in promised(release) - present if line.startswith(PIPELINE)) == []


@pytest.mark.slow
def test_with_every_file_given_no_study_is_skipped(whole_run):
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


def test_the_price_cache_opens_through_its_manifest(release):
    manifest = json.loads((release / "results/data/manifest.json").read_bytes())
    cache = PriceCache(release / "results/cache", "2022-11-01", "2022-12-31")
    for adjusted, expected in ((True, fake_yahoo.adjusted), (False, fake_yahoo.closes)):
        prices = cache.prices(manifest["symbols"], adjusted=adjusted)
        assert prices.to_dict("list") == {symbol: expected(symbol)[IN_PERIOD].tolist() for symbol in LISTED}
        assert prices.index.equals(pd.DatetimeIndex(fake_yahoo.DAYS[IN_PERIOD]))
    assert cache.load(SYMBOLS[-1]).fate == "delisted"


@pytest.mark.parametrize(
    "names", [["Value", "Growth"], ["Price", "Size", "Low", "Carry"], ["LOW", "OPEN", "VOL", "KO", "PEP"]]
)
def test_the_frames_that_69b1eb5_read_still_have_an_asset_in_each_column(names):
    prices = PRICES.iloc[:, : len(names)].set_axis(names, axis=1)
    pd.testing.assert_frame_equal(igf.log_returns(prices), np.log(prices).diff()[1:], check_freq=False)


def test_the_returns_open(release):
    returns = load_returns(release / "results/data/returns.parquet")
    assert list(returns) == LISTED and returns.index.equals(pd.DatetimeIndex(fake_yahoo.DAYS[IN_PERIOD][1:]))
    np.testing.assert_allclose(returns, RETURNS, atol=1e-12)


def test_the_spectra_open(release):
    spectra = load_spectra(release / "results/empirical/spectra.npz")
    assert spectra.labels == ["2022-12-13", "2022-12-27"]
    assert spectra.provenance == json.loads((release / "results/empirical/source.json").read_bytes())
    for start, stored in zip((0, 10), spectra.items, strict=True):
        expected = oracle.spectrum(RETURNS[start : start + 30])
        assert (stored.n_observations, stored.n_assets) == (30, 11)
        for name in ("eigenvalues", "participation"):
            np.testing.assert_allclose(getattr(stored, name), getattr(expected, name))
        np.testing.assert_allclose(stored.complex_eigenvalues, expected.complex_eigenvalues[:10])


@pytest.mark.parametrize("name", ["config.yaml", "quick.yaml", "run.yaml"])
def test_a_config_file_keeps_every_value(release, name, monkeypatch):
    monkeypatch.chdir(release)
    stored = yaml.safe_load((release / name).read_bytes())
    settings = resolve(stored, ROOT / "workflow/schemas/config.schema.yaml")
    for key, value in stored.items():
        assert settings[key] == (settings[key] | value if isinstance(value, dict) else value)


@pytest.mark.sweep
def test_the_pipeline_goes_on_from_a_stored_cache_without_yahoo(release, tmp_path):
    project = behind_fake_yahoo(tmp_path, fake_yahoo.closed_port())
    project.config = yaml.safe_load((release / "run.yaml").read_bytes())
    shutil.copytree(release / "results/cache", tmp_path / "results/cache")
    project.run("clean")
    for name in ("manifest.json", "cleaning.csv"):
        assert (tmp_path / "results/data" / name).read_bytes() == (release / "results/data" / name).read_bytes()


@pytest.fixture(params=sorted(ROOT.glob("tests/released/*/explained")), ids=lambda folder: folder.parent.name)
def explained(request):
    return request.param


def test_a_pickled_explanation_opens_and_gives_its_risk(explained):
    found = pickle.loads((explained / "explanation.pickle").read_bytes())
    assert "2 global factors and 3 local ones in 40 assets" in found.summary() and "G1" in found.to_html()
    book = pd.Series(1 / 40, found.covariance.index)
    assert found.risk(book).volatility == pytest.approx((book @ found.covariance @ book) ** 0.5)


def test_a_pickled_transformer_keeps_its_count_and_its_fit(explained):
    fitted = pickle.loads((explained / "transformer.pickle").read_bytes())
    assert "2 factors in 40 assets" in fitted.result_.summary() and fitted.result_.n_local == 3
    gappy = surface.WITH_SECTORS.mask(np.eye(199, 40, dtype=bool))
    assert np.corrcoef(np.asarray(fitted.transform(gappy))[:, 0], surface.WITH_SECTORS.mean(axis=1))[0, 1] > 0.99


@pytest.mark.filterwarnings("ignore::igf.SmallPanelWarning")
@pytest.mark.parametrize("name", ["loadings.csv", "explanation.pickle"])
def test_stored_loadings_give_their_names_to_the_same_factors(explained, name):
    like = explained / name if name.endswith(".csv") else pickle.loads((explained / name).read_bytes())
    found, stored = igf.explain(surface.WITH_SECTORS, like=like), pd.read_csv(explained / "loadings.csv", index_col=0)
    assert found.appeared == () and set(found.went) <= {"G2"}  # which was a false alarm
    assert found.loadings.corrwith(stored)[["G1", "L1", "L2", "L3"]].min() > 0.9
