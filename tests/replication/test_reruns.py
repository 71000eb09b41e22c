"""What Snakemake reruns, and that the results never depend on how it got there."""

import os
import re
import signal
import subprocess
from contextlib import contextmanager

import pytest

from project import TINY, Project, merged, slow, synthetic_prices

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
def edited(project, module):
    path = project.folder / "workflow/lib/igf" / module
    original, times = path.read_bytes(), path.stat()
    path.write_bytes(original + b"# edited\n")
    yield
    path.write_bytes(original)
    os.utime(path, ns=(times.st_atime_ns, times.st_mtime_ns))


def test_all_figures_are_built_and_a_second_run_has_nothing_to_do(built):
    for kind in ("pdf", "png"):
        assert len(list(built.folder.glob(f"figures/fig[1-8]_*.{kind}"))) == 8
    assert "Nothing to be done" in built.run()


def test_a_figure_builds_only_what_it_needs(tmp_path):
    assert Project(tmp_path).planned("fig3") == {"simulate_fixed_q": 2, "scaling_counts": 1, "fig3": 1}


@pytest.mark.parametrize("change", [{"tau": 0.4}, {"k_max": 30}])
def test_tau_and_k_max_decompose_nothing(built, change):
    planned = set(built.planned(igf=change))
    assert {"fig3", "fig6", "fig7"} <= planned
    assert not planned & {*DECOMPOSING, "download", "clean", "fig1", "fig2"}


def test_editing_a_plot_only_draws(built):
    with edited(built, "replication/figures/windows.py"):
        assert set(built.planned()) - {"report"} == {"fig6", "fig7"}


def test_editing_a_numerical_helper_reruns_what_uses_it(built):
    with edited(built, "linalg.py"):
        planned = set(built.planned())
        assert planned >= DECOMPOSING and not planned & {"download", "clean"}
    with edited(built, "laws/tracy_widom.py"):
        planned = set(built.planned())
        assert "scaling_counts" in planned and not planned & DECOMPOSING


def test_more_replications_reuse_those_done(built):
    planned = built.planned(monte_carlo={"replications": 7})
    assert planned["simulate_fixed_q"] == planned["simulate_fixed_n"] == 2
    assert built.planned("--forceall", monte_carlo={"replications": 7})["simulate_fixed_q"] == 4


@slow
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


def test_another_seed_gives_other_draws(built, tmp_path):
    project = with_prices(tmp_path)
    project.run("scaling_eigenvalues", seed=1)
    name = "simulation/eigenvalues.csv"
    assert (project.table(name)["lambda_1"] != built.table(name)["lambda_1"]).all()


@slow
def test_editing_a_study_reruns_it_alone(built):
    built.run("k_max_figure", "seeds_figure")
    with edited(built, "studies/k_max.py"):
        assert set(built.planned("k_max_figure", "seeds_figure")) == {"k_max_study", "k_max_figure"}


def test_every_job_has_a_log_and_resources_and_the_user_can_set_them(tmp_path):
    printed = Project(tmp_path).run("robustness", "extensions", "--dry-run", "--set-resources", "fig1:mem_mb=777")
    jobs = dict(re.findall(r"^(?:local)?rule (\w+):\n((?: .*\n)+)", printed, re.MULTILINE))
    del jobs["robustness"], jobs["extensions"]
    assert all("log: results/logs/" in job and "mem_mb=" in job and "runtime=" in job for job in jobs.values())
    assert "mem_mb=777" in jobs["fig1"] and "mem_mb=600" in jobs["fig2"] and "mem_mb=1000" in jobs["clean"]
