"""The one reader behind the library, the command line and the pipeline."""

import gzip
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from igf.cleaning import refuse_non_prices
from igf.errors import DataError, OptionError, some
from igf.files import StrPath
from igf.reading import limits
from igf.reading.assemble import without_twin_columns
from igf.reading.layouts import read_layout
from igf.reading.options import ReadOptions
from igf.reading.parquet import parquet_sheet
from igf.reading.sheet import Sheet, find_sheet
from igf.reading.text import text_rows
from igf.reading.workbook import workbook_rows

_SUFFIX = re.compile(r"\.(csv|tsv|txt|xlsx|parquet|pq)(\.gz)?$", re.IGNORECASE)
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Reading:
    """A table with a row for each date and a column for each asset, and how it was got."""

    table: pd.DataFrame
    layout: str
    price_columns: list[str]
    notes: list[str]


def read(path: StrPath, options: ReadOptions, start: Any = None, end: Any = None) -> Reading:
    """Read a file or a folder, from `start` to `end` inclusive."""
    path = Path(path).expanduser()
    reading = _read_folder(path, options) if path.is_dir() else _read_file(path, options)
    with _naming(path):
        table = _between(reading.table, start, end)
        if not options.returns:
            refuse_non_prices(table)
    return Reading(table, reading.layout, reading.price_columns, reading.notes)


def _read_file(path: Path, options: ReadOptions) -> Reading:
    notes: list[str] = []
    with _naming(path):
        sheet = _sheet(path, options, notes)
        table, choice = read_layout(sheet, _SUFFIX.sub("", path.name), options, notes)
    return Reading(table, choice.layout, choice.price_columns, notes)


def _sheet(path: Path, options: ReadOptions, notes: list[str]) -> Sheet:
    """The first bytes, not the name, say what kind of file it is."""
    if path.exists() and not path.is_file():
        raise DataError("it is not a regular file. Save the data to one first.")
    limits.unpacked_size(path)
    content = path.read_bytes()
    if content.startswith(limits.GZIP):
        content = gzip.decompress(content)
        if content.startswith((limits.ZIP, limits.GZIP)):
            raise DataError("it is packed twice. Unpack the outer gzip layer first.")
    if content.startswith(b"PAR1"):
        return parquet_sheet(content, options)
    if content.startswith(_OLD_EXCEL):
        raise DataError("it is an old or encrypted Excel file. Save it as plain xlsx or CSV.")
    if content.startswith(limits.ZIP):
        # A workbook leaves out empty cells, so a short row is nothing to remark on.
        found: list[str] = []
        sheet = find_sheet(workbook_rows(content, options.sheet, notes), "", options, found)
        notes += [note for note in found if "end early" not in note]
        return sheet
    return find_sheet(*text_rows(content, options.encoding, notes), options, notes)


def _read_folder(folder: Path, options: ReadOptions) -> Reading:
    entries = sorted(entry for entry in folder.iterdir() if not entry.name.startswith((".", "~$")))
    files = [entry for entry in entries if entry.is_file() and _SUFFIX.search(entry.name)]
    files = [file for file in files if not file.name.lower().startswith(("readme", "license"))]
    if not files:
        raise DataError(f"{folder}: there is no CSV, TSV, xlsx or Parquet file in this folder.")
    total = 0
    for file in files:
        with _naming(file):
            total += limits.unpacked_size(file)
        with _naming(folder):
            limits.check_bytes(total)

    readings = {file.name: _read_file(file, options) for file in files}
    by_note: dict[str, list[str]] = {}
    for name, reading in readings.items():
        for note in reading.notes:
            by_note.setdefault(note, []).append(name)
    notes = [f"{some(names, 3)}: {note}" for note, names in by_note.items()]
    if others := sorted(entry.name for entry in set(entries) - set(files)):
        notes.append(f"skipped {some(others)}")
    tables = [reading.table for reading in readings.values()]
    with _naming(folder):
        if not all(isinstance(table.index, pd.DatetimeIndex) for table in tables):
            raise DataError("every file in a folder needs dates, by which to line it up with the others.")
        index = tables[0].index.append([table.index for table in tables[1:]]).unique().sort_values()
        limits.check_cells(len(index), sum(table.shape[1] for table in tables))
        table = without_twin_columns(pd.concat([table.reindex(index) for table in tables], axis=1), options, notes)
    price_columns = sorted({name for reading in readings.values() for name in reading.price_columns})
    return Reading(table, f"folder of {len(files)} files", price_columns, notes)


def _between(table: pd.DataFrame, start: Any, end: Any) -> pd.DataFrame:
    if start is None and end is None:
        return table
    if not isinstance(table.index, pd.DatetimeIndex):
        raise DataError("it has no dates, so start and end cannot apply.")
    for name, bound in (("start", start), ("end", end)):
        if isinstance(bound, str) and not re.fullmatch(r"\d{4}(-\d\d){0,2}([T ][\d:]+)?", bound):
            raise OptionError(f"{name} must be a date written as YYYY-MM-DD; got {bound!r}.")
    try:
        chosen = table.loc[start:end]
    except (TypeError, ValueError):
        raise OptionError(f"start and end must be dates written as YYYY-MM-DD; got {start!r} and {end!r}.") from None
    if chosen.empty:
        first, last = table.index[[0, -1]].strftime("%Y-%m-%d")
        raise DataError(f"its dates run from {first} to {last}, and none lies between start and end.")
    return chosen


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    """Every failure to read becomes a `DataError` that starts with the path."""
    try:
        yield
    except DataError as error:
        raise DataError(f"{path}: {error}") from None
    except (EOFError, zlib.error, gzip.BadGzipFile, zipfile.BadZipFile, pa.ArrowException, SyntaxError) as error:
        raise DataError(f"{path}: it is damaged or cut short ({error}). Fetch or save it again.") from error
    except OSError as error:
        raise DataError(f"{path}: {error.strerror or error}. Check the path and the file.") from error
