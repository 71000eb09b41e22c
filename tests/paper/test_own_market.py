"""The pipeline on prices of one's own: the calibration's size, the figures' size, and the manual's page."""

import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from matplotlib.text import Text
from PIL import Image

import igf
from igf.cli.main import main
from igf.output import style
from igf.output.csv_tables import read_table
from igf.output.files import write_json
from igf.paper import figures
from igf.paper.calibration import calibration_line
from igf.paper.common.settings import resolve
from igf.paper.common.tau import with_sizes
from project import ROOT, TINY, Project, follow, merged, synthetic_prices

SCHEMA = ROOT / "workflow/schemas/config.schema.yaml"


@pytest.mark.parametrize(
    ("calibration", "is_sp500", "sizes", "is_matched"),
    [
        ({}, False, (60, 9), True),
        ({}, True, (417, 185), False),
        ({"n_windows": 50}, False, (60, 50), True),
        ({"n_assets": 417, "n_windows": 185}, False, (417, 185), False),  # as a copy of an earlier config.yaml has them
        ({"n_assets": "data", "n_windows": "data"}, True, (60, 9), True),
    ],
)
def test_the_calibration_has_the_size_of_the_prices_unless_it_is_set(
    tmp_path, calibration, is_sp500, sizes, is_matched
):
    write_json(record := tmp_path / "source.json", {"symbols": list(range(60)), "n_windows": 9, "sp500": is_sp500})
    settings = with_sizes(resolve({"prices": str(record), "calibration": calibration}, SCHEMA), [record])
    assert (settings["calibration"]["n_assets"], settings["calibration"]["n_windows"]) == sizes
    assert settings.get("is_matched", False) == is_matched


@pytest.mark.parametrize(
    ("n_assets", "n_windows", "medians", "cure"),
    [
        (100, 185, [1, 1], "set calibration.n_assets to data"),
        (417, 12, [3, 3], "set calibration.n_windows to 185"),  # at the paper's size, scaling would change nothing
        (417, 185, [3, 3], "Raise model.factor_variance"),
        (417, 185, [5, 3], "calibration.tau_grid finer"),
    ],
)
def test_a_calibration_without_a_tau_names_the_setting_that_would_help(n_assets, n_windows, medians, cure):
    settings = resolve({"calibration": {"n_assets": n_assets, "n_windows": n_windows}}, SCHEMA)
    taus = pd.DataFrame({"calibrated_tau": [np.nan], "configured_tau": [0.3]})
    assert cure in calibration_line(taus, pd.DataFrame({"tau": [0.1, 0.4], "median": medians}), settings)


@pytest.mark.parametrize("headline", [True, False])
@pytest.mark.parametrize("number", [3, 7])
def test_a_figure_in_one_column_is_legible_and_whole(number, headline, tmp_path):
    settings = resolve({}, SCHEMA)
    with style.page(3.4, headline):
        if number == 3:
            figure = figures.counts(read_table(ROOT / "results/reference/simulation/counts.csv"), settings)
        else:
            figure = figures.window_counts(
                read_table(ROOT / "results/reference/empirical/counts.csv"), "Simulated", settings
            )
        style.save(figure, [tmp_path / "figure.png"])
    texts = [text for text in figure.findobj(Text) if text.get_visible() and text.get_text()]
    assert min(text.get_fontsize() for text in texts) >= 7
    assert any(text.get_text().startswith("Simulated") for text in texts) == headline
    drawn = figure.get_tightbbox()
    assert drawn.x0 >= 0 and drawn.x1 <= 3.4
    with Image.open(tmp_path / "figure.png") as image:
        assert image.width / image.info["dpi"][0] == pytest.approx(3.4, abs=0.01)
        assert headline or image.info["Title"].startswith("Simulated")


@pytest.mark.slow
def test_a_method_that_needs_the_returns_is_refused_before_any_job(tmp_path):
    said = Project(tmp_path).run(succeeds=False, estimators=["parallel-analysis"])
    assert "Traceback" not in said and "parallel-analysis needs the returns" in said.splitlines()[-1]
    assert not (tmp_path / "results/logs").exists()


