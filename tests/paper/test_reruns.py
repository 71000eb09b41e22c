"""What Snakemake reruns, and that the results never depend on how it got there."""

import os
import re
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager

import pytest

from igf.paper.common.counting import PaperEstimators
from igf.paper.common.store import load_spectra
from project import ROOT, TINY, Project, merged, synthetic_prices

DECOMPOSING = {"simulate_fixed_n", "simulate_fixed_q", "synthetic_spectra", "empirical_spectra"}
CONFIG = merged(TINY, {"prices": "prices.csv.gz", "windows": {"length": 120}})


def with_prices(folder):
    project = Project(folder, CONFIG)
    synthetic_prices().to_csv(folder / "prices.csv.gz", compression={"method": "gzip", "mtime": 0})
    return project


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    project = with_prices(tmp_path_factory.mktemp("built"))
    project.run()
    return project


@contextmanager
def edited(project, module, old, new):
    path = project.folder / "workflow/lib/igf" / module
    original = path.read_text(encoding="utf-8")
    assert old in original
    path.write_text(original.replace(old, new, 1), encoding="utf-8")
    yield
    path.write_text(original, encoding="utf-8")


@pytest.mark.slow
def test_all_figures_are_built_and_a_second_run_has_nothing_to_do(built):
    for kind in ("pdf", "png"):
        assert len(list(built.folder.glob(f"figures/fig[1-8]_*.{kind}"))) == 8
    assert "Nothing to be done" in built.run()


@pytest.mark.slow
def test_a_figure_builds_only_what_it_needs(tmp_path):
    assert Project(tmp_path).planned("fig3") == {"simulate_fixed_q": 2, "scaling_counts": 1, "fig3": 1}


@pytest.mark.slow
@pytest.mark.parametrize("change", [{"tau": 0.4}, {"k_max": 30}])
def test_tau_and_k_max_decompose_nothing(built, change):
    planned = set(built.planned(igf=change))
    assert {"fig3", "fig6", "fig7"} <= planned
    assert not planned & {*DECOMPOSING, "download", "clean", "fig1", "fig2"}


@pytest.mark.slow
def test_editing_a_plot_only_draws_that_plot(built):
    with edited(built, "paper/figures.py", "The paper's limit 1/3", "A third"):
        assert set(built.planned()) == {"fig2", "report"}


@pytest.mark.slow
def test_editing_the_papers_estimator_counts_again_and_decomposes_nothing(built):
    with edited(built, "estimators/igf.py", ">= tau", "> tau"):
        planned = set(built.planned())
    assert planned >= {"scaling_counts", "synthetic_tables", "empirical_tables", "fig3", "fig6", "fig7", "claims"}
    assert not planned & {*DECOMPOSING, "fig1", "fig2"}


@pytest.mark.slow
def test_editing_the_model_simulates_again_and_leaves_the_real_returns(built):
    with edited(built, "core/model.py", "= 0.0045", "= 0.0046"):
        planned = set(built.planned())
    assert planned >= {"simulate_fixed_n", "simulate_fixed_q", "simulate_groups", "synthetic_spectra", "fig1"}
    assert not planned & {"download", "clean", "empirical_spectra", "fig7"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("module", "old", "new"),
    [
        ("output/progress.py", "\nimport os", "\n# A comment.\nimport os"),
        ("output/progress.py", '"delay": 1', '"delay": 2'),
        ("estimators/igf.py", "Count the components", "Counts the components"),
        ("estimators/robust_igf.py", "= 0.2", "= 0.25"),
        ("estimators/robust/verdicts.py", "class Verdicts:", "class Verdicts:\n    extra = 1"),
    ],
)
def test_prose_progress_bars_and_our_own_estimator_rerun_nothing_of_the_paper(built, module, old, new):
    with edited(built, module, old, new):
        assert built.planned() == {}


@pytest.mark.slow
def test_a_copy_of_a_finished_folder_has_nothing_to_do(built, tmp_path):
    copy = Project(tmp_path, CONFIG)
    shutil.copytree(built.folder, tmp_path, dirs_exist_ok=True)
    assert copy.planned() == {}


@pytest.mark.slow
def test_the_snapshots_list_of_files_is_a_trigger(built):
    with edited(built, "sources/snapshot.csv", "\n", "\n\n"):
        assert "download" in built.planned()


