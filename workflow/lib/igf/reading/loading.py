"""The one way from a file to returns, for the commands and for the pipeline."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from igf.errors import DataError, OptionError, some
from igf.output.files import StrPath, name_of
from igf.output.text import label
from igf.reading.folders import Reading
from igf.reading.options import ReadOptions
from igf.reading.reader import read, read_either
from igf.returns.cleaning import LEAST_OBSERVATIONS, REPORT_COLUMNS, Cleaned, Cleaning
from igf.returns.plausibility import refuse_extremes, refuse_matrix, remarks
from igf.returns.units import from_prices, unit_of


@dataclass(frozen=True)
class Loaded:
    """Returns, with an account of the file that they came from."""

    path: str
    #: What the file holds: prices, returns, changes or a matrix.
    kind: str
    reading: Reading
    cleaned: Cleaned
    notes: list[str]
    frequency: str | None = None

    @property
    def returns(self) -> pd.DataFrame:
        """Or the matrix. The `attrs` are those that `log_returns` gives."""
        returns = self.cleaned.returns
        left_out = self.reading.table.columns.difference(returns.columns, sort=False)
        dropped = dict.fromkeys(map(str, left_out), "--drop-missing dropped them for their gaps") | self.cleaned.dropped
        returns.attrs |= {"notes": [line.strip() for line in self.lines(with_folders=False)], "dropped": dropped}
        if self.kind == "prices":
            returns.attrs |= from_prices(returns, self.reading.is_adjusted)
        elif self.kind == "changes":
            returns.attrs |= {"unit": "changes"}
        else:
            returns.attrs |= {"adjusted": self.reading.is_crsp_returns}
        return returns

    def to_dict(self) -> dict[str, Any]:
        table = self.reading.table
        is_dated = isinstance(table.index, pd.DatetimeIndex)
        return {
            "file": self.path,
            "kind": "returns" if self.kind == "changes" else self.kind,
            "layout": self.reading.layout,
            "price_columns": self.reading.price_columns,
            "first_date": label(table.index[0]) if is_dated else None,
            "last_date": label(table.index[-1]) if is_dated else None,
            "assets": self.cleaned.returns.columns.tolist(),
            "dropped": table.columns.difference(self.cleaned.returns.columns, sort=False).tolist(),
            "notes": self.notes,
        }

    def lines(self, *, with_folders: bool = True) -> list[str]:
        name = self.path if with_folders else name_of(self.path)
        lines = [f"Read {name}: {_account(self.kind, self.reading)}.", *(f"  {note}" for note in self.notes)]
        if self.kind == "matrix":
            return lines
        returns = self.cleaned.returns
        share = np.isnan(returns.to_numpy()).mean()
        gaps = f", with {share:.1%} of them in gaps" if share >= 0.0005 else ""
        how_often = f"{self.frequency} " if self.frequency else ""
        ending = "; none was dropped." if returns.shape[1] == self.reading.table.shape[1] else "."
        return [*lines, f"Using {returns.shape[1]} assets and {len(returns)} {how_often}returns{gaps}{ending}"]


def load(
    path: StrPath,
    options: ReadOptions,
    cleaning: Cleaning,
    start: Any = None,
    end: Any = None,
    *,
    drop_missing: str | None = None,
    as_logs: bool = False,
    progress: bool = False,
) -> Loaded:
    """Prices give log returns, and a file of returns gives those as they are. `as_logs` takes them for simple ones.

    `drop_missing` is "dates" or "assets": what to drop of a file of returns where it has gaps.
    """
    reading = (read if as_logs else read_either)(path, options, start, end, progress=progress)
    table = reading.table
    notes = list(reading.notes)
    kind = "prices"
    if options.differences:
        kind = "changes"
    elif options.returns or reading.is_crsp_returns or reading.is_titled_returns:
        kind = "returns"
    if table.empty:
        raise DataError(f"{path} has too few rows. Give at least {LEAST_OBSERVATIONS} dates.")
    if table.shape[1] < 2:
        raise DataError(
            f"{path} has {_account(kind, reading)}. Counting factors takes many: give a table of them, or a folder "
            "with a file for each."
        )

    if kind == "prices":
        if drop_missing:
            raise OptionError("--drop-missing is for a file of returns, and this is read as prices. Leave it out.")
        cleaned = cleaning.of_prices(table)
        notes += remarks(cleaned, table)
    else:
        refuse_extremes(table)
        refuse_matrix(table.to_numpy())
        if as_logs:
            table = _as_logs(table, path)
        if drop_missing:
            table = _without_gaps(table, drop_missing, notes)
        cleaned = cleaning.of_returns(table)
        notes += remarks(cleaned)
        if kind == "returns" and unit_of(cleaned.returns, {}) == "percent":
            notes.append("took the returns for percent; factor returns and the covariance keep that unit")
    if cleaned.returns.shape[1] < 2:
        raise DataError(
            f"{len(cleaned.dropped)} of the {table.shape[1]} assets ({some(cleaned.dropped)}) miss too many values or "
            "never move. Give longer histories."
        )
    return Loaded(str(path), kind, reading, cleaned, notes, cleaning.frequency)


def load_matrix(path: StrPath, options: ReadOptions) -> Loaded:
    reading = read_either(path, replace(options, returns=True), None, None, progress=False)
    return Loaded(
        str(path), "matrix", reading, Cleaned(reading.table, pd.DataFrame(columns=REPORT_COLUMNS)), reading.notes
    )


def _account(kind: str, reading: Reading) -> str:
    table = reading.table
    if kind == "matrix":
        return f"a matrix of {table.shape[1]} assets ({some(table.columns)})"
    rows = f"{len(table)} rows with no dates"
    if isinstance(table.index, pd.DatetimeIndex):
        rows = f"{len(table)} dates from {label(table.index[0])} to {label(table.index[-1])}"
    columns = " and ".join(name.removeprefix("column ") for name in reading.price_columns)
    source = f", from the column {columns}" if columns else ""
    return f"{kind} of {table.shape[1]} asset(s) ({some(table.columns)}) on {rows}; {reading.layout}{source}"


def _as_logs(returns: pd.DataFrame, path: StrPath) -> pd.DataFrame:
    if (returns <= -1).any(axis=None):
        raise DataError(f"{path}: it has returns of -1 or less. Give them as fractions, not percent.")
    return np.log1p(returns)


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
