"""The tables for an article, and the interval of a mean over windows that overlap."""

import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from scipy import signal, stats

from igf.output.csv_tables import read_table
from igf.paper.claims.judge import load_claims
from igf.paper.common.further import drawn_columns, titles
from igf.paper.common.settings import resolve
from igf.paper.report import article
from igf.paper.report.overlap import mean_interval
from project import ROOT

SCHEMA = ROOT / "workflow/schemas/config.schema.yaml"
REFERENCE = ROOT / "results/reference"
ODD_NAME = r"R&D 50% #1 $x_y^z {a} ~ \input{b} [Zürich] <|>"


def moving_means(days, length, step):
    sums = np.cumsum(days, axis=1)
    return (sums[:, length::step] - sums[:, :-length:step]) / length


@pytest.mark.parametrize("kind", ["linear", "rounded", "noisy", "persistent"])
@pytest.mark.parametrize(("n_days", "length", "step"), [(4530, 834, 20), (2500, 250, 20), (1600, 400, 50)])
def test_the_interval_holds_the_true_mean_nine_times_in_ten(kind, n_days, length, step, rng):
    """Each window's count is 7, plus a mean of its days' shocks that is scaled to vary by about 2."""
    days = rng.standard_normal((400, n_days + 1))
    if kind == "persistent":  # with a half-life of a month
        days = signal.lfilter([0.03], [1, -0.97], days)
    paths = 7 + 2 * np.sqrt(length) * moving_means(days, length, step)
    if kind == "noisy":
        paths += rng.standard_normal(paths.shape)
    if kind != "linear":
        paths = paths.round()
    intervals = [mean_interval(path, length, step) for path in paths]
    assert 0.9 <= np.mean([interval.low <= 7 <= interval.high for interval in intervals]) < 0.99


def test_without_overlap_it_is_students_interval(rng):
    counts = rng.poisson(7, 12).astype(float)
    interval = mean_interval(counts, length=100, step=100)
    assert (interval.low, interval.high) == pytest.approx(stats.ttest_1samp(counts, 0).confidence_interval())


def tables_for(counts, **config):
    settings = resolve(config, SCHEMA)
    source = {"kind": "file", "name": "a_b.csv", "sp500": False, "symbols": ["A"], "windows": settings["windows"]}
    source |= {"n_windows": len(counts), "first_return": "2005-01-04", "last_return": "2022-12-30"}
    tables = {name: read_table(REFERENCE / f"{name}.csv") for name in ("calibration/tau", "claims")}
    summary = article.count_summary(counts, settings)
    return {
        "summary": summary,
        "counts": article.counts_tex(summary, source, settings),
        "claims": article.claims_tex(tables["claims"], load_claims(ROOT / "config/claims.yaml")),
        "numbers": article.numbers_tex(summary, tables | {"empirical/counts": counts}, source, settings),
    }


@pytest.fixture
def counts():
    return pd.read_csv(REFERENCE / "empirical/counts.csv")


def test_the_macros_and_the_table_have_the_readmes_numbers(counts):
    made = tables_for(counts)
    macros = dict(re.findall(r"\\newcommand\{\\igf(\w+)\}\{(.*)\}", made["numbers"]))
    assert [macros[name] for name in ("Median", "Min", "Max", "WindowsCapped", "Claims")] == [
        "7",
        "4",
        "14",
        "185",
        "55",
    ]
    assert f"IGF & 7 & {counts['igf'].mean():.2f} & {macros['MeanInterval']} & 4--14" in made["counts"]


def test_too_few_independent_windows_give_no_interval_and_say_why(counts):
    made = tables_for(counts[:100])
    assert made["summary"]["mean_low"].isna().all()
    assert "no interval for any mean: only 3 window(s) fit without overlap" in made["counts"]


def test_a_users_name_stays_text():
    assert article.escaped("R&D 50% a_b") == r"R\&D 50\% a\_b"
    assert r"\input" not in article.escaped(ODD_NAME)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")
def test_the_tables_fit_one_column_of_two(counts, tmp_path):
    made = tables_for(counts, market_name=ODD_NAME)
    body = rf"\igfMarket: \igfMedian \begin{{table}}{made['counts']}\end{{table}}\par {made['claims']}"
    preamble = rf"\documentclass[twocolumn]{{article}}\usepackage{{booktabs}}{made['numbers']}"
    (tmp_path / "a.tex").write_text(rf"{preamble}\begin{{document}}\raggedright {body}\end{{document}}")
    done = subprocess.run(["pdflatex", "-halt-on-error", "a.tex"], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0 and "Overfull" not in done.stdout, done.stdout


def test_the_setting_chooses_what_is_drawn_and_legends_have_proper_names():
    entries = ["bai-ng", "robust-igf", "mine.py:two_percent"]
    assert drawn_columns(entries, ["two_percent", "bai-ng", "igf"]) == ["igf", "bai_ng", "two_percent"]
    assert drawn_columns([], ["onatski"]) == ["onatski_01", "onatski_05", "onatski_10"]
    assert list(titles(entries).values())[-3:] == ["Bai-Ng", "Robust IGF", "two_percent"]
