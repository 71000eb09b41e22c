"""What users stored with a release opens whole. tests/stored has one file of each version of each format."""

import json
import shutil

import numpy as np
import pandas as pd
import pytest
import yaml

import fake_yahoo
import igf
import oracle
from igf.paper.common.settings import resolve
from igf.paper.common.store import load_spectra
from igf.paper.data.cleaned import load_returns
from igf.sources.cache import PriceCache
from project import ROOT, SYMBOLS, behind_fake_yahoo
from synthetic_files import WITH_SECTORS

STORED = ROOT / "tests/stored/version_1"
IN_PERIOD = (np.datetime64("2022-11-01") <= fake_yahoo.DAYS) & (np.datetime64("2022-12-31") >= fake_yahoo.DAYS)
LISTED = SYMBOLS[:-1]
RETURNS = np.diff(np.log([fake_yahoo.adjusted(symbol)[IN_PERIOD] for symbol in LISTED])).T


def test_the_price_cache_opens_through_its_manifest():
    manifest = json.loads((STORED / "results/data/manifest.json").read_bytes())
    cache = PriceCache(STORED / "results/cache", "2022-11-01", "2022-12-31")
    for adjusted, expected in ((True, fake_yahoo.adjusted), (False, fake_yahoo.closes)):
        prices = cache.prices(manifest["symbols"], adjusted=adjusted)
        assert prices.to_dict("list") == {symbol: expected(symbol)[IN_PERIOD].tolist() for symbol in LISTED}
        assert prices.index.equals(pd.DatetimeIndex(fake_yahoo.DAYS[IN_PERIOD]))
    assert cache.load(SYMBOLS[-1]).fate == "delisted"


def test_the_returns_open():
    returns = load_returns(STORED / "results/data/returns.parquet")
    assert list(returns) == LISTED and returns.index.equals(pd.DatetimeIndex(fake_yahoo.DAYS[IN_PERIOD][1:]))
    np.testing.assert_allclose(returns, RETURNS, atol=1e-12)


def test_the_spectra_open():
    spectra = load_spectra(STORED / "results/empirical/spectra.npz")
    assert spectra.labels == ["2022-12-13", "2022-12-27"]
    assert spectra.provenance == json.loads((STORED / "results/empirical/source.json").read_bytes())
    for start, stored in zip((0, 10), spectra.items, strict=True):
        expected = oracle.spectrum(RETURNS[start : start + 30])
        assert (stored.n_observations, stored.n_assets) == (30, 11)
        for name in ("eigenvalues", "participation"):
            np.testing.assert_allclose(getattr(stored, name), getattr(expected, name))
        np.testing.assert_allclose(stored.complex_eigenvalues, expected.complex_eigenvalues[:10])


@pytest.mark.parametrize("name", ["config.yaml", "quick.yaml", "run.yaml"])
def test_a_config_file_keeps_every_value(name, monkeypatch):
    monkeypatch.chdir(STORED)
    stored = yaml.safe_load((STORED / name).read_bytes())
    settings = resolve(stored, ROOT / "workflow/schemas/config.schema.yaml")
    for key, value in stored.items():
        assert settings[key] == (settings[key] | value if isinstance(value, dict) else value)


def test_the_pipeline_goes_on_from_a_stored_cache_without_yahoo(tmp_path):
    project = behind_fake_yahoo(tmp_path, fake_yahoo.closed_port())
    project.config = yaml.safe_load((STORED / "run.yaml").read_bytes())
    shutil.copytree(STORED / "results/cache", tmp_path / "results/cache")
    assert "add prices=yahoo" in project.run("clean", succeeds=False)  # the upgrade step of docs/changelog.md
    project.run("clean", prices="yahoo")
    for name in ("manifest.json", "cleaning.csv"):
        assert (tmp_path / "results/data" / name).read_bytes() == (STORED / "results/data" / name).read_bytes()


@pytest.mark.filterwarnings("ignore::igf.SmallPanelWarning")
def test_stored_loadings_give_their_names_to_the_same_factors():
    found = igf.explain(WITH_SECTORS, like=STORED / "loadings.csv")
    stored = pd.read_csv(STORED / "loadings.csv", index_col=0)
    assert found.appeared == () and set(found.went) <= {"G2"}  # which was a false alarm
    assert found.loadings.corrwith(stored)[["G1", "L1", "L2", "L3"]].min() > 0.9
