"""Two workarounds for Snakemake: a Python whose path has spaces, quotes or brackets, and a solver that cannot start.

Snakemake gives the shell `sys.executable` unquoted: for a script, and for a job in a process of its own. The methods
that do so are not public, so they are patched only under such a path, and a later Snakemake may lack them.
"""

import shlex
import subprocess
import sys
from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import pulp

from igf.output.progress import tell

Method = Callable[..., Any]

_EXECUTORS = [
    ("snakemake.executors.local", "Executor"),
    ("snakemake_interface_executor_plugins.executors.remote", "RemoteExecutor"),
]
#: What runs a job inside its Slurm allocation. It comes with the optional Slurm plugin.
_JOB_STEP = "snakemake_executor_plugin_slurm_jobstep"


def quote_the_interpreter() -> None:
    if shlex.quote(sys.executable) == sys.executable:
        return
    _patch("snakemake.script", "ScriptBase", "_execute_cmd", _quoting_the_command)
    for module, name in [*_EXECUTORS, (_JOB_STEP, "Executor")] if find_spec(_JOB_STEP) else _EXECUTORS:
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
