"""Letting Snakemake start a Python whose path has spaces, apostrophes or brackets."""

import shlex
import sys
from typing import Any

from snakemake.executors.local import Executor
from snakemake.script import ScriptBase
from snakemake_interface_executor_plugins.executors.remote import RemoteExecutor  # type: ignore[import-untyped]

_run_script = ScriptBase._execute_cmd
_remote_python = RemoteExecutor.get_python_executable


def quote_the_interpreter() -> None:
    """Snakemake gives the shell `sys.executable` unquoted: for a script, and for a job in a process of its own."""

    def run_script(self: ScriptBase, cmd: str, **kwargs: Any) -> Any:
        return _run_script(self, cmd.replace("{py_exec} ", "{py_exec:q} "), **kwargs)

    def remote_python(self: RemoteExecutor) -> str:
        python = str(_remote_python(self))
        return shlex.quote(python) if python == sys.executable else python

    ScriptBase._execute_cmd = run_script  # type: ignore[method-assign]
    Executor.get_python_executable = lambda self: shlex.quote(sys.executable)  # type: ignore[method-assign]
    RemoteExecutor.get_python_executable = remote_python
