"""Invented numbers, in the shapes of published files that are easy to misread; and output that goes elsewhere."""

import json
import os
import signal
import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

import igf
from igf.api.rules import held_prices
from igf.cli.main import main
from igf.returns.plausibility import jumps, refuse_non_prices
from project import synthetic_prices

pytestmark = pytest.mark.filterwarnings("ignore::igf.IgfWarning")
PRICES = synthetic_prices(120, 4).round(2)


def assert_read(path, names=PRICES.columns):
    table = igf.read_prices(path)
    assert table.columns.tolist() == list(names) and table.index.tolist() == PRICES.index.tolist()
    np.testing.assert_allclose(table, PRICES)


def test_each_of_two_assets_has_its_split_named(rng):
    returns = pd.DataFrame(0.01 * (rng.standard_normal((600, 1)) + rng.standard_normal((600, 2))), columns=["A", "B"])
    returns.iloc[100, 0], returns.iloc[400, 1] = -np.log(10), -np.log(4)
    assert jumps(returns, 100 * np.exp(returns.cumsum())) == ["2 jump(s) look like unadjusted splits: A 100, B 400"]
    assert igf.explain(returns).variance_shares["global"] > 0.35


def test_rates_under_any_names_are_doubted_and_funds_are_not(rng):
    level = np.cumsum(rng.normal(0, 0.05, (120, 1)), axis=0)
    rates = pd.DataFrame(level + np.array([4.5, 3, 6, 3.7, 5.2]) + np.cumsum(rng.normal(0, 0.01, (120, 5)), axis=0))
    assert "--differences" in refuse_non_prices(rates)[0]
    assert refuse_non_prices(np.exp(-rates / 20) * [1, 3, 9, 27, 16]) == []


def test_coarse_ticks_are_no_holidays_and_a_holiday_after_them_is(rng):
    prices = 40 * np.exp(np.cumsum(rng.normal(0, 0.01, (600, 20)), axis=0))
    prices[:200] = np.round(2 * prices[:200]) / 2
    prices[400, :10] = prices[399, :10]
    held = held_prices(igf.log_returns(pd.DataFrame(prices, pd.bdate_range("2020-01-01", periods=600))))
    assert np.argwhere(held).tolist() == [[399, asset] for asset in range(10)]


def test_the_header_is_the_row_that_fits_the_table(tmp_path):
    rows = "".join(f"{day:%Y%m%d},{price},\n" for day, price in PRICES.iloc[:, 0].items())
    (tmp_path / "f.csv").write_text(f"Made up.,,\nIt ranks shares of ONE, TWO, and THREE.\n,,\n,Drift,\n{rows}")
    assert igf.read_prices(tmp_path / "f.csv").columns.tolist() == ["Drift"]


@pytest.mark.parametrize("name", ["f.csv", "f.xlsx"])
def test_a_name_is_the_line_of_its_header_that_is_its_own(name, tmp_path):
    table = PRICES.add_prefix("Last price\nsplit adjusted\nin euros\nper share\n")
    table.to_csv(tmp_path / name) if name == "f.csv" else table.to_excel(tmp_path / name)
    assert_read(tmp_path / name)


def test_files_without_prices_are_named_and_a_damaged_one_stops_the_folder(tmp_path, capsys):
    for name, prices in PRICES.items():
        prices.rename("close").to_csv(tmp_path / f"{name}.csv")
    (tmp_path / "empty.csv").write_text("")
    (tmp_path / "list.csv").write_text("\n".join(PRICES))
    (tmp_path / "sizes.csv").write_text(
        "symbol,staff\n" + "".join(f"{name},{k}00.5\n" for k, name in enumerate(PRICES))
    )
    assert_read(tmp_path)
    assert main(["count", str(tmp_path)]) == 0 and "skipped empty.csv, list.csv, sizes.csv" in capsys.readouterr().out
    (tmp_path / "BAD.csv").write_text("Date,close\n2020-01-01,1.5\n2020-01-02,1.x\n2020-01-03,1.7\n")
    with pytest.raises(igf.DataError, match=r"BAD\.csv"):
        igf.read_prices(tmp_path)


