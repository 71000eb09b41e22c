"""Workarounds for Snakemake: a profile that it does not find, a solver that cannot start, and an unquoted Python.

Snakemake gives the shell `sys.executable` unquoted: for a script, and for a job in a process of its own. The methods
that do so are not public, so they are patched only under a path that needs it, and a later Snakemake may lack them.
"""

import shlex
import subprocess
import sys
from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import pulp
import yaml

from igf.output.progress import tell

Method = Callable[..., Any]

_EXECUTORS = [
    ("snakemake.executors.local", "Executor"),
    ("snakemake_interface_executor_plugins.executors.remote", "RemoteExecutor"),
]
#: What runs a job inside its Slurm allocation. It comes with the optional Slurm plugin.
_JOB_STEP = "snakemake_executor_plugin_slurm_jobstep"


def apply_default_profile(workflow: Any, root: Path) -> None:
    """Snakemake seeks a default profile only beside the Snakefile, and lets it replace the defaults of a cluster's.

    This fills in only what a rule still lacks. The rules of a workflow that imports this one are left alone.
    """
    profile = yaml.safe_load((root / "workflow/profiles/default/config.yaml").read_bytes())
    for rule in workflow.rules:
        if Path(str(rule.basedir)).is_relative_to(root / "workflow"):
            for name, amount in profile["default-resources"].items():
                if name not in rule.resources:
                    rule.resources[name] = amount


def quote_the_interpreter() -> None:
    if shlex.quote(sys.executable) == sys.executable:
        return
    _patch("snakemake.script", "ScriptBase", "_execute_cmd", _quoting_the_command)
    executors = list(_EXECUTORS)
    if find_spec(_JOB_STEP):
        executors.append((_JOB_STEP, "Executor"))
    for module, name in executors:
        _patch(module, name, "get_python_executable", _quoting_the_result)


def _patch(module: str, name: str, method: str, wrap: Callable[[Method], Method]) -> None:
    try:
        owner = getattr(import_module(module), name)
        setattr(owner, method, wrap(getattr(owner, method)))
    except (ImportError, AttributeError):
        tell(
            f"igf: warning: {sys.executable} needs quoting, and this Snakemake has no {module}.{name}.{method} to do "
            "it in. The run goes on. If a job cannot start Python, put the environment under a path with no spaces, "
            "apostrophes or brackets, or install the versions in envs/requirements.txt."
        )


def _quoting_the_command(run: Method) -> Method:
    return lambda self, cmd, **options: run(self, cmd.replace("{py_exec} ", "{py_exec:q} "), **options)


def _quoting_the_result(find: Method) -> Method:
    return lambda self: shlex.quote(python) if (python := find(self)) == sys.executable else python


def disown_a_solver_that_cannot_start() -> None:
    """PuLP's cbc for macOS is x86-64 only, and Snakemake dies on trying it. With no solver it schedules greedily."""
    path = getattr(pulp.LpSolverDefault, "path", None)
    try:
        if path:
            subprocess.run([path, "-quit"], stdin=subprocess.DEVNULL, capture_output=True, check=False)
    except OSError:
        type(pulp.LpSolverDefault).available = lambda _: False
