"""The report, and the studies that join it."""

import html
import os
import re
import shlex
import subprocess
import sys

import pytest

from igf.output.files import read_json
from project import TINY, Project, merged, synthetic_prices

pytestmark = pytest.mark.slow
HOSTILE = "<script>alert(1) $x^$ {a}.csv"


def page(project):
    return (project.folder / "results/report.html").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def own_prices(tmp_path_factory):
    config = merged(TINY, {"prices": HOSTILE, "market_name": "<script>3 $y^$ {b}", "windows": {"length": 120}})
    project = Project(tmp_path_factory.mktemp("own"), config)
    prices = synthetic_prices().rename(columns={"S00": "<script>alert(2)</script>", "S01": "=1+1"})
    prices.iloc[5, :2] = None
    prices.to_csv(project.folder / HOSTILE)
    project.printed = project.run("robustness")
    return project


@pytest.fixture(scope="module")
def strict_tau(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("tau"), merged(TINY, {"igf": {"tau": 0.4}}))
    project.printed = project.run()
    project.first_page, project.first_verdicts = page(project), project.table("claims.csv")["verdict"]
    return project


def test_users_text_stays_text(own_prices):
    assert "<script" not in page(own_prices)
    assert "&lt;script&gt;alert(1)" in page(own_prices) and "&lt;script&gt;alert(2)" in page(own_prices)
    assert "<h1>&lt;script&gt;3 $y^$ {b}" in page(own_prices)
    assert "'=1+1" in own_prices.table("data/cleaning.csv")["symbol"].tolist()


def test_the_page_needs_nothing_outside_itself(own_prices, strict_tau):
    # The eight figures, and the studies: the five that other prices allow, or the reference run's six.
    for text, n_images in (page(own_prices), 13), (strict_tau.first_page, 14):
        links = re.findall(r'(?:src|href)="([^"]*)"', text)
        assert sum(link.startswith("data:image/png") for link in links) == n_images
        assert all(link.startswith("data:") or f'id="{link[1:]}"' in text for link in links)


def test_the_terminal_gives_the_tally_the_source_and_where_to_look(own_prices, strict_tau):
    verdicts = strict_tau.first_verdicts
    assert f"{len(verdicts)} claims: {(verdicts == 'reproduced').sum()} reproduced" in strict_tau.printed
    assert f"{HOSTILE}; p = 15" in own_prices.printed and "Open results/report.html" in own_prices.printed
    assert "reproduced" not in own_prices.printed


def test_the_report_of_other_prices_is_about_them(own_prices):
    counts, text = own_prices.table("empirical/counts.csv"), re.sub(r'data:image/png[^"]*', "", page(own_prices))
    for name, column in ("IGF", "igf"), ("Onatski 10%", "onatski_10"):
        found = counts[column]
        assert f"<td>{name}</td><td>{found.median():g}</td><td>{found.min()} to {found.max()}</td>" in text
    assert f"ended its search in 0 of {len(counts)} windows" in text
    assert not re.search("S&(amp;)?P|reference run", text)


def test_no_finding_is_quoted_from_too_few_draws(own_prices):
    findings = read_json(own_prices.folder / "results/robustness/universe.json")["findings"]
    assert findings and not any(finding in html.unescape(page(own_prices)) for finding in findings)
    assert "With robustness.subsets = 2, the draws are too few" in page(own_prices)


def test_the_printed_command_rebuilds_its_figure_alone(own_prices):
    command = html.unescape(re.search(r"<code>(snakemake [^<]*--force fig7[^<]*)</code>", page(own_prices))[1])
    planned = subprocess.check_output(
        [sys.executable, "-m", *shlex.split(command), "--dry-run"], cwd=own_prices.folder, text=True
    )
    assert set(re.findall(r"^(\w+) +\d+$", planned, re.MULTILINE)) == {"fig7", "total"}
    assert "windows=" in command and "robustness=" not in command
    assert re.search(r"<code>snakemake --cores 2 robustness [^<]*robustness=", page(own_prices))


def test_a_changed_price_file_is_noticed_whatever_its_name(own_prices):
    path = own_prices.folder / HOSTILE
    times = path.stat()
    assert own_prices.planned() == {}
    os.utime(path)
    assert "clean" in own_prices.planned()
    os.utime(path, ns=(times.st_atime_ns, times.st_mtime_ns))


def test_studies_run_on_a_users_prices(own_prices):
    universe = own_prices.table("robustness/universe.csv")
    assert universe["p"].tolist() == [15, 14, 14, 14, 14]
    assert "windows of 60" in own_prices.table("robustness/readings.csv")["reading"].tolist()


def test_a_stricter_tau_leaves_the_median_unchecked_and_the_report_says_what_changed(strict_tau):
    assert strict_tau.table("claims.csv").set_index("id").loc["sp500_median", "verdict"] == "not checked"
    assert "igf.tau is 0.4 here and 0.3 there" in strict_tau.first_page
    assert "the paper says this of igf.tau = 0.3, and this run has 0.4" in strict_tau.first_page


def test_the_default_report_explains_why_a_download_gives_eight(strict_tau):
    assert re.search(
        "From the reference run, not from this one:</p><ul><li>Yahoo drops.*the median count is 8",
        strict_tau.first_page,
    )


def test_a_study_joins_the_report_and_leaves_when_the_settings_change(strict_tau):
    strict_tau.run("robustness")
    assert "results/robustness/k_max.csv" not in strict_tau.first_page
    assert "results/robustness/k_max.csv" in page(strict_tau)
    assert "This study needs raw prices" in page(strict_tau)
    assert "Nothing to be done" in strict_tau.run()
    planned = strict_tau.planned(igf={"tau": 0.3})
    assert "report" in planned and "k_max_study" not in planned


def test_snakemakes_own_report_has_captions(strict_tau):
    strict_tau.run("robustness")
    strict_tau.run("--report", "snakemake.html")
    text = (strict_tau.folder / "snakemake.html").read_text(encoding="utf-8")
    assert "Counts in real returns" in text and "The count against the cap" in text
