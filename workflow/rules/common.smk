# The checked settings, and the helpers that the rules share.

import math
import os
import sys
from importlib import metadata

# In a checkout, rules and scripts use its own package, whether or not one is installed.
if (LIBRARY := ROOT / "workflow/lib").is_dir():
    sys.path.insert(0, str(LIBRARY))
    os.environ.update(PYTHONPATH=os.pathsep.join(filter(None, [str(LIBRARY), os.getenv("PYTHONPATH")])))

import igf
from igf.errors import IgfError
from igf.output.text import say
from igf.paper.common.further import check_estimators, drawn_columns, file_of, our_definitions
from igf.paper.common.digest import code_digest, files_digest
from igf.paper.common.logs import ERROR_PREFIX
from igf.paper.common.settings import CALIBRATED, PATH_KEYS, SIZES, check_source, local_path, p_grid, resolve
from igf.paper.common.workarounds import apply_default_profile, disown_a_solver_that_cannot_start, quote_the_interpreter

CLAIMS = ROOT / "config/claims.yaml"
ARCHIVE = ROOT / "workflow/archive/sp500_spectra.npz"
PINNED_FILES = Path(igf.__file__).parent / "sources/snapshot.csv"
# No rule declares the cache as an output, so Snakemake never deletes it.
CACHE = "results/cache"


def stop(error):
    """Snakemake would bury any exception, SystemExit too, in a traceback."""
    say(f"{ERROR_PREFIX}{error}", sys.stderr)
    os._exit(2)


def checked_settings():
    try:
        settings = resolve(config, ROOT / "workflow/schemas/config.schema.yaml")
        check_source(settings)
        drawn_columns(settings["estimators"], settings["figures"]["methods"])
        if settings["prices"] == "archive":
            from igf.paper.common.store import load_spectra
            from igf.paper.windows import check_counting, serve

            serve(load_spectra(ARCHIVE), settings)
            check_counting(settings)
        if settings["estimators"]:
            from igf.paper.common.store import load_spectra

            check_estimators(settings["estimators"], load_spectra(ARCHIVE).items[0])
    except IgfError as error:
        stop(error)
    return settings


disown_a_solver_that_cannot_start()
quote_the_interpreter()
SETTINGS = checked_settings()
MONTE_CARLO = SETTINGS["monte_carlo"]
# Replications in a job. One at fixed n costs so little that a job's start would outweigh ten of them.
BATCH_SIZES = {"fixed_q": MONTE_CARLO["batch_size"], "fixed_n": 10 * MONTE_CARLO["batch_size"]}
# An input of whatever uses τ. It is the calibration's table if τ comes from there, and otherwise nothing.
CALIBRATED_TAU = ["results/calibration/tau.csv"] if SETTINGS["igf"]["tau"] == CALIBRATED else []
# Likewise for the calibration's sizes, which may come from the record of the real windows.
DATA_SIZES = (
    [] if all(isinstance(SETTINGS["calibration"][key], int) for key in SIZES) else ["results/empirical/source.json"]
)
CALIBRATION = ("calibration.n_assets", "calibration.n_windows", "windows")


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


def code_of(script, *names):
    """A parameter that changes with the code that the script reaches. Snakemake itself does not follow imports."""
    return lambda wildcards: code_digest(ROOT / f"scripts/{script}.py", *names)


def counting_code(script):
    """As `code_of`, for a script that runs the further estimators: their code is part of it."""
    ours = code_of(script, *our_definitions(SETTINGS["estimators"]))
    theirs = contents(*(Path(path) for path in map(file_of, SETTINGS["estimators"]) if path))
    return lambda wildcards: [ours(wildcards), theirs(wildcards)]


def contents(*paths):
    """A parameter that changes with the project's own files. As inputs, they would rerun a folder that was moved."""
    return lambda wildcards: files_digest(*paths)


def version_of(package):
    """A parameter that changes when an optional package is installed, upgraded or removed."""
    return lambda wildcards: [found.version for found in metadata.distributions(name=package)][:1]


def untracked(path):
    """A path as a parameter that causes no rerun: Snakemake does not compare one that may derive from `input`."""
    return lambda wildcards, input: str(path)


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
    size = BATCH_SIZES[stage]
    starts = range(0, MONTE_CARLO["replications"], size)
    return [f"results/simulation/{stage}/{start}-{start + size - 1}.npz" for start in starts]


def batch_resources(stage, seconds_at_800):
    """Memory and minutes for one batch, from the generous cost of one draw at p = 800."""
    sizes = [p / 800 for p in p_grid(MONTE_CARLO)]
    seconds = BATCH_SIZES[stage] * seconds_at_800 * sum(max(size, 1) ** 3 for size in sizes)
    return {"mem_mb": 500 + math.ceil(100 * sizes[-1] ** 2), "runtime": 5 + math.ceil(seconds / 60)}
