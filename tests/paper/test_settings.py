import datetime as dt
import shlex

import pytest
import yaml
from snakemake.cli import parse_config

from igf.errors import OptionError
from igf.paper import windows
from igf.paper.common.settings import resolve
from igf.paper.common.store import load_spectra
from project import ROOT

SCHEMA = ROOT / "workflow/schemas/config.schema.yaml"
ARCHIVE = ROOT / "workflow/archive/sp500_spectra.npz"


def test_the_default_config_is_the_schemas_defaults():
    assert resolve(yaml.safe_load((ROOT / "config/config.yaml").read_bytes()), SCHEMA) == resolve({}, SCHEMA)


def test_every_key_is_documented():
    page = (ROOT / "config/README.md").read_text(encoding="utf-8")
    for section, value in resolve({}, SCHEMA).items():
        for key in [f"{section}.{key}" for key in value] if isinstance(value, dict) else [section]:
            assert f"`{key}`" in page


def test_text_from_the_command_line_gets_its_type_back():
    config = {
        "igf": {"tau": "0.4", "k_max": "20"},
        "yahoo": {"accept_short": "false"},
        "calibration": {"tau_grid": ["0.1"]},
        "dates": {"start": dt.date(2010, 1, 4)},
    }
    settings = resolve(config, SCHEMA)
    assert settings["igf"] == {"tau": 0.4, "k_max": 20, "aspect_ratio": "q"}
    assert settings["yahoo"]["accept_short"] is False
    assert (settings["calibration"]["tau_grid"], settings["dates"]["start"]) == ([0.1], "2010-01-04")


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"montecarlo": {}}, "did you mean monte_carlo"),
        ({"tau": 0.4}, "did you mean igf.tau"),
        ({"igf": {"kmax": 3}}, "did you mean igf.k_max"),
        ({"igf": {"tau": 1.5}}, "igf.tau: 1.5 is greater than the maximum of 1"),
        ({"igf": {"tau": "nan"}}, "igf.tau: 'nan' is not of type"),
        ({"igf": 3}, "igf: 3 is not of type"),
        ({"monte_carlo": {"replications": "2.5"}}, "monte_carlo.replications"),
        ({"monte_carlo": {"p_min": 900}}, "above p_max"),
        ({"dates": {"start": "2020-02-30"}}, "not a date"),
        ({"dates": {"start": "2023-02-01"}}, "not before"),
        ({"prices": "yahooo"}, "no file 'yahooo'.*auto, yahoo, snapshot, archive"),
        ({"format_version": 2}, "format_version"),
    ],
)
def test_a_bad_setting_gets_one_line(config, message):
    with pytest.raises(OptionError, match=message) as raised:
        resolve(config, SCHEMA)
    assert "\n" not in str(raised.value)


def test_the_spelling_that_an_error_offers_works():
    with pytest.raises(OptionError) as raised:
        resolve({"tau": 0.35}, SCHEMA)
    offered = shlex.split(str(raised.value).partition("--config")[2])
    assert resolve(parse_config(offered), SCHEMA)["igf"]["tau"] == 0.35


def test_the_archive_is_small_and_serves_a_longer_step():
    assert ARCHIVE.stat().st_size < 1_000_000
    whole = load_spectra(ARCHIVE)
    assert windows.serve(whole, resolve({"windows": {"step": 60}}, SCHEMA)).labels == whole.labels[::3]


@pytest.mark.parametrize(
    ("section", "key", "value"),
    [
        ("windows", "length", 500),
        ("windows", "step", 30),
        ("cleaning", "price_column", "close"),
        ("cleaning", "max_missing", 0.1),
        ("dates", "start", "2010-01-01"),
    ],
)
def test_the_archive_refuses_what_it_cannot_serve(section, key, value):
    with pytest.raises(OptionError, match=rf"{section}\.{key}.*prices=PATH"):
        windows.serve(load_spectra(ARCHIVE), resolve({section: {key: value}}, SCHEMA))
