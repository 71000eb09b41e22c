"""The further estimators of the setting `estimators`: one of ours by name, or FILE.py:FUNCTION.

The Snakefile imports this, so the numerical libraries are imported only where there is an estimator to load.
"""

import copy
import inspect
import numbers
import re
import sys
import traceback
from collections.abc import Callable, Sequence
from importlib import import_module, util
from pathlib import Path
from typing import TYPE_CHECKING, Any

from igf.errors import OptionError

if TYPE_CHECKING:
    from igf.core.spectrum import Spectrum

Counter = Callable[["Spectrum"], int]

#: The columns that the tables have already, and the endings of those that figure 3's table derives from them.
_TAKEN = re.compile(
    r"igf(_separated|_reached_k_max)?|marchenko_pastur|tracy_widom|onatski_(01|05|10)"
    r"|p|n|p_c|n_assets|n_factors|replications|window|window_end|.*_(sd|exact|ci95)"
)
_ALWAYS_SHOWN = ("igf", "marchenko-pastur", "tracy-widom")
#: Its column. It needs the returns, not only their spectra, so a job of its own counts it in the real windows.
ROBUST = "robust_igf"
#: By column, as legends and tables have them.
_PAPERS_TITLES = {
    "igf": "IGF",
    "marchenko_pastur": "Marčenko-Pastur",
    "tracy_widom": "Tracy-Widom 1%",
    "onatski_01": "Onatski 1%",
    "onatski_05": "Onatski 5%",
    "onatski_10": "Onatski 10%",
}
_OUR_TITLES = {
    "robust-igf": "Robust IGF",
    "onatski": "Onatski",
    "bai-ng": "Bai-Ng",
    "eigenvalue-ratio": "Eigenvalue ratio",
    "growth-ratio": "Growth ratio",
    "edge-distribution": "Edge distribution",
    "kritchman-nadler": "Kritchman-Nadler",
    "adjusted-correlation": "Adjusted correlation",
    "gavish-donoho": "Gavish-Donoho",
}


def file_of(entry: str) -> str:
    """The user's file; empty for a method of ours."""
    return str(Path(path).expanduser()) if (path := entry.rpartition(":")[0]) else ""


def name_of(entry: str) -> str:
    return entry.rpartition(":")[2]


def columns(entries: Sequence[str]) -> dict[str, str]:
    """Each entry under its column in the tables."""
    return {name_of(entry).replace("-", "_"): entry for entry in entries if entry not in _ALWAYS_SHOWN}


def titles(entries: Sequence[str]) -> dict[str, str]:
    """By column: the paper's estimators, and then these."""
    further = {
        column: _OUR_TITLES.get(entry) or name_of(entry).lstrip("_") for column, entry in columns(entries).items()
    }
    return _PAPERS_TITLES | further


def drawn_columns(entries: Sequence[str], methods: Sequence[str]) -> list[str]:
    """Those that the setting figures.methods chooses. A method is named as in `estimators`, or by its column."""
    available = list(titles(entries))
    chosen = set()
    for method in methods:
        column = name_of(method).replace("-", "_")
        own = [name for name in available if name == column or (column == "onatski" and name.startswith("onatski_"))]
        if not own:
            known = ", ".join([*_ALWAYS_SHOWN, "onatski", *map(name_of, columns(entries).values())])
            raise OptionError(
                f"config: figures.methods: this run does not count {method}. "
                f"Add it to estimators, or choose from {known}."
            )
        chosen.update(own)
    return [name for name in available if name in chosen or not methods]


def _from_spectra(entries: Sequence[str]) -> dict[str, str]:
    return {column: entry for column, entry in columns(entries).items() if entry != "robust-igf"}


def our_definitions(entries: Sequence[str]) -> list[str]:
    """Where the methods of ours are. Going through the registry would tie the counts to every method's code."""
    return [f"igf.estimators.{name}.{name}" for name, entry in _from_spectra(entries).items() if not file_of(entry)]


def counters(entries: Sequence[str]) -> dict[str, Counter]:
    return {name: _counter(entry, function_of(entry)) for name, entry in _from_spectra(entries).items()}


def check_estimators(entries: Sequence[str], trial: "Spectrum") -> None:
    """Refuse what would fail in a job. Each estimator is tried on the spectrum `trial`."""
    from igf.estimators.registry import lookup

    for entry in entries:
        if entry.endswith(".py"):
            raise OptionError(f"config: estimators: {entry} names no function. Write {entry}:FUNCTION.")
        if not file_of(entry) and lookup(entry).needs_scores and entry not in _OUR_TITLES:
            able = list(_OUR_TITLES)
            raise OptionError(
                f"config: estimators: {entry} needs the returns, and the pipeline keeps only their spectra. "
                f"Use igf rolling FILE --method {entry}, or choose from {', '.join(able)}."
            )
        for name in columns([entry]):
            if _TAKEN.fullmatch(name) or columns(entries)[name] != entry or (name == ROBUST and file_of(entry)):
                raise OptionError(f"config: estimators: the column {name} of {entry} is taken. Rename the function.")
    for count in counters(entries).values():
        count(trial)


def function_of(entry: str) -> Callable[..., Any]:
    name = name_of(entry).replace("-", "_")
    if not (path := file_of(entry)):
        return getattr(import_module(f"igf.estimators.{name}"), name)
    if not (Path(path).is_file() and (spec := util.spec_from_file_location(f"igf_user_{name}", path))):
        raise OptionError(f"config: estimators: there is no Python file {path!r} in {Path.cwd()}. Give its path.")
    module = sys.modules[spec.name] = util.module_from_spec(spec)
    sys.path.append(str(Path(path).resolve().parent))  # for what it imports from beside it
    try:
        # Not by its loader, whose cached bytecode can miss an edit within the same second.
        exec(compile(Path(path).read_bytes(), path, "exec"), vars(module))
    except Exception as error:
        raise OptionError(f"config: estimators: {path} does not run: {_in_a_line(error, path)}.") from error
    if not callable(function := getattr(module, name, None)):
        raise OptionError(f"config: estimators: {path} has no function {name}. Write FILE.py:FUNCTION.")
    try:
        inspect.signature(function).bind("spectrum")
    except TypeError as error:
        raise OptionError(
            f"config: estimators: {entry} must take one argument, an igf.Spectrum, since the pipeline keeps only the "
            f"spectra: {error}. Give any other argument a default."
        ) from error
    return function


def _counter(entry: str, function: Callable[..., Any]) -> Counter:
    def count(spectrum: "Spectrum") -> int:
        size = f"{spectrum.n_assets} assets and {spectrum.n_observations} observations"
        try:
            found = function(copy.deepcopy(spectrum))  # which it may change, unseen by the other estimators
        except Exception as error:
            asks_too_much = isinstance(error, AttributeError) and isinstance(error.obj, type(spectrum))
            has = f" A Spectrum has only {', '.join(vars(spectrum))} and q." if asks_too_much else ""
            why = _in_a_line(error, file_of(entry))
            raise OptionError(f"estimators: {entry} failed on a spectrum of {size}: {why}.{has}") from error
        found = getattr(found, "n_factors", found)
        if not (isinstance(found, numbers.Real) and 0 <= float(found) <= spectrum.n_assets and found % 1 == 0):
            raise OptionError(f"estimators: {entry} gave {found!r:.60} for {size}. Return a whole number from 0 to p.")
        return int(float(found))

    return count


def _in_a_line(error: Exception, path: str) -> str:
    lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == path]
    return f"{type(error).__name__}{f' in line {lines[-1]}' if lines else ''}: {' '.join(str(error).split())}"
