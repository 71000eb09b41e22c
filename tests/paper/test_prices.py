"""The pipeline on each source of prices."""

import json
import re
import shlex
import tarfile

import numpy as np
import pandas as pd
import pytest

from igf.sources.snapshot import snapshot_prices, sp500_files
from project import SYMBOLS, Project, behind_fake_yahoo


def source(project):
    return json.loads((project.folder / "results/empirical/source.json").read_bytes())


@pytest.mark.parametrize("prices", ["file", "archive"])
def test_counts_equal_a_separate_reading_in_all_185_windows(prices, real_data, tmp_path):
    project = Project(tmp_path, {})
    project.run("fig7", prices=str(real_data / "sp500/sp500_adjclose.csv.gz") if prices == "file" else prices)
    expected = pd.read_csv(real_data / "sp500/expected_adjclose.csv").iloc[:, :7]
    pd.testing.assert_frame_equal(project.table("empirical/counts.csv")[expected.columns], expected)
    assert len(expected) == 185
    assert (source(project)["kind"], source(project)["sp500"]) == (prices, True)


@pytest.mark.slow
def test_auto_takes_the_snapshot_which_gives_the_same_185_windows(real_data, tmp_path, file_server):
    with tarfile.open(real_data / "snapshot/files.tar.xz") as packed:
        packed.extraction_filter = getattr(tarfile, "data_filter", None)  # from Python 3.11.4
        packed.extractall(file_server.folder)
    project = Project(tmp_path, {})
    printed = project.run("fig7", snapshot={"mirror": file_server.url})
    assert "archived spectra" not in printed and "Yahoo's and Tiingo's" in printed
    expected = pd.read_csv(real_data / "sp500/expected_adjclose.csv").iloc[:, :7]
    pd.testing.assert_frame_equal(project.table("empirical/counts.csv")[expected.columns], expected)
    assert (source(project)["kind"], source(project)["sp500"], len(file_server.asked)) == ("snapshot", True, 503)

    plain = snapshot_prices(sp500_files(), tmp_path / "results/cache", "2005-01-01", "2022-12-31", adjusted=False)
    published = pd.read_csv(real_data / "sp500/sp500_close.csv.gz", index_col=0)
    np.testing.assert_allclose(plain, published[plain.columns], rtol=1e-5)


@pytest.mark.slow
def test_auto_falls_back_to_the_archive_and_says_so(tmp_path):
    project = Project(tmp_path, {})
    printed = project.run("empirical_tables")
    assert "so this run uses their archived spectra" in printed and "prices=snapshot" in printed
    assert "git could not fetch" in source(project)["no_snapshot"]
    assert project.table("empirical/counts.csv")["igf"].agg(["min", "median", "max"]).tolist() == [4, 7, 14]
    assert "Nothing to be done" in project.run("empirical_tables")
    said = project.run("empirical_tables", windows={"length": 500}, succeeds=False)
    assert re.search(r"igf: error: The snapshot was not available.*The archive.*prices=yahoo", said)


@pytest.mark.slow
def test_a_symbol_that_always_fails_is_named_with_the_way_to_go_on(tmp_path, yahoo_server):
    project = behind_fake_yahoo(tmp_path, yahoo_server.server_port)
    yahoo_server.faults = {"S3": "json 500"}
    advice = re.search("To go on without S3, run again with (.*)", project.run("clean", succeeds=False))[1]
    yahoo_server.asked.clear()
    project.run("empirical_tables", *shlex.split(advice), windows={"length": 200})
    assert source(project)["symbols"] == [symbol for symbol in SYMBOLS if symbol != "S3"] and not yahoo_server.asked


@pytest.mark.slow
def test_a_failed_download_keeps_its_cache_and_resumes(tmp_path, yahoo_server):
    project = behind_fake_yahoo(tmp_path, yahoo_server.server_port)
    yahoo_server.faults = {"S3": "delisted", "S9": "rate limit"}
    printed = project.run("empirical_tables", succeeds=False)
    assert "rate limited by Yahoo" in printed and "9 of 12 symbols are kept" in printed

    yahoo_server.faults.clear()
    yahoo_server.asked.clear()
    project.run("empirical_tables", prices="yahoo", windows={"length": 200})
    assert set(yahoo_server.asked) == {"S9", "S10", "S11"}
    assert (source(project)["kind"], source(project)["sp500"], len(source(project)["symbols"])) == (
        "yahoo",
        False,
        11,
    )
    assert project.table("data/cleaning.csv").iloc[0, :3].tolist() == ["S3", "dropped", "delisted"]


@pytest.mark.sweep
@pytest.mark.parametrize("change", [{"windows": {"length": 500}}, {"igf": {"k_max": 201}}, {"igf": {"tua": 1}}])
def test_a_setting_that_cannot_be_served_stops_the_run_before_any_job(change, tmp_path):
    printed = Project(tmp_path).run(succeeds=False, **change)
    assert printed.splitlines()[-1].startswith("igf: error: ")
    assert "Traceback" not in printed and not (tmp_path / "results/logs").exists()
