"""What a file gave, and many of those side by side."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from igf.errors import DataError, some
from igf.reading.containers import limits
from igf.reading.layouts.assemble import without_twin_columns
from igf.reading.options import ReadOptions, option


@dataclass(frozen=True)
class Reading:
    """A table with a row for each date and a column for each asset, and how it was got."""

    table: pd.DataFrame
    layout: str
    price_columns: list[str]
    notes: list[str]
    is_crsp_returns: bool = False
    #: Whether the line above the header says that these are returns, as in French's files.
    is_titled_returns: bool = False


def joined(readings: dict[str, Reading], skipped: list[str], options: ReadOptions) -> Reading:
    """The files of a folder or a zip archive, side by side."""
    if not readings:
        raise DataError("there is no CSV, TSV, xlsx or Parquet file in this folder.")
    by_note: dict[str, list[str]] = {}
    for name, reading in readings.items():
        for note in reading.notes:
            by_note.setdefault(note, []).append(name)
    notes = [f"{some(names, 3)}: {note}" for note, names in by_note.items()]
    notes += [f"skipped {some(skipped)}"] if skipped else []
    tables = [reading.table for reading in readings.values()]
    if not all(isinstance(table.index, pd.DatetimeIndex) for table in tables):
        raise DataError("every file in a folder needs dates, by which to line it up with the others.")
    kinds = {(reading.is_crsp_returns, reading.is_titled_returns) for reading in readings.values()}
    if len(kinds) > 1 and not options.returns:
        raise DataError("some of its files hold returns and others prices. Put each kind in a folder of its own.")
    if len(tables) > 1 and all(table.columns.equals(tables[0].columns) for table in tables):
        if not tables[0].index.intersection(tables[1].index).size:  # a file for each period
            table = pd.concat(tables).sort_index()
            tables = [table] if table.index.is_unique else tables
        elif next(iter(readings.values())).layout == "wide table" and not tables[0].equals(tables[1]):
            raise DataError(
                f"each file has the columns {some(tables[0].columns, 10)}. If each is one asset's, name the column "
                f"to use with {option('price_column', 'NAME')}."
            )

    index = pd.DatetimeIndex(pd.unique(np.concatenate([table.index for table in tables])), name="Date").sort_values()
    limits.check_cells(len(index), sum(table.shape[1] for table in tables))
    values = np.hstack([table.reindex(index).to_numpy() for table in tables])
    table = pd.DataFrame(values, index, [asset for table in tables for asset in table.columns], copy=False)
    price_columns = sorted({name for reading in readings.values() for name in reading.price_columns})
    layout = f"folder of {len(readings)} files"
    return Reading(without_twin_columns(table, options, notes), layout, price_columns, notes, *max(kinds))
