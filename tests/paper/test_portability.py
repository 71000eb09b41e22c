"""The pipeline under awkward paths, and under other Pythons."""

import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from igf.paper.common.digest import code_digest
from project import ROOT, Project

#: Prints every script's digest. It loads the one module, since another Python has none of the dependencies.
DIGESTS = """
import pathlib, runpy, sys
root = pathlib.Path(sys.argv[1])
digest = runpy.run_path(str(root / "workflow/lib/igf/paper/common/digest.py"))["code_digest"]
print(*map(digest, sorted(root.glob("scripts/*/*.py"))))
"""


def other_pythons():
    named = [shutil.which(f"python3.{minor}") for minor in range(11, 16)]
    found = [*filter(None, named), *map(str, Path.home().glob(".pyenv/versions/3.1[1-9]*/bin/python"))]
    asked = {
        path: subprocess.run([path, "-c", "import sys; print(sys.version_info.minor)"], capture_output=True)
        for path in found
    }
    by_minor = {int(done.stdout): path for path, done in asked.items() if done.returncode == 0}
    return [path for minor, path in by_minor.items() if minor != sys.version_info.minor]


@pytest.mark.slow
def test_every_digest_is_the_same_under_another_python():
    if not (pythons := other_pythons()):
        pytest.skip("needs a second version of Python")
    ours = [code_digest(script) for script in sorted(ROOT.glob("scripts/*/*.py"))]
    for python in pythons:
        assert subprocess.check_output([python, "-c", DIGESTS, ROOT], text=True).split() == ours


def test_different_code_has_a_different_digest(tmp_path):
    sources = [
        "x[1:]",
        "x[:1]",
        "x[None:]",
        "f(0)",
        "f(False)",
        "f(0.0)",
        "f('0')",
        "f()",
        "f(None)",
        "{**a}",
        "{a: a}",
    ]
    for number, source in enumerate(sources):
        (tmp_path / f"{number}.py").write_text(source)
    assert len(set(map(code_digest, tmp_path.iterdir()))) == len(sources)


@pytest.mark.slow
@pytest.mark.skipif(sys.prefix == sys.base_prefix, reason="needs a virtual environment")
def test_a_job_runs_where_the_clone_and_the_environment_have_awkward_paths(tmp_path):
    home = tmp_path / "l'été (2)/My [old] Papers"
    home.mkdir(parents=True)
    (home / "env").symlink_to(sys.prefix)
    project = Project(home / "igf")
    command = [str(home / "env/bin/python"), *project.command("limits")[1:]]
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(command, cwd=project.folder, env=environment, capture_output=True, text=True)
    assert (project.folder / "results/appendices/limits.csv").exists(), done.stderr


#: Patches a Snakemake that has lost a private method, and prints what each executor would give the shell.
PATCHING = """
import sys
from snakemake.executors.local import Executor
from snakemake.script import ScriptBase
from snakemake_executor_plugin_slurm_jobstep import Executor as JobStep
del ScriptBase._execute_cmd
sys.executable, before = sys.argv[1], Executor.get_python_executable
from igf.paper.common.workarounds import quote_the_interpreter
quote_the_interpreter()
quote_the_interpreter()
print(Executor.get_python_executable is before, Executor.get_python_executable(0), JobStep.get_python_executable(0))
"""


@pytest.mark.parametrize(("python", "is_plain"), [("/env/bin/python", True), ("/my env/bin/python", False)])
def test_snakemake_is_patched_only_where_the_path_needs_it_and_what_cannot_be_patched_is_said(python, is_plain):
    done = subprocess.run([sys.executable, "-c", PATCHING, python], capture_output=True, text=True, check=True)
    assert shlex.split(done.stdout) == [str(is_plain), python, python]
    assert done.stderr == "" if is_plain else "_execute_cmd to do it in. The run goes on." in done.stderr
