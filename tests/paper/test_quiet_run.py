"""`igf reproduce`, which `make` calls."""

import os
import signal
import subprocess
import sys
import time
import tomllib

import pytest
import yaml

from igf.output.progress import tell
from project import ROOT, TINY

TABLE = "results/simulation/eigenvalues.csv"


def command(*words):
    return [sys.executable, "-m", "igf", "reproduce", "--cores", "2", *words, "--configfile", "tiny.yaml"]


@pytest.fixture
def reproduce(tmp_path):
    (tmp_path / "tiny.yaml").write_text(yaml.safe_dump(TINY))
    environment = {name: value for name, value in os.environ.items() if name != "MAKELEVEL"}

    def run(*words):
        done = subprocess.run(command(*words), cwd=tmp_path, env=environment, capture_output=True, text=True)
        return done.returncode, done.stdout + done.stderr

    return run


@pytest.mark.slow
def test_a_killed_run_names_its_cure_and_then_ends_in_a_few_lines(reproduce, tmp_path):
    with subprocess.Popen(command(), cwd=tmp_path, stdout=subprocess.DEVNULL, start_new_session=True) as first:
        while first.poll() is None and not list(tmp_path.glob("results/logs/*.log")):
            time.sleep(0.05)
        os.killpg(first.pid, signal.SIGKILL)
    status, printed = reproduce()
    assert status and "run: igf reproduce --unlock" in printed
    assert reproduce("--unlock")[0] == 0

    status, printed = reproduce()
    assert status == 0 and "claims: " in printed and "steps done" in printed and len(printed.splitlines()) < 15
    assert "Finished jobid" in (tmp_path / "results/logs/snakemake.txt").read_text()


@pytest.mark.slow
def test_a_failure_is_its_cause_and_the_place_of_the_log(reproduce):
    status, printed = reproduce("--config", "sed=1")
    assert status and printed.splitlines() == [
        "igf: error: config: unknown key sed; did you mean seed?",
        "The whole log is in results/logs/snakemake.txt.",
    ]


@pytest.mark.slow
def test_a_run_that_is_piped_into_head_goes_on_to_its_end(reproduce, tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run(command(), cwd=tmp_path, stdout=writer, stderr=subprocess.PIPE, text=True)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, "") and (tmp_path / "results/report.html").exists()


def test_a_job_shows_the_control_characters_in_a_symbol(capsys):
    tell("Prices: dropped \x1b[2JABC\nand more")
    assert capsys.readouterr().err == "Prices: dropped \\x1b[2JABC\nand more\n"


@pytest.mark.slow
def test_snakemake_runs_where_its_solver_cannot_start(tmp_path):
    (tmp_path / "cbc").write_bytes(b"\xcf\xfa\xed\xfe built for another processor")
    (tmp_path / "cbc").chmod(0o755)
    (tmp_path / "tiny.yaml").write_text(yaml.safe_dump(TINY))
    program = (
        "import pulp, snakemake.cli; solver = type(pulp.LpSolverDefault);"
        f"pulp.LpSolverDefault.path = solver.pulp_cbc_path = {str(tmp_path / 'cbc')!r}; snakemake.cli.main()"
    )
    words = [TABLE, "-c1", "-s", str(ROOT / "Snakefile"), "--configfile", "tiny.yaml"]
    done = subprocess.run([sys.executable, "-c", program, *words], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0 and "greedy" in done.stderr, done.stderr


def test_the_conda_environment_stands_alone_and_has_the_dependencies():
    listed = yaml.safe_load((ROOT / "envs/environment.yaml").read_bytes())["dependencies"][-1]["pip"]
    assert listed == tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["dependencies"]