def test_a_column_that_is_not_used_stops_no_file(tmp_path):
    for name, prices in PRICES.items():
        table = pd.DataFrame({"Цена": prices, "Утро": prices + 1, "Оборот": "3,5 млн", "Сдвиг": "-1,2%"})
        table.to_csv(tmp_path / f"{name}.csv", decimal=",", index_label="Дата")
    assert_read(tmp_path)


def test_two_firms_of_one_name_are_told_apart_by_their_codes(tmp_path):
    wide = synthetic_prices(40, 12).T
    wide.index = pd.MultiIndex.from_arrays([["Twin", *"ABCDEFGHIJ", "Twin"], [f"ZZ{k}" for k in range(12)]])
    wide.to_csv(tmp_path / "f.csv")
    assert igf.read_prices(tmp_path / "f.csv").columns.tolist() == ["Twin (ZZ0)", *"ABCDEFGHIJ", "Twin (ZZ11)"]


def test_dates_are_known_by_their_digits_under_any_name(tmp_path):
    long = PRICES.rename(lambda day: f"{day:%Y%m%d}").stack().swaplevel().rename_axis(["symbol", "when"])
    long.rename("close").to_csv(tmp_path / "f.csv")
    assert_read(tmp_path / "f.csv")


@pytest.fixture
def prices(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    PRICES.set_axis(["A\x1b[31m", *PRICES.columns[1:]], axis=1).to_csv("p.csv")
    return "p.csv"


def test_it_says_what_it_wrote_and_an_escape_stays_text(prices, capsys):
    assert main(["explain", prices, "--covariance", "c.csv", "--plot", "p.svg"]) == 0
    printed = "".join(capsys.readouterr())
    assert "Wrote p.svg, c.csv.\nThe covariance is that of one period's log returns." in printed
    assert "\x1b" not in printed and ElementTree.parse("p.svg")


def test_a_pipe_gets_no_progress_bar(prices, monkeypatch):
    shown = []
    monkeypatch.setattr("igf.cli.commands.explain", lambda *_, progress, **__: shown.append(progress) or sys.exit())
    with pytest.raises(SystemExit):
        main(["explain", prices])
    assert shown == [False]


def test_compare_records_its_seed_and_version(prices, capsys):
    main(["compare", prices, "--json", "--seed", "7"])
    printed = json.loads(capsys.readouterr().out)
    assert (printed["seed"], printed["version"]) == (7, igf.__version__)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_disk_is_named():
    with open("/dev/full", "w") as full:
        run = subprocess.run([sys.executable, "-u", "-m", "igf", "--version"], stdout=full, stderr=subprocess.PIPE)
    assert run.returncode == 2 and b"standard output: No space left on device" in run.stderr


def test_a_reader_that_stops_early_loses_no_file(tmp_path):
    PRICES.to_csv(tmp_path / "prices.csv")
    reader, writer = os.pipe()
    os.close(reader)  # as `head` does
    command = [sys.executable, "-m", "igf", "count", "prices.csv", "--output", "table.csv"]
    run = subprocess.run(command, cwd=tmp_path, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert run.returncode == 0 and b"Broken" not in run.stderr
    assert len(pd.read_csv(tmp_path / "table.csv")) > 0


def test_a_run_that_is_ended_leaves_no_temporary_file(tmp_path):
    code = (
        "import os, sys; from igf.cli import main; from igf.output.files import replacing\n"
        "def run(_):\n"
        "    with replacing('out.csv') as part: part.touch(); os.kill(os.getpid(), 15)\n"
        "main._run = run; main.main()"
    )
    assert subprocess.run([sys.executable, "-c", code], cwd=tmp_path).returncode == 128 + signal.SIGTERM
    assert not list(tmp_path.iterdir())
