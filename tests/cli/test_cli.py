import json
import subprocess
import sys
from typing import Annotated

import numpy as np
import pandas as pd
import pytest

import igf
from igf.cli.main import main
from igf.estimators.options import About
from igf.estimators.registry import METHODS, Method
from igf.estimators.result import count_above
from project import synthetic_prices

PRICES = synthetic_prices(200, 60).rename(columns={"S00": "=cmd()", "S01": "\x1b[31mred"})
PRICES.iloc[:50, -1] = np.nan


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    PRICES.to_csv("prices.csv")
    np.log(PRICES).diff().to_csv("returns.csv")

    def run(command, status=0):
        assert main(command.split()) == status
        return capsys.readouterr()

    return run


def test_count_says_what_it_read_and_why(run):
    printed = run("count prices.csv --plot p.pdf --loadings l.csv --factor-returns f.csv").out
    assert "60 asset(s)" in printed and "from 2020-01-01 to 2020-10-06" in printed
    assert "1 factor in 60 assets over 199 observations, by robust-igf" in printed and "PR/p" in printed
    assert "\x1b" not in printed
    assert pd.read_csv("l.csv")["asset"][0] == "'=cmd()"
    assert pd.read_csv("f.csv")["Date"][0] == "2020-01-02"


@pytest.mark.parametrize("source", ["prices.csv --max-missing 0.05", "returns.csv --returns --drop-missing assets"])
def test_json_is_the_librarys_result(run, source):
    printed = json.loads(run(f"count {source} --json --tau 0.2").out)
    expected = igf.count_factors(igf.log_returns(PRICES.iloc[:, :-1]), tau=0.2)
    assert (printed["n_factors"], printed["n_assets"], printed["n_observations"]) == (expected.n_factors, 59, 199)
    assert printed["components"][0]["eigenvalue"] == pytest.approx(expected.components["eigenvalue"][1])
    assert "S59" in str([printed["input"]["dropped"], printed["warnings"]])


@pytest.mark.parametrize(
    ("command", "table", "rows"),
    [
        ("compare prices.csv", "methods", len(METHODS)),
        ("rolling prices.csv --window 100 --step 40", "windows", 3),
        ("calibrate prices.csv --draws 5 --taus 0.2 0.3", "grid", 2),
        ("calibrate -p 60 -n 100 --draws 5", "grid", 7),
    ],
)
def test_every_command_has_a_table_json_and_a_plot(run, command, table, rows, tmp_path):
    assert len(run(command).out.splitlines()) > rows
    assert len(json.loads(run(f"{command} --json --plot p.png -o t.csv").out)[table]) == rows
    assert len(pd.read_csv("t.csv")) == rows and (tmp_path / "p.png").read_bytes().startswith(b"\x89PNG")


def test_warnings_go_to_standard_error_by_name(run):
    printed = run("count prices.csv --method igf --k-max 1 --json")
    assert "igf: KMaxWarning:" in printed.err
    assert json.loads(printed.out)["warnings"][-1]["name"] == "KMaxWarning"


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("count nowhere.csv", "nowhere.csv: No such file"),
        ("count returns.csv", "use --returns"),
        ("count prices.csv --n-observations 100", "leave it out"),
        ("explain prices.csv --groups returns.csv", "Spell them alike"),
        ("explain prices.csv --html prices.csv", "the input"),
        ("count prices.csv --returns --drop-missing assets", "leave out --returns"),
        ("count prices.csv --tau 3", "between 0 and 1"),
        ("count prices.csv --tau x", "invalid float"),
        ("count prices.csv --method onatsky", "Did you mean onatski"),
        ("count prices.csv --plot p.doc", ".png"),
        ("count prices.csv -o prices.csv", "the input"),
        ("count prices.csv -o prices.csv/t.csv", "Check the path"),
        ("count prices.csv --start 2020-13-01", "YYYY-MM-DD"),
        ("rolling prices.csv", "fewer than one window"),
        ("calibrate", "--n-assets"),
    ],
)
def test_an_error_is_one_line(run, command, message):
    (line,) = run(command, status=2).err.splitlines()
    assert line.startswith("igf: error: ") and message in line


def test_help_imports_no_numerical_library():
    done = subprocess.run([sys.executable, "-X", "importtime", "-m", "igf", "--help"], capture_output=True, text=True)
    assert "reproduce" in done.stdout and "igf.cli.parser" in done.stderr
    assert "numpy" not in done.stderr


def test_a_new_estimator_needs_only_its_entry_in_the_registry(run, monkeypatch):
    def kaiser(spectrum, *, least: Annotated[float, About("smallest eigenvalue of a factor")] = 1.0):
        return count_above("kaiser", {"least": least}, spectrum, least)

    monkeypatch.setitem(METHODS, "kaiser", Method(kaiser))
    expected = (np.linalg.eigvalsh(np.log(PRICES.iloc[:, :-1]).diff().corr()) > 1.1).sum()
    assert json.loads(run("count prices.csv --method kaiser --least 1.1 --json").out)["n_factors"] == expected
    assert "least=1.0" in run("compare prices.csv").out


@pytest.mark.slow
def test_reproduce_passes_targets_and_options_on(tmp_path):
    (tmp_path / "mine.yaml").write_text("monte_carlo: {replications: 6}")
    command = [
        sys.executable,
        "-m",
        "igf",
        "reproduce",
        "--cores",
        "1",
        "--quick",
        "fig3",
        "-n",
        "--configfile",
        "mine.yaml",
    ]
    planned = subprocess.check_output(command, cwd=tmp_path, text=True)
    assert planned.count("rule simulate_fixed_q:") == 3 and "fig7" not in planned
