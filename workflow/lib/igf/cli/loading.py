"""From the command line's file to returns, with an account of what was read."""

from argparse import Namespace
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from typing import Any

import pandas as pd

from igf.api.panel import LEAST_OBSERVATIONS
from igf.errors import DataError, OptionError, some
from igf.estimators.registry import lookup
from igf.output.text import is_watched
from igf.reading.options import ReadOptions
from igf.reading.reader import read_either
from igf.reading.vendors import crsp
from igf.returns.cleaning import Cleaned, clean, clean_returns, label, summarise, unfilled
from igf.returns.plausibility import copies, heavy_filling, jumps, name_copies, refuse_extremes, refuse_matrix

_PAPER_MAX_MISSING = 0.05


@dataclass(frozen=True)
class Loaded:
    #: Or the matrix, if the file holds one.
    returns: pd.DataFrame
    #: What was read, as data and as lines.
    record: dict[str, Any]
    lines: list[str]
    #: Gives the returns as `igf count` would clean them for the paper's method.
    for_the_paper: Callable[[], pd.DataFrame]


def load(arguments: Namespace) -> Loaded:
    options = ReadOptions(**{field.name: getattr(arguments, field.name) for field in fields(ReadOptions)})
    is_matrix = arguments.command in ("count", "compare") and arguments.n_observations is not None
    options = replace(options, returns=True) if is_matrix else options
    reading = read_either(arguments.file, options, arguments.start, arguments.end, progress=is_watched())
    table = reading.table
    notes = list(reading.notes)
    is_changes = options.returns or options.differences or reading.is_crsp_returns or reading.is_titled_returns
    kind = "returns" if is_changes else "prices"
    if arguments.drop_missing and kind == "prices":
        raise OptionError("--drop-missing is for a file of returns, and this is read as prices. Leave it out.")

    if table.empty:
        raise DataError(f"{arguments.file} has too few rows. Give at least {LEAST_OBSERVATIONS} dates.")
    if kind == "returns":
        refuse_extremes(table)

    dated = isinstance(table.index, pd.DatetimeIndex)
    first, last = (label(table.index[i]) if dated else None for i in (0, -1))
    columns = " and ".join(name.removeprefix("column ") for name in reading.price_columns)
    column = f", from the column {columns}" if columns else ""
    rows = f"{len(table)} dates from {first} to {last}" if dated else f"{len(table)} rows with no dates"
    what = "changes" if options.differences else kind
    account = f"{what} of {table.shape[1]} asset(s) ({some(table.columns)}) on {rows}; {reading.layout}{column}"
    if is_matrix:
        kind = "matrix"
        returns = table
        account = f"a matrix of {table.shape[1]} assets ({some(table.columns)})"
    elif table.shape[1] < 2:
        raise DataError(
            f"{arguments.file} has {account}. Counting factors takes many: give a table of them, or a folder "
            "with a file for each."
        )
    else:
        refuse_matrix(table.to_numpy())
        table = crsp.one_period_returns(table) if reading.is_crsp_returns else table
        returns = _returns(table, kind, arguments, notes)

    dropped = table.columns.difference(returns.columns, sort=False).tolist()
    record = {
        "file": arguments.file,
        "kind": kind,
        "layout": reading.layout,
        "price_columns": reading.price_columns,
        "first_date": first,
        "last_date": last,
        "assets": returns.columns.tolist(),
        "dropped": dropped,
        "notes": notes,
    }
    lines = [f"Read {arguments.file}: {account}.", *(f"  {note}" for note in notes)]
    if not is_matrix:
        share = returns.isna().mean(axis=None)
        gaps = f", with {share:.1%} of them in gaps" if share >= 0.0005 else ""
        how_often = f"{arguments.frequency} " if arguments.frequency else ""
        ending = "." if dropped else "; none was dropped."
        lines.append(f"Using {returns.shape[1]} assets and {len(returns)} {how_often}returns{gaps}{ending}")
    as_count = Namespace(**vars(arguments) | {"command": "count", "method": "igf"})
    return Loaded(returns, record, lines, lambda: _returns(table, kind, as_count, []))


def _returns(table: pd.DataFrame, kind: str, arguments: Namespace, notes: list[str]) -> pd.DataFrame:
    given = table.columns
    if arguments.drop_missing:
        table = _without_gaps(table, arguments.drop_missing, notes)
    gappy = map(str, given.difference(table.columns))
    cleaned = _cleaned(table, kind, arguments)
    returns = cleaned.returns
    notes += [*summarise(cleaned.report), *heavy_filling(cleaned.share_filled)]
    if kind == "prices":
        notes += jumps(returns, table)
    elif not arguments.differences and returns.abs().median(axis=None) > 0.2 and returns.min(axis=None) >= -100:
        notes.append("the returns are not fractions, and may be percent; every result keeps their units")
    dropped = cleaned.dropped
    if returns.shape[1] > 1 and (found := copies(returns)):
        notes.append(f"dropped {len(found)} copies of other columns: {name_copies(returns.columns, found)}")
        dropped |= {str(returns.columns[i]): f"its prices are a copy of {returns.columns[found[i]]}'s" for i in found}
        returns = returns.drop(columns=returns.columns[list(found)])
    if returns.shape[1] < 2:
        cure = "Give longer histories." if arguments.command == "explain" else "igf explain takes gaps as they are."
        raise DataError(
            f"{len(dropped)} of the {table.shape[1]} assets ({some(dropped)}) miss too many values, never move or "
            f"are copies. {cure}"
        )
    returns.attrs = {"dropped": dict.fromkeys(gappy, "--drop-missing dropped them for their gaps") | dropped}
    return returns


def _cleaned(table: pd.DataFrame, kind: str, arguments: Namespace) -> Cleaned:
    """Gaps stay for a method that takes them."""
    by_window = getattr(arguments, "per_window", False)
    takes_gaps = arguments.command == "explain" or (
        arguments.command in ("count", "rolling") and lookup(arguments.method).takes_gaps
    )
    if by_window:
        max_missing = 1.0
    elif arguments.max_missing is not None:
        max_missing = arguments.max_missing
    else:
        max_missing = 1 if takes_gaps else _PAPER_MAX_MISSING
    fill = not (takes_gaps or by_window)
    if kind == "returns":
        return clean_returns(table, max_missing=max_missing, fill=fill, frequency=arguments.frequency)
    to_returns = clean if fill else unfilled
    return to_returns(table, max_missing=max_missing, frequency=arguments.frequency)


def _without_gaps(table: pd.DataFrame, drop: str, notes: list[str]) -> pd.DataFrame:
    returns = table.dropna(how="all").dropna(axis=1, how="all").dropna(axis=0 if drop == "dates" else 1)
    if len(returns) < LEAST_OBSERVATIONS <= len(table) or returns.shape[1] < 2:
        notes.append(f"kept the gaps, since too few {drop} have none")
        return table
    if len(returns) < len(table):
        notes.append(f"dropped {len(table) - len(returns)} row(s) with missing values")
    if len(gone := table.columns.difference(returns.columns, sort=False)):
        notes.append(f"dropped {len(gone)} asset(s) with missing values: {some(gone)}")
    return returns
