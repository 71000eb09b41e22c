"""A run neither loses a file nor mixes two markets. Each refusal comes before any job, and its advice works."""

import json
import re
import shlex

import pytest

from project import TINY, Project, merged, synthetic_prices

OWN = {"prices": "my prices.csv", "windows": {"length": 100, "step": 50}}
WITHOUT_PRICES = {key: value for key, value in TINY.items() if key != "prices"}


def refusal(project, *arguments, **changes):
    """The message, having checked that no file changed and that the folder is not left locked."""

    def files():
        return {path: path.read_bytes() for path in project.folder.glob("[rf]*s/**/*") if path.is_file()}

    before = files()
    printed = project.run(*arguments, succeeds=False, **changes)
    assert files() == before and not list(project.folder.glob(".snakemake/locks/*"))
    assert "Traceback" not in printed and printed.splitlines()[-1].startswith("igf: error: ")
    return printed.splitlines()[-1]


def market_of(project):
    return json.loads((project.folder / "results/empirical/source.json").read_bytes())["kind"]


@pytest.fixture
def own(tmp_path):
    synthetic_prices().to_csv(tmp_path / "my prices.csv")
    return Project(tmp_path, merged(TINY, OWN))


def test_the_users_own_summary_and_report_are_not_replaced(tmp_path):
    project = Project(tmp_path)
    for name in ("summary.txt", "report.html"):
        (tmp_path / "results" / name).write_text("mine")
    assert "results/report.html, results/summary.txt, which igf did not write" in refusal(project)


@pytest.mark.slow
def test_a_table_that_was_edited_is_kept_until_it_is_moved(tmp_path):
    project = Project(tmp_path)
    project.run("empirical_tables")
    table = tmp_path / "results/empirical/counts.csv"
    table.write_text("edited")
    assert "Move that away" in refusal(project, "empirical_tables", igf={"k_max": 10})
    table.rename(tmp_path / "mine.csv")
    project.run("empirical_tables", igf={"k_max": 10})
    assert project.table("empirical/counts.csv")["igf"].max() <= 10


@pytest.mark.slow
def test_results_whose_logs_have_no_hashes_are_an_earlier_releases(tmp_path):
    project = Project(tmp_path)
    project.run("empirical_tables")
    for log in tmp_path.glob("results/logs/*.log"):
        log.write_text("")
    project.run("empirical_tables", igf={"k_max": 10})
    assert project.table("empirical/counts.csv")["igf"].max() <= 10


@pytest.mark.slow
def test_a_run_on_ones_own_market_is_not_mixed_with_the_papers(own):
    own.run("fig7")
    with_config = own.config
    own.config = WITHOUT_PRICES
    said = refusal(own, "fig7")
    assert "The results here are of my prices.csv" in said and "--config prices=auto" in said

    own.config = with_config
    assert "Nothing to be done" in own.run("fig7")
    own.config = WITHOUT_PRICES
    own.run("fig7", "--config", "prices=auto")
    assert market_of(own) == "archive"


@pytest.mark.slow
def test_a_second_market_that_is_shorter_than_the_window_is_refused(own):
    synthetic_prices(n_days=81, seed=1).to_csv(own.folder / "short.csv")
    said = refusal(own, "markets_figure", second_market="short.csv")
    assert "has 80 returns, fewer than one window of 100" in said
    own.run("markets_figure", *shlex.split(said[said.index("--config") :]), second_market="short.csv")
    assert own.table("extensions/markets.csv")["market"].nunique() == 2


@pytest.mark.slow
def test_the_report_names_the_users_files_without_their_folders(own):
    (own.folder / "mine.py").write_text("def one(spectrum):\n    return 1\n")
    own.run(prices=str(own.folder / "my prices.csv"), estimators=[f"{own.folder}/mine.py:one"])
    for path in [own.folder / "results/report.html", *own.folder.glob("results/tables/*")]:
        assert own.folder.name not in path.read_text(encoding="utf-8"), path
    assert "my prices.csv" in (own.folder / "results/report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("change", "cure"),
    [
        ({"prices": "archive", "estimators": ["robust-igf"]}, "prices=snapshot"),
        ({"prices": "auto", "dates": {"start": "1995-01-01"}}, "prices=yahoo"),
        ({"prices": "auto", "constituents": "test.yaml"}, "prices=yahoo"),
        ({"figures": {"methods": ["igf", "bai-ng"]}}, "Add it to estimators"),
    ],
)
@pytest.mark.sweep
def test_a_setting_that_its_source_cannot_serve_names_one_that_can(change, cure, tmp_path):
    project = Project(tmp_path)
    assert cure in refusal(project, **change)
    advice = {"prices": source[1]} if (source := re.match("prices=(.*)", cure)) else {"estimators": ["bai-ng"]}
    assert project.planned(**change | advice)["fig7"] == 1
