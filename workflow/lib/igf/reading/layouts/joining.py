"""What a file gave, and many of those side by side."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from igf.errors import DataError, some
from igf.reading.cells.vocabulary import key
from igf.reading.containers import limits
from igf.reading.layouts.assemble import without_twin_columns
from igf.reading.options import ReadOptions, option

_PERIOD = re.compile(r"(?<=.)[-_ .](19|20)\d\d([-_]?(\d\d|[qQhH]\d)){0,2}$")
#: Binance has a file for each symbol, interval and period, such as BTCUSDT-1d-2024-01.
_INTERVAL = re.compile(r"(?<=.)-\d{1,2}(s|m|h|d|w|mo)$")


@dataclass(frozen=True)
class Reading:
    """A table with a row for each date and a column for each asset, and how it was got."""

    table: pd.DataFrame
    layout: str
    price_columns: list[str]
    notes: list[str]
    is_crsp_returns: bool = False
    #: Whether the file says that these are returns, as French's do, or how to make them, as FRED-MD does.
    is_titled_returns: bool = False


def _refuse_fields(tables: list[pd.DataFrame]) -> None:
    """Files with mostly the same columns, and other values, hold fields. No choice of duplicates mends that."""
    tables = [table for table in tables if table.shape[1] > 1]
    if len(tables) < 2 or tables[0].equals(tables[1]):
        return
    names = [set(map(key, table.columns)) for table in tables]
    shared = set.intersection(*names)
    if shared == set.union(*names) or (len(tables) > 2 and len(shared) > max(map(len, names)) / 2):
        fields = some((name for name in tables[0].columns if key(name) in shared), 10)
        raise DataError(
            f"each file has the columns {fields}. If each "
            f"is one asset's, name the column to use with {option('price_column', 'NAME')}."
        )


def joined(readings: dict[str, Reading], skipped: list[str], options: ReadOptions) -> Reading:
    """The files of a folder or a zip archive, side by side."""
    if not readings:
        raise DataError("there is no CSV, TSV, xlsx or Parquet file with prices in this folder.")
    by_note: dict[str, list[str]] = {}
    for name, reading in readings.items():
        for note in reading.notes:
            by_note.setdefault(note, []).append(name)
    notes = [f"{some(names, 3)}: {note}" for note, names in by_note.items()]
    notes += [f"skipped {some(skipped)}"] if skipped else []
    tables = [reading.table for reading in readings.values()]
    if undated := [name for name, one in readings.items() if not isinstance(one.table.index, pd.DatetimeIndex)]:
        raise DataError(
            f"every file in a folder needs dates, by which to line it up, and {some(undated)} has none. Add them, or "
            "move it away."
        )
    kinds = {(reading.is_crsp_returns, reading.is_titled_returns) for reading in readings.values()}
    if len(kinds) > 1 and not options.returns:
        raise DataError("some of its files hold returns and others prices. Put each kind in a folder of its own.")
    tables = end_to_end(tables, notes)
    if any(reading.layout == "wide table" for reading in readings.values()):
        _refuse_fields(tables)

    index = pd.DatetimeIndex(pd.unique(np.concatenate([table.index for table in tables])), name="Date").sort_values()
    limits.check_cells(len(index), sum(table.shape[1] for table in tables))
    values = np.hstack([table.reindex(index).to_numpy() for table in tables])
    table = pd.DataFrame(values, index, [asset for table in tables for asset in table.columns], copy=False)
    price_columns = sorted({name for reading in readings.values() for name in reading.price_columns})
    layout = f"folder of {len(readings)} files"
    return Reading(without_twin_columns(table, options, notes), layout, price_columns, notes, *max(kinds))


def end_to_end(tables: list[pd.DataFrame], notes: list[str]) -> list[pd.DataFrame]:
    """Tables of the same assets on different dates, such as AAPL_2023 and AAPL_2024, become one."""
    alike: dict[tuple[str, ...], list[pd.DataFrame]] = {}
    for table in tables:
        names = list(table.columns)
        is_dated = len(names) == 1 and _PERIOD.search(names[0])
        assets = (_INTERVAL.sub("", _PERIOD.sub("", names[0])),) if is_dated else tuple(names)
        alike.setdefault(assets, []).append(table)
    joined = []
    for assets, parts in alike.items():
        if len(parts) > 1 and (whole := pd.concat([part.set_axis(assets, axis=1) for part in parts])).index.is_unique:
            parts = [whole.sort_index()]
        joined += parts
    if len(joined) < len(tables):
        notes.append("put the files that hold the same assets on different dates end to end")
    return joined
