"""What each command computes, and how its result is shown."""

import json
import math
import sys
import textwrap
import warnings
from argparse import Namespace
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from igf import __version__
from igf.api.calibration import calibrate_tau
from igf.api.counting import compare, count_factors
from igf.api.explain import explain, paper_count
from igf.api.rolling import rolling
from igf.cli.loading import load
from igf.cli.methods import given_options
from igf.cli.paths import OUTPUTS, check_paths
from igf.errors import DataError, IgfWarning, OptionError
from igf.estimators.calibration import TAU_GRID
from igf.explaining.matching import with_retired
from igf.output.csv_tables import write_table
from igf.output.files import together
from igf.output.text import WIDTH, is_watched, one_line, say
from igf.reading.books.positions import positions_in
from igf.returns.cleaning import label
from igf.risk.covariance import check_fits

_SCREEN = 39


@dataclass(frozen=True)
class Outcome:
    """A result as text, as the fields and the table of the JSON object, and as a plot."""

    text: str
    fields: dict[str, Any]
    table_name: str
    table: pd.DataFrame
    plot: Callable[[str], object]


def run(arguments: Namespace) -> None:
    check_paths(arguments)
    loaded = load(arguments) if arguments.file else None
    if loaded:
        arguments.is_changes = loaded.record["kind"] == "returns"
        arguments.for_the_paper = loaded.for_the_paper
        loaded.returns.attrs["notes"] = [line.strip() for line in loaded.lines]
        say("\n".join([*map(one_line, loaded.lines), ""]), sys.stderr if arguments.json else sys.stdout)
    with together():
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", IgfWarning)
            outcome = _COMMANDS[arguments.command](arguments, loaded.returns if loaded else None)
        if arguments.output:
            table = outcome.table.map(_joined) if arguments.command == "explain" else outcome.table
            write_table(arguments.output, table)
        if arguments.plot:
            outcome.plot(arguments.plot)

    cautions = [{"name": warning.category.__name__, "message": str(warning.message)} for warning in caught]
    if arguments.json:
        rows = _records(outcome.table)
        context = {"input": loaded.record if loaded else None, "warnings": cautions, "version": __version__}
        say(json.dumps(_finite({**outcome.fields, outcome.table_name: rows, **context}), indent=1))
    else:
        say(outcome.text)
    for caution in cautions:
        say(f"igf: {caution['name']}: {one_line(caution['message'])}", sys.stderr)


def _joined(cell: Any) -> Any:
    return "; ".join(cell) if isinstance(cell, list) else cell


def _finite(value: Any) -> Any:
    """JSON has no Infinity and no NaN, so they become null."""
    if isinstance(value, dict):
        return {name: _finite(inner) for name, inner in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_finite, value))
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _picked(thing: object, *names: str) -> dict[str, Any]:
    return {name: getattr(thing, name) for name in names}


def _sizes(returns: pd.DataFrame) -> dict[str, int]:
    return {"n_assets": returns.shape[1], "n_observations": len(returns)}


def _source(arguments: Namespace, n_assets: int, n_observations: int) -> str:
    return f"Data: {Path(arguments.file).name}; p = {n_assets}, n = {n_observations}"


def _pointer(arguments: Namespace) -> str:
    if arguments.n_observations:
        return ""
    return "\nFor the count that we recommend, and what the factors are, use igf explain."


def _write_factors(arguments: Namespace, result: Any) -> None:
    if arguments.loadings:
        write_table(arguments.loadings, with_retired(result.loadings).reset_index(names="asset"))
    if arguments.factor_returns:
        write_table(arguments.factor_returns, result.factor_returns.reset_index())


def _explain(arguments: Namespace, returns: pd.DataFrame) -> Outcome:
    if arguments.covariance:
        check_fits(returns.shape[1])
    if (arguments.benchmark or arguments.weights_column) and not arguments.weights:
        raise OptionError("--benchmark and --weights-column are for a book. Give that with --weights FILE.")
    # So that a book that cannot be read does not wait for the fit.
    if arguments.weights:
        positions_in(returns.columns, arguments.weights, returns.attrs["dropped"], arguments.weights_column)
    if arguments.benchmark:
        positions_in(returns.columns, arguments.benchmark, returns.attrs["dropped"], as_benchmark=True)
    asked = _picked(arguments, "groups", "known", "half_life", "like")
    result = explain(returns, **asked, progress=is_watched(), **given_options(arguments))
    if result.share_missing:
        with suppress(DataError):  # the paper's cleaning may leave no asset
            vars(result).update(paper_count(arguments.for_the_paper().to_numpy()))
    risk = result.risk(arguments.weights, arguments.benchmark, arguments.weights_column) if arguments.weights else None
    if arguments.html:
        result.to_html(arguments.html, title=Path(arguments.file).name, risk=risk)
    for name in ("covariance", "betas", "residuals"):
        if path := getattr(arguments, name):
            rows = None if name == "residuals" else "asset"
            write_table(path, getattr(result, name).reset_index(names=rows, allow_duplicates=True))
    _write_factors(arguments, result)
    names = "n_global n_global_range n_local n_paper n_assets n_observations variance_shares options advice".split()
    names += ["converged", "half_life"]
    if arguments.like:
        names += ["appeared", "went"]
    table = result.factors.reset_index()
    # What was read is on the screen already, and long lines wrap.
    used = sum(math.ceil(len(line) / WIDTH) for line in result.notes) + 1
    above = f"{risk.summary()}\n\n" if risk else ""
    below = _written(arguments)
    text = above + result.summary(_SCREEN - used - 2 - (above + below).count("\n")) + "\n\n" + below
    fields = _picked(result, *names)
    for name in ("n_global_by_tau", "known_spanned"):
        if (series := getattr(result, name)) is not None:
            fields[name] = dict(zip(map(str, series.index), series.tolist(), strict=True))
    moves = result.beta_moves.assign(date=result.beta_moves["date"].map(label))
    fields["beta_moves"] = moves.reset_index().to_dict("records")
    if risk:
        tables = {name: part for name, part in vars(risk).items() if isinstance(part, pd.DataFrame)}
        records = {name: _records(part.reset_index()) for name, part in tables.items()}
        fields["risk"] = vars(risk) | records | {"is_forecast": risk.half_life is not None}
    return Outcome(text, fields, "factors", table, result.plot)


