"""The files of a folder or a zip archive, side by side. What one of them leaves unclear, the others may show."""

import re
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import zip_longest
from pathlib import PurePath
from typing import Any

import numpy as np
import pandas as pd

from igf.errors import AmbiguityError, DataError, NoTableError, some
from igf.output.progress import tracked
from igf.reading.cells.vocabulary import ADJUSTED, AMBIGUOUS, CLOSES, key
from igf.reading.containers import limits
from igf.reading.containers.formats import SUFFIX, naming
from igf.reading.layouts.assemble import without_twin_columns
from igf.reading.lists import sheets_of
from igf.reading.options import CHOICES, ReadOptions, option
from igf.reading.symbols import Symbols
from igf.returns.periods import period_of

ReadOne = Callable[[str, ReadOptions], "Reading"]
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
    #: The decimal mark that a text file shows, where its delimiter suggests the other.
    unusual_mark: str | None = None

    @property
    def is_adjusted(self) -> bool:
        """Whether the file says that its prices are adjusted for splits."""
        has_factors = any(note.startswith("adjusted ") for note in self.notes)
        names = [key(name.removeprefix("column ")) for name in self.price_columns]
        return has_factors or (bool(names) and set(names).issubset(ADJUSTED))


def read_all(
    names: list[str], read_one: ReadOne, content: Callable[[str], bytes], options: ReadOptions, progress: bool
) -> dict[str, Reading]:
    """By name, each file that holds prices. `content` gives a file's bytes."""

    def is_a_list(name: str) -> bool:
        return _lists_the_others(name, content, names, options.encoding)

    readings = {}
    ambiguous = []
    for name in tracked(names, "Files", progress):
        try:
            reading = read_one(name, options)
            if isinstance(reading.table.index, pd.DatetimeIndex) or not is_a_list(name):
                readings[name] = reading
        except AmbiguityError:
            if not is_a_list(name):
                ambiguous.append(name)
        except DataError as error:
            if not (isinstance(error, NoTableError) or is_a_list(name)):
                raise
    shown = _conventions([*readings, *ambiguous], read_one, options) if ambiguous else {}
    settled = _overruled(readings, read_one, options) | dict.fromkeys(ambiguous, shown)
    for name, conventions in settled.items():
        reading = read_one(name, replace(options, **conventions))
        how = " and ".join(f"{option} {value!r}" for option, value in conventions.items())
        readings[name] = replace(reading, notes=[*reading.notes, f"read with {how}, as the other files show"])
    for name, field in _hidden_fields(readings).items():
        readings[name] = read_one(name, replace(options, **settled.get(name, {}), price_column=field))
    return {name: readings[name] for name in names if name in readings}


def _overruled(readings: dict[str, Reading], read_one: ReadOne, options: ReadOptions) -> dict[str, dict[str, Any]]:
    """The files in which 1.437 is another number under the unusual mark that some files show, if it fits them all."""
    marks = {reading.unusual_mark for reading in readings.values()} - {None}
    if options.decimal or len(marks) != 1:
        return {}
    convention: dict[str, Any] = {"decimal": marks.pop()}
    silent = [name for name, reading in readings.items() if not reading.unusual_mark]
    try:
        tables = {name: read_one(name, replace(options, **convention)).table for name in silent}
    except DataError:
        return {}
    return {name: convention for name, table in tables.items() if not table.equals(readings[name].table)}


def _conventions(names: list[str], read_one: ReadOne, options: ReadOptions) -> dict[str, Any]:
    """The decimal mark and the order of dates, where only one of them fits every file."""

    def fits(name: str, convention: dict[str, Any]) -> bool:
        try:
            read_one(name, replace(options, **convention))
        except DataError as error:
            return isinstance(error, AmbiguityError)  # which is then about the other convention
        return True

    fitting = {
        option: [value for value in CHOICES[option] if all(fits(name, {option: value}) for name in names)]
        for option in ("decimal", "date_order")
        if getattr(options, option) is None
    }
    return {option: values[0] for option, values in fitting.items() if len(values) == 1}


def _lists_the_others(name: str, content: Callable[[str], bytes], names: list[str], encoding: str | None) -> bool:
    """Whether a column names most of the folder's files, each about once. A long table of prices repeats them."""
    others = Symbols(pd.Index([SUFFIX.sub("", PurePath(other).name) for other in names if other != name]))
    with suppress(DataError), naming(PurePath(name)):
        for sheet in sheets_of(content(name), name="", symbols=others, encoding=encoding):
            for column in zip_longest(*(cells for _, cells in sheet.rows), fillvalue=""):
                if (n_named := others.count(column)) > max(len(others.assets) / 2, 1):
                    return bool((others.places(column) >= 0).sum() < 2 * n_named)
    return False


def _hidden_fields(readings: dict[str, Reading]) -> dict[str, str]:
    """The files that were read as wide tables though they hold one asset, and the column of each one's prices."""
    wide = {name: reading.table.columns for name, reading in readings.items() if reading.layout == "wide table"}
    in_files = Counter(key(column) for columns in wide.values() for column in set(columns))
    chosen = [key(column) for reading in readings.values() for column in reading.price_columns]
    repeated = [word for word in ADJUSTED + CLOSES if in_files[word] > 1 and word not in AMBIGUOUS]
    fields = list(dict.fromkeys(chosen + repeated))
    found = {name: [own for field in fields for own in columns if key(own) == field] for name, columns in wide.items()}
    return {name: columns[0] for name, columns in found.items() if columns}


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


def _summaries(readings: dict[str, Reading]) -> list[str]:
    """The tables by year or quarter in a folder whose files mostly have dates that come more often."""
    indexes = {name: reading.table.index for name, reading in readings.items()}
    dated = {name: index for name, index in indexes.items() if isinstance(index, pd.DatetimeIndex) and len(index) > 2}
    coarse = [name for name, index in dated.items() if period_of(index) in ("Q", "Y")]
    return coarse if len(coarse) < len(dated) / 2 else []


def joined(readings: dict[str, Reading], skipped: list[str], options: ReadOptions) -> Reading:
    """The files of a folder or a zip archive, side by side."""
    if not readings:
        raise DataError("there is no CSV, TSV, xlsx or Parquet file with prices in this folder.")
    coarse = _summaries(readings)
    readings = {name: reading for name, reading in readings.items() if name not in coarse}
    by_note: dict[str, list[str]] = {}
    for name, reading in readings.items():
        for note in reading.notes:
            by_note.setdefault(note, []).append(name)
    notes = [f"{some(names, 3)}: {note}" for note, names in by_note.items()]
    if skipped:
        notes.append(f"skipped {some(skipped)}")
    if coarse:
        notes.append(f"skipped {some(coarse)}, whose rows are years or quarters")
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
