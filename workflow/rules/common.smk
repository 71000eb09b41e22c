# The checked settings, and the helpers that the rules share.

import math
import os
import sys

# In a checkout, rules and scripts use its own package, whether or not one is installed.
if (LIBRARY := ROOT / "workflow/lib").is_dir():
    sys.path.insert(0, str(LIBRARY))

from igf.errors import IgfError
from igf.replication.run.dependencies import lend_to_jobs, modules_behind, modules_used_by
from igf.replication.run.logs import ERROR_PREFIX
from igf.replication.run.settings import PATH_KEYS, local_path, p_grid, resolve
from igf.replication.run.solver import disown_a_solver_that_cannot_start

CLAIMS = str(ROOT / "config/claims.yaml")
ENVIRONMENT = str(ROOT / "envs/environment.yaml")
ARCHIVE = str(ROOT / "workflow/archive/sp500_spectra.npz")
# No rule declares the cache as an output, so Snakemake never deletes it.
CACHE = "results/cache"
# Memory and minutes of a rule that does not state its own.
USUAL_RESOURCES = {"mem_mb": 600, "runtime": 5}


def checked_settings():
    try:
        settings = resolve(config, ROOT / "workflow/schemas/config.schema.yaml")
        if settings["prices"] == "archive":
            from igf.replication.run.archive import check_k_max, serve
            from igf.replication.store import load_spectra

            serve(load_spectra(ARCHIVE), settings)
            check_k_max(settings["igf"]["k_max"])
    except IgfError as error:
        # Snakemake would bury any exception, SystemExit too, in a traceback.
        print(f"{ERROR_PREFIX}{error}", file=sys.stderr, flush=True)
        os._exit(2)
    return settings


if LIBRARY.is_dir():
    lend_to_jobs(LIBRARY)
disown_a_solver_that_cannot_start()
SETTINGS = checked_settings()
MONTE_CARLO = SETTINGS["monte_carlo"]


def settings(*keys):
    """The part of the settings that a rule depends on; "igf.tau" takes one key of a section."""
    part = {}
    for section, _, key in (name.partition(".") for name in keys):
        if key:
            part.setdefault(section, {})[key] = SETTINGS[section][key]
        else:
            part[section] = SETTINGS[section]
        if section in PATH_KEYS:
            part[f"{section}_stamps"] = stamps_of(file for file in files_named_by(section) if "<" in file)
    return part


def complete_rules():
    """Add a log, the environment, the code and the usual resources to each of the rules that run a script."""
    for job in (job for job in workflow.rules if job.script):
        job.log_modifier = job.input_modifier = workflow.modifier.path_modifier
        wildcards = "-".join(f"{{{name}}}" for name in sorted(job.wildcard_names))
        job.set_log(f"results/logs/{job.name}/{wildcards}.log" if wildcards else f"results/logs/{job.name}.log")
        job.conda_env = ENVIRONMENT
        # Snakemake does not follow imports, so the modules that a script uses are inputs.
        job.set_input(code=modules_used_by(ROOT / "workflow/rules" / job.script))
        own = job.ruleinfo.resources[1] if job.ruleinfo.resources else {}
        stated = {*own, *workflow.resource_settings.overwrite_resources.get(job.name, ())}
        job.resources.update({name: value for name, value in USUAL_RESOURCES.items() if name not in stated})


def stop_polling():
    """Lift Snakemake's default limit of 100 jobs a second from a local run, which never nears it.

    For that limit each finished job leaves a timer that looks at the inputs of all waiting jobs every second.
    After forty jobs that takes a quarter of a core.
    """
    limiter = getattr(workflow.scheduler, "job_rate_limiter", None)
    if workflow.local_exec and limiter and (limiter.max_jobs, limiter.timespan) == (100, 1):
        workflow.scheduler.job_rate_limiter = None


def literal(value):
    """A parameter that Snakemake neither searches for wildcards nor takes for the start of a path."""
    return lambda wildcards: value


def files_at(path):
    """The file, or the files of the folder."""
    if path and Path(path).is_dir():
        return sorted(str(file) for file in Path(path).iterdir() if file.is_file())
    return [path] if path else []


def files_named_by(key):
    return files_at(local_path(SETTINGS, key))


def stamps_of(files):
    return [(stat.st_size, stat.st_mtime_ns) for stat in map(os.stat, files)]


def user_files(key):
    """Those files as an input function, so that braces in their names are no wildcards.

    Snakemake also reads <word> in a path as a variable, with no escape. `settings` watches such files instead.
    """
    return lambda wildcards: [file for file in files_named_by(key) if "<" not in file]


def batches(stage):
    """The spectra files that hold a stage's replications. Batches are whole, so a larger run reuses them."""
    size = MONTE_CARLO["batch_size"]
    starts = range(0, MONTE_CARLO["replications"], size)
    return [f"results/simulation/{stage}/{start}-{start + size - 1}.npz" for start in starts]


def batch_resources(seconds_at_800):
    """Memory and minutes for one batch, from the generous cost of one draw at p = 800."""
    sizes = [p / 800 for p in p_grid(MONTE_CARLO)]
    seconds = MONTE_CARLO["batch_size"] * seconds_at_800 * sum(max(size, 1) ** 3 for size in sizes)
    return {"mem_mb": 500 + math.ceil(100 * sizes[-1] ** 2), "runtime": 5 + math.ceil(seconds / 60)}