def _written(arguments: Namespace) -> str:
    written = [path for name in OUTPUTS if (path := getattr(arguments, name))]
    if not written:
        return "Add --html FILE for a page with every factor, --covariance FILE for the risk model."
    line = f"Wrote {', '.join(written)}."
    if not arguments.covariance:
        return line
    if arguments.differences:
        what = "changes"
    elif arguments.is_changes:
        what = "returns, as the file has them"
    else:
        what = "log returns"
    return f"{line}\nThe covariance is that of one period's {what}."


def _records(table: pd.DataFrame) -> list[dict[str, Any]]:
    return json.loads(table.to_json(orient="records", double_precision=15))


def _count(arguments: Namespace, returns: pd.DataFrame) -> Outcome:
    if arguments.n_observations and arguments.factor_returns:
        raise OptionError("A matrix has no dates, so it gives no factor returns. Leave out --factor-returns.")
    result = count_factors(
        returns, arguments.method, n_observations=arguments.n_observations, **given_options(arguments)
    )
    _write_factors(arguments, result)
    fields = _picked(result, "n_factors", "n_assets", "n_observations", "method", "options", "stopped_at")
    if result.factors:
        fields |= _picked(result, "n_factors_range", "n_local", "local_members", "converged")
    text = result.summary() + _pointer(arguments)
    return Outcome(text, fields, "components", result.components.reset_index(), result.plot)


def _compare(arguments: Namespace, returns: pd.DataFrame) -> Outcome:
    table = compare(returns, arguments.method, n_observations=arguments.n_observations, **given_options(arguments))
    sizes = _sizes(returns) | ({"n_observations": arguments.n_observations} if arguments.n_observations else {})

    def plot(path: str) -> None:
        from igf.explaining import count_plots
        from igf.output import style

        style.save(count_plots.comparison(table, _source(arguments, **sizes)), [path])

    width = max(map(len, table.index))
    lines = [f"{'method':{width}}  factors  options"]
    for row in table.itertuples():
        remark = row.note or row.options
        if row.stopped_at == "k_max":
            remark += "; ended at k_max"
        lines.append(f"{row.Index:{width}}  {'-' if row.note else row.n_factors:>7}  {remark}".rstrip())
    lines += [
        "",
        *(textwrap.fill(line, WIDTH, subsequent_indent="  ", break_on_hyphens=False) for line in table.attrs["advice"]),
    ]
    fields = sizes | table.attrs | {"seed": given_options(arguments).get("rng", 0)}
    return Outcome("\n".join(lines) + _pointer(arguments), fields, "methods", table.reset_index(), plot)


def _rolling(arguments: Namespace, returns: pd.DataFrame) -> Outcome:
    windows = {"window": arguments.window, "step": arguments.step}
    running = {
        "progress": is_watched(),
        "n_jobs": arguments.jobs,
        "max_missing": arguments.max_missing if arguments.per_window else None,
    }
    table = rolling(returns, arguments.method, **running, **windows, **given_options(arguments))

    def plot(path: str) -> None:
        from igf.explaining import count_plots
        from igf.output import style

        source = _source(arguments, returns.shape[1], arguments.window)
        style.save(count_plots.through_time(table, arguments.method, source), [path])

    rows = (table.rename(index=label) if isinstance(table.index, pd.DatetimeIndex) else table).reset_index()
    found = table["n_factors"]
    ending = (
        f"{arguments.method} in {len(table)} windows of {arguments.window} returns: "
        f"median {found.median():g}, from {found.min()} to {found.max()}."
    )
    fields = {"method": arguments.method, **_sizes(returns), **windows, "median": float(found.median())}
    return Outcome(
        f"{rows.to_string(index=False, float_format='{:.3f}'.format)}\n\n{ending}", fields, "windows", rows, plot
    )


def _calibrate(arguments: Namespace, returns: pd.DataFrame | None) -> Outcome:
    if returns is None and None in (arguments.n_assets, arguments.n_observations):
        raise OptionError("Give a FILE, or both --n-assets and --n-observations.")
    asked = _picked(arguments, "n_assets", "n_observations", "k_max", "n_draws", "match_strength", "rng")
    result = calibrate_tau(returns, **asked, taus=arguments.taus or TAU_GRID, progress=is_watched())
    fields = _picked(result, "tau", "n_assets", "n_observations", "n_draws")
    return Outcome(result.summary(), fields, "grid", result.table, result.plot)


_COMMANDS: dict[str, Callable[[Namespace, Any], Outcome]] = {
    "explain": _explain,
    "count": _count,
    "compare": _compare,
    "rolling": _rolling,
    "calibrate": _calibrate,
}