@pytest.mark.slow
def test_our_count_is_the_same_in_figure_7_in_the_study_of_markets_and_in_igf_rolling(tmp_path):
    prices = synthetic_prices(300, 40)
    groups = np.random.default_rng(1).normal(0, 0.008, (300, 4)).repeat(10, axis=1)
    prices *= np.exp((groups * np.linspace(0, 2, 300)[:, None]).cumsum(axis=0))  # factors that come in late
    prices.iloc[:90, :5] = np.nan  # late listings, which the paper's cleaning drops
    prices.iloc[150:152, 7] = np.nan
    prices.to_csv(tmp_path / "prices.csv")
    project = Project(tmp_path, merged(TINY, {"prices": "prices.csv", "windows": {"length": 100, "step": 25}}))
    project.run("report", "markets_figure", estimators=["robust-igf"])
    assert main(["rolling", str(tmp_path / "prices.csv"), "--window=100", "--step=25", f"-o{tmp_path}/r.csv"]) == 0

    rolled = pd.read_csv(tmp_path / "r.csv", index_col="window_end")["n_factors"]
    assert rolled.nunique() > 1
    for name in ("empirical/counts.csv", "extensions/markets.csv"):
        assert project.table(name).set_index("window_end")["robust_igf"].to_dict() == rolled.to_dict()
    assert project.table("tables/counts.csv").set_index("estimator").loc["Robust IGF", "median"] == rolled.median()
    assert "Robust IGF" in (tmp_path / "results/report.html").read_text(encoding="utf-8")


@pytest.mark.slow
def test_following_the_calibrations_advice_gives_a_tau(tmp_path):
    """With the smallest panel that is promised one: 50 assets and 100 days."""
    config = merged(TINY, {"prices": "prices.csv", "windows": {"length": 99}, "calibration": {"n_assets": 50}})
    project = Project(tmp_path, config)
    synthetic_prices(100, 50).to_csv(tmp_path / "prices.csv")
    for key, value in ("n_assets", "data"), ("n_windows", 185):
        assert f"set calibration.{key} to {value}" in project.run("synthetic_tables").replace("Set ", "set ")
        config["calibration"][key] = value
    assert "set calibration" not in project.run("synthetic_tables")
    assert project.table("calibration/tau.csv")["calibrated_tau"][0] in (0.25, 0.3)


@pytest.mark.slow
def test_the_manuals_page_from_a_price_file_to_two_markets(tmp_path):
    follow(ROOT / "docs/your-market.md", tmp_path)
    counts = pd.read_csv(tmp_path / "results/empirical/counts.csv")
    returns = igf.log_returns(igf.read_prices(tmp_path / "synthetic_prices.csv"), fill=True)
    tau = pd.read_csv(tmp_path / "results/calibration/tau.csv")["calibrated_tau"][0]
    for number, row in counts.iterrows():
        window = returns.iloc[20 * number :][:400]
        assert row["igf"] == igf.count_factors(window, method="igf", tau=tau).n_factors
        assert row["bai_ng"] == igf.count_factors(window, method="bai-ng").n_factors
        assert row["two_percent"] == (np.linalg.eigvalsh(window.corr()) > 0.02 * 150).sum()
    synthetic = pd.read_csv(tmp_path / "results/calibration/counts.csv")
    assert len(synthetic) == len(counts) == 30 and {"bai_ng", "two_percent"} <= set(synthetic)
    assert "two_percent_exact" in pd.read_csv(tmp_path / "results/simulation/counts.csv")
    for path in tmp_path.glob("figures/fig*.png"):
        with Image.open(path) as image:
            assert image.width / image.info["dpi"][0] == pytest.approx(3.4, abs=0.01)

    report = (tmp_path / "results/report.html").read_text(encoding="utf-8")
    words = re.sub(r'data:image/png[^"]*', "", report)
    assert "<h1>Synthetic market" in words and not re.search("S&(amp;)?P|reference run", words)
    medians = pd.read_csv(tmp_path / "results/extensions/markets.csv").groupby("market").median(numeric_only=True)
    assert medians[["igf", "robust_igf", "robust_local"]].T.to_dict("list") == {
        "Second market (p = 76)": [10, 3, 8],
        "Synthetic market (p = 150)": [10, 3, 8],
    }

    (tmp_path / "mine.py").write_text((tmp_path / "mine.py").read_text().replace("0.02", "0.03"))
    command = [sys.executable, "-m", "igf", "reproduce", "--dry-run", "--configfile", "market.yaml"]
    planned = set(re.findall(r"^(\w+) +\d+$", subprocess.check_output(command, cwd=tmp_path, text=True), re.MULTILINE))
    assert planned >= {"scaling_counts", "synthetic_tables", "empirical_tables", "fig3", "fig6", "fig7"}
    assert not [rule for rule in planned if re.search("simulate|spectra|clean", rule)]
