"""The one reader behind the library, the command line and the pipeline."""

import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path, PurePath
from typing import Any

import pandas as pd

from igf.errors import DataError, OptionError
from igf.output.files import StrPath
from igf.reading.cells.columns import shown_unusual_mark
from igf.reading.cells.numbers import may_hold_thousands, moves_a_thousandfold, unusual_mark
from igf.reading.containers import limits
from igf.reading.containers.formats import SUFFIX, naming, sheet_of
from igf.reading.containers.packing import content_of, unpacked_size, zipped_files
from igf.reading.folders import Reading, joined, read_all
from igf.reading.layouts.choice import read_layout
from igf.reading.options import ReadOptions
from igf.reading.vendors import crsp, fred_md
from igf.returns.cleaning import without_padding
from igf.returns.periods import changes
from igf.returns.plausibility import refuse_extremes, refuse_non_prices


def read(path: StrPath, options: ReadOptions, start: Any = None, end: Any = None, *, progress: bool = False) -> Reading:
    """Read a file or a folder, from `start` to `end` inclusive. It gives returns if `options` says so, else prices."""
    reading = read_either(path, options, start, end, progress=progress)
    if options.returns or options.differences or not (reading.is_crsp_returns or reading.is_titled_returns):
        return reading
    if reading.is_crsp_returns:
        notes = [*reading.notes, "compounded them into prices"]
        return replace(reading, table=crsp.compounded(reading.table), notes=notes, is_crsp_returns=False)
    raise DataError(f"{path}: it holds returns, not prices. Use --returns (option returns).")


def read_either(path: StrPath, options: ReadOptions, start: Any, end: Any, *, progress: bool) -> Reading:
    """As `read`, but a file that says that it holds returns gives those."""
    path = Path(path).expanduser()
    reading = _read_folder(path, options, progress) if path.is_dir() else _read_file(path, options, progress)
    notes: list[str] = []
    with naming(path):
        table = _between(reading.table, start, end)
        if options.differences and (reading.is_crsp_returns or reading.is_titled_returns):
            raise DataError("it holds returns, not levels. Leave out --differences (option differences).")
        if options.differences:
            refuse_extremes(table)
            table = changes(table.dropna(how="all"))
        elif options.returns or reading.is_crsp_returns or reading.is_titled_returns:
            table, notes = without_padding(table)
        else:
            notes = refuse_non_prices(table)
    return replace(reading, table=table, notes=reading.notes + notes)


def _read_file(path: Path, options: ReadOptions, progress: bool = False) -> Reading:
    with naming(path):
        content = content_of(path)
        if (files := zipped_files(content)) is None:
            return _read_content(content, path.name, options)
        names = [name for name in files if _is_data_file(name)] if len(files) > 1 else list(files)
        if len(names) == 1:
            return _read_content(files[names[0]], names[0], options)

        def read_one(name: str, options: ReadOptions) -> Reading:
            with naming(PurePath(name)):
                return _read_content(files[name], name, options)

        readings = read_all(names, read_one, files.__getitem__, options, progress)
        return joined(readings, sorted(set(files) - set(readings)), options)


def _read_content(content: bytes, name: str, options: ReadOptions) -> Reading:
    notes: list[str] = []
    sheet = sheet_of(content, options, notes)
    options = replace(options, date_order=options.date_order or fred_md.DATE_ORDER) if sheet.codes else options
    table, choice = read_layout(sheet, SUFFIX.sub("", PurePath(name).name), options, notes)
    if sheet.delimiter and not options.decimal and may_hold_thousands(table):
        mark = unusual_mark(sheet.delimiter)
        with suppress(DataError):  # some number does not fit that mark, so the move is real
            other = _read_content(content, name, replace(options, decimal=mark))
            if not moves_a_thousandfold(other.table):
                note = f"read with decimal {mark!r}, since a price would otherwise move a thousandfold"
                return replace(other, notes=[*other.notes, note], unusual_mark=mark)
    is_titled = bool(sheet.codes) or _is_titled_returns(sheet.title, table)
    table = fred_md.transformed(table, sheet.codes, notes) if sheet.codes else table
    shown = shown_unusual_mark(sheet, choice.columns[0])
    return Reading(table, choice.layout, choice.price_columns, notes, choice.is_crsp_returns, is_titled, shown)


def _is_data_file(name: str) -> bool:
    return bool(SUFFIX.search(name)) and not PurePath(name).name.lower().startswith(("readme", "license"))


def _read_folder(folder: Path, options: ReadOptions, progress: bool) -> Reading:
    entries = sorted(entry for entry in folder.iterdir() if not entry.name.startswith((".", "~$")))
    files = [entry for entry in entries if entry.is_file() and _is_data_file(entry.name)]
    total = 0
    for file in files:
        with naming(file):
            total += unpacked_size(file)
        with naming(folder):
            limits.check_bytes(total)
    readings = read_all(
        [file.name for file in files],
        lambda name, options: _read_file(folder / name, options),
        lambda name: content_of(folder / name),
        options,
        progress,
    )
    with naming(folder):
        return joined(readings, [entry.name for entry in entries if entry.name not in readings], options)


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


def _is_titled_returns(title: str, table: pd.DataFrame) -> bool:
    """The tables of Kenneth French's library say in their titles that they hold returns."""
    if not re.search(r"\breturns\b", title, re.IGNORECASE):
        return False
    return bool((table < 0).sum().sum() > 0.1 * table.count().sum())
