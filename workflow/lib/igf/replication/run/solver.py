"""Keeping Snakemake away from a solver that cannot start on this machine."""

import subprocess

import pulp


def disown_a_solver_that_cannot_start() -> None:
    """PuLP's cbc for macOS is x86-64 only, and Snakemake dies on trying it. With no solver it schedules greedily."""
    path = getattr(pulp.LpSolverDefault, "path", None)
    try:
        if path:
            subprocess.run([path, "-quit"], stdin=subprocess.DEVNULL, capture_output=True, check=False)
    except OSError:
        type(pulp.LpSolverDefault).available = lambda _: False
