"""Each command calls what a Python user would call, and shows the result."""

import json
import math
import sys
import warnings
from argparse import Namespace
from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import partial
from typing import Any

import pandas as pd

from igf import __version__
from igf.api.calibration import calibrate_tau
from igf.api.counting import compare, count_factors
from igf.api.explain import explain
from igf.api.rolling import rolling
from igf.cli.methods import given_options
from igf.cli.paths import OUTPUTS, check_paths
from igf.errors import IgfWarning, OptionError
from igf.estimators.calibration import TAU_GRID
from igf.explaining import count_tables
from igf.explaining.matching import with_retired
from igf.output.csv_tables import write_table
from igf.output.files import name_of, together
from igf.output.records import plain
from igf.output.text import WIDTH, is_watched, one_line, say
from igf.reading.books.positions import positions_in
from igf.reading.loading import Loaded, load, load_matrix
from igf.reading.options import ReadOptions
from igf.returns.cleaning import Cleaning
from igf.risk.covariance import check_fits

_SCREEN = 39
_UNITS = {"prices": "log returns", "returns": "returns, as the file has them", "changes": "changes"}


@dataclass(frozen=True)
class Outcome:
    """A result as text, as JSON, as the table of --output, and as a plot."""

    text: str
    record: dict[str, Any]
    table: pd.DataFrame
    plot: Callable[[str], object]


def run(arguments: Namespace) -> None:
    check_paths(arguments)
    loaded = _loaded(arguments) if arguments.file else None
    if loaded:
        say("\n".join([*map(one_line, loaded.lines()), ""]), sys.stderr if arguments.json else sys.stdout)
    with together():
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", IgfWarning)
            outcome = _COMMANDS[arguments.command](arguments, loaded)
        if arguments.output:
            write_table(arguments.output, outcome.table)
        if arguments.plot:
            outcome.plot(arguments.plot)

    cautions = [{"name": warning.category.__name__, "message": str(warning.message)} for warning in caught]
    if arguments.json:
        context = {"input": loaded.to_dict() if loaded else None, "warnings": cautions, "version": __version__}
        say(json.dumps(outcome.record | context, indent=1))
    else:
        say(outcome.text)
    for caution in cautions:
        say(f"igf: {caution['name']}: {one_line(caution['message'])}", sys.stderr)


def _loaded(arguments: Namespace) -> Loaded:
    options = ReadOptions(**_picked(arguments, *(field.name for field in fields(ReadOptions))))
    if arguments.command in ("count", "compare") and arguments.n_observations is not None:
        return load_matrix(arguments.file, options)
    # The functions of the other commands take this option themselves.
    max_missing = arguments.max_missing if arguments.command in ("explain", "calibrate") else None
    cleaning = Cleaning(max_missing=max_missing, frequency=arguments.frequency)
    asked = _picked(arguments, "start", "end", "drop_missing")
    return load(arguments.file, options, cleaning, **asked, progress=is_watched())


def _picked(arguments: Namespace, *names: str) -> dict[str, Any]:
    return {name: getattr(arguments, name) for name in names}


def _write_factors(arguments: Namespace, result: Any) -> None:
    if arguments.loadings:
        write_table(arguments.loadings, with_retired(result.loadings).reset_index(names="asset"))
    if arguments.factor_returns:
        write_table(arguments.factor_returns, result.factor_returns.reset_index())


