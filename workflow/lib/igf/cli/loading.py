"""From the command line's file to returns, with an account of what was read."""

from argparse import Namespace
from dataclasses import dataclass, fields
from typing import Any

import pandas as pd

from igf.cleaning import clean, label, summarise
from igf.errors import DataError, OptionError, some
from igf.reading.options import ReadOptions
from igf.reading.reader import read


@dataclass(frozen=True)
class Loaded:
    returns: pd.DataFrame
    #: What was read, as data and as lines.
    record: dict[str, Any]
    lines: list[str]


def load(arguments: Namespace) -> Loaded:
    options = ReadOptions(**{field.name: getattr(arguments, field.name) for field in fields(ReadOptions)})
    if arguments.drop_missing and not options.returns:
        raise OptionError("--drop-missing goes with --returns; for prices, use --max-missing.")
    reading = read(arguments.file, options, arguments.start, arguments.end)
    table, notes = reading.table, list(reading.notes)
    dated = isinstance(table.index, pd.DatetimeIndex)
    first, last = (label(table.index[i]) if dated else None for i in (0, -1))
    kind = "returns" if options.returns else "prices"
    column = f", from the column {' and '.join(reading.price_columns)}" if reading.price_columns else ""
    rows = f"{len(table)} dates from {first} to {last}" if dated else f"{len(table)} rows with no dates"
    account = f"{kind} of {table.shape[1]} asset(s) ({some(table.columns)}) on {rows}; {reading.layout}{column}"
    if table.shape[1] < 2:
        raise DataError(
            f"{arguments.file} has {account}. Counting factors takes many: give a table of them, or a folder "
            "with a file for each."
        )

    if options.returns:
        returns = _complete(table, arguments.drop_missing, notes)
    else:
        cleaned = clean(table, max_missing=arguments.max_missing)
        returns = cleaned.returns
        notes += summarise(cleaned.report)
    dropped = table.columns.difference(returns.columns, sort=False).tolist()
    if returns.shape[1] < 2:
        raise DataError(
            f"{len(dropped)} of the {table.shape[1]} assets ({some(dropped)}) miss too many values or never move. "
            "Narrow the dates with --start and --end, or raise --max-missing."
        )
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
    using = f"Using {returns.shape[1]} assets and {len(returns)} returns" + ("." if dropped else "; none was dropped.")
    return Loaded(returns, record, [f"Read {arguments.file}: {account}.", *(f"  {note}" for note in notes), using])


def _complete(table: pd.DataFrame, drop: str | None, notes: list[str]) -> pd.DataFrame:
    """Returns cannot be interpolated, so the user says what gives way to a gap."""
    returns = table.dropna(how="all").dropna(axis=1, how="all")
    if drop:
        returns = returns.dropna(axis=0 if drop == "dates" else 1)
    if len(returns) < len(table):
        notes.append(f"dropped {len(table) - len(returns)} row(s) with missing values")
    if len(gone := table.columns.difference(returns.columns, sort=False)):
        notes.append(f"dropped {len(gone)} asset(s) with missing values: {some(gone)}")
    if (gaps := returns.isna().any()).any():
        raise DataError(
            f"Column(s) {some(returns.columns[gaps])} have missing values. Use --drop-missing dates or "
            "--drop-missing assets."
        )
    return returns