def test_each_rule_digests_the_script_that_it_runs():
    rules = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "workflow/rules").glob("*.smk"))
    rules = re.sub(r'\*\*drawing\("', 'code=code_of("figures/', rules)
    pairs = re.findall(r'(?:code=\w+\("([\w/]+)"(?:(?!code=).)*?)?script:\s+"../../scripts/([\w/]+).py"', rules, re.S)
    assert len(pairs) == rules.count("script:") and all(digested == run for digested, run in pairs)


@pytest.mark.slow
def test_a_calibrated_tau_puts_the_calibration_before_the_real_windows(tmp_path):
    project = Project(tmp_path)
    assert "synthetic_tables" not in project.planned("fig7", "fig8")
    assert "synthetic_tables" in project.planned("fig7", "fig8", igf={"tau": "calibrated"})


@pytest.mark.slow
@pytest.mark.parametrize(("grid", "used", "said"), [([0.05, 0.1], 0.1, "uses 0.1"), ([0.99], 0.3, "the paper's 0.3")])
def test_a_calibrated_tau_is_the_one_that_counts(tmp_path, grid, used, said):
    changes = {"model": {"n_factors": 1}, "calibration": {"tau_grid": grid}}
    project = Project(tmp_path, merged(TINY, changes))
    assert said in project.run("empirical_tables", igf={"tau": "calibrated"})
    expected = PaperEstimators(tau=used).table(load_spectra(ROOT / "workflow/archive/sp500_spectra.npz").items)
    assert project.table("empirical/counts.csv")["igf"].tolist() == expected["igf"].tolist()


@pytest.mark.slow
def test_another_workflow_can_import_this_one_as_a_module(tmp_path):
    importer = (
        f"module igf:\n    snakefile: {str(ROOT / 'Snakefile')!r}\n    config: {TINY}\n\nuse rule * from igf as igf_*\n"
    )
    (tmp_path / "Snakefile").write_text(importer)
    command = [sys.executable, "-m", "snakemake", "--cores=1", "igf_limits"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (tmp_path / "results/appendices/limits.csv").exists(), done.stderr


@pytest.mark.slow
def test_more_replications_reuse_those_done(built):
    planned = built.planned(monte_carlo={"replications": 7})
    assert planned["simulate_fixed_q"] == 2 and "simulate_fixed_n" not in planned  # whose one batch holds twenty
    assert built.planned("--forceall", monte_carlo={"replications": 7})["simulate_fixed_q"] == 4


@pytest.mark.slow
def test_one_core_other_batches_and_an_interruption_give_the_same_tables(built, tmp_path):
    project = with_prices(tmp_path)
    options = {"cores": 1, "monte_carlo": {"batch_size": 3}}
    with subprocess.Popen(
        project.command(**options), cwd=tmp_path, stderr=subprocess.PIPE, text=True, start_new_session=True
    ) as running:
        next(line for line in running.stderr if line.startswith("3 of "))
        os.killpg(running.pid, signal.SIGINT)
        running.communicate()
    remaining = sum(project.planned("--rerun-incomplete", **options).values())
    assert 0 < remaining <= sum(project.planned("--forceall", **options).values()) - 3
    project.run("--rerun-incomplete", **options)
    assert project.tables() == built.tables()


@pytest.mark.slow
def test_another_seed_gives_other_draws(built, tmp_path):
    project = with_prices(tmp_path)
    project.run("scaling_eigenvalues", seed=1)
    name = "simulation/eigenvalues.csv"
    assert (project.table(name)["lambda_1"] != built.table(name)["lambda_1"]).all()


@pytest.mark.slow
def test_editing_a_study_reruns_it_alone(built):
    built.run("k_max_figure", "seeds_figure")
    with edited(built, "studies/k_max.py", "By k_max", "By cap"):
        assert set(built.planned("k_max_figure", "seeds_figure")) == {"k_max_study", "k_max_figure"}


@pytest.mark.slow
def test_every_job_has_a_log_and_resources_and_the_user_can_set_them(tmp_path):
    printed = Project(tmp_path).run("robustness", "extensions", "--dry-run", "--set-resources", "fig1:mem_mb=777")
    jobs = dict(re.findall(r"^(?:local)?rule (\w+):\n((?: .*\n)+)", printed, re.MULTILINE))
    del jobs["robustness"], jobs["extensions"]
    assert all("log: results/logs/" in job and "mem_mb=" in job and "runtime=" in job for job in jobs.values())
    assert "mem_mb=777" in jobs["fig1"] and "mem_mb=600" in jobs["fig2"] and "mem_mb=1000" in jobs["clean"]