def _explain(arguments: Namespace, loaded: Loaded) -> Outcome:
    returns = loaded.returns
    if arguments.covariance:
        check_fits(returns.shape[1])
    for_a_book = ("benchmark", "weights_column", "leave_out", "jumps")
    if not arguments.weights and (given := [name for name in for_a_book if getattr(arguments, name)]):
        raise OptionError(f"--{given[0].replace('_', '-')} is for a book. Give that with --weights FILE.")
    # So that a book that cannot be read does not wait for the fit.
    read = partial(positions_in, returns.columns, dropped=returns.attrs["dropped"], leave_out=arguments.leave_out)
    if arguments.weights:
        read(arguments.weights, column=arguments.weights_column)
    if arguments.benchmark:
        read(arguments.benchmark, as_benchmark=True)
    half_life = None if arguments.half_life is ... else arguments.half_life
    asked = _picked(arguments, "groups", "known", "like")
    result = explain(returns, **asked, half_life=half_life, progress=is_watched(), **given_options(arguments))
    risk = None
    if arguments.weights:
        asked = _picked(arguments, "benchmark", "half_life", "leave_out", "jumps")
        risk = result.risk(arguments.weights, column=arguments.weights_column, **asked)
    if arguments.html:
        result.to_html(arguments.html, title=name_of(arguments.file), risk=risk)
    for name in ("covariance", "betas", "residuals"):
        if path := getattr(arguments, name):
            rows = None if name == "residuals" else "asset"
            write_table(path, getattr(result, name).reset_index(names=rows, allow_duplicates=True))
    _write_factors(arguments, result)

    # What was read is on the screen already, and long lines wrap.
    used = sum(math.ceil(len(line) / WIDTH) for line in loaded.lines()) + 1
    above = f"{risk.summary()}\n\n" if risk else ""
    below = _written(arguments, loaded)
    text = above + result.summary(_SCREEN - used - 2 - (above + below).count("\n")) + "\n\n" + below
    record = result.to_dict() | ({"risk": risk.to_dict()} if risk else {})
    return Outcome(text, record, result.factors.reset_index().map(_joined), result.plot)


def _joined(cell: Any) -> Any:
    return "; ".join(cell) if isinstance(cell, list) else cell


def _written(arguments: Namespace, loaded: Loaded) -> str:
    written = [path for name in OUTPUTS if (path := getattr(arguments, name))]
    if not written:
        return "Add --html FILE for a page with every factor, --covariance FILE for the risk model."
    line = f"Wrote {', '.join(written)}."
    return f"{line}\nThe covariance is that of one period's {_UNITS[loaded.kind]}." if arguments.covariance else line


def _count(arguments: Namespace, loaded: Loaded) -> Outcome:
    if arguments.n_observations and arguments.factor_returns:
        raise OptionError("A matrix has no dates, so it gives no factor returns. Leave out --factor-returns.")
    asked = _picked(arguments, "n_observations", "max_missing")
    result = count_factors(loaded.returns, arguments.method, **asked, **given_options(arguments))
    _write_factors(arguments, result)
    return Outcome(result.summary(), result.to_dict(), result.components.reset_index(), result.plot)


def _compare(arguments: Namespace, loaded: Loaded) -> Outcome:
    asked = _picked(arguments, "n_observations", "max_missing")
    table = compare(loaded.returns, arguments.method, **asked, **given_options(arguments))

    def plot(path: str) -> None:
        from igf.explaining import count_plots
        from igf.output import style

        style.save(count_plots.comparison(table, _source(arguments, table, table.attrs["n_observations"])), [path])

    return Outcome(count_tables.comparison(table), plain(table.attrs | {"methods": table}), table.reset_index(), plot)


def _rolling(arguments: Namespace, loaded: Loaded) -> Outcome:
    asked = _picked(arguments, "window", "step", "n_jobs", "max_missing", "per_window")
    table = rolling(loaded.returns, arguments.method, **asked, **given_options(arguments))

    def plot(path: str) -> None:
        from igf.explaining import count_plots
        from igf.output import style

        source = _source(arguments, table, arguments.window)
        style.save(count_plots.through_time(table, table.attrs["method"], source), [path])

    record = plain(table.attrs | {"windows": table})
    return Outcome(count_tables.through_time(table), record, count_tables.dated(table), plot)


def _source(arguments: Namespace, table: pd.DataFrame, n_observations: int) -> str:
    return f"Data: {name_of(arguments.file)}; p = {table.attrs['n_assets']}, n = {n_observations}"


def _calibrate(arguments: Namespace, loaded: Loaded | None) -> Outcome:
    if loaded is None and None in (arguments.n_assets, arguments.n_observations):
        raise OptionError("Give a FILE, or both --n-assets and --n-observations.")
    asked = _picked(arguments, "n_assets", "n_observations", "k_max", "n_draws", "match_strength", "rng")
    returns = loaded.returns if loaded else None
    result = calibrate_tau(returns, **asked, taus=arguments.taus or TAU_GRID, progress=is_watched())
    return Outcome(result.summary(), result.to_dict(), result.table, result.plot)


_COMMANDS: dict[str, Callable[[Namespace, Any], Outcome]] = {
    "explain": _explain,
    "count": _count,
    "compare": _compare,
    "rolling": _rolling,
    "calibrate": _calibrate,
}
