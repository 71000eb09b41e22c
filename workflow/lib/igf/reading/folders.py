"""The files of a folder or a zip archive. What one of them leaves unclear, the others may show."""

from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import zip_longest
from pathlib import PurePath
from typing import Any

import pandas as pd

from igf.errors import AmbiguityError, DataError, NoTableError
from igf.output.progress import tracked
from igf.reading.cells.vocabulary import ADJUSTED, AMBIGUOUS, CLOSES, key
from igf.reading.containers.formats import SUFFIX, naming
from igf.reading.layouts.joining import Reading
from igf.reading.lists import sheets_of
from igf.reading.options import CHOICES, ReadOptions
from igf.reading.symbols import Symbols

ReadOne = Callable[[str, ReadOptions], Reading]


def read_all(
    names: list[str], read_one: ReadOne, content: Callable[[str], bytes], options: ReadOptions, progress: bool
) -> dict[str, Reading]:
    """By name, each file that holds prices. `content` gives a file's bytes."""
    readings, ambiguous = {}, []
    for name in tracked(names, "Files", progress):
        try:
            reading = read_one(name, options)
            if isinstance(reading.table.index, pd.DatetimeIndex) or not _lists_the_others(name, content, names):
                readings[name] = reading
        except AmbiguityError:
            ambiguous += [] if _lists_the_others(name, content, names) else [name]
        except DataError as error:
            if not (isinstance(error, NoTableError) or _lists_the_others(name, content, names)):
                raise
    shown = _conventions([*readings, *ambiguous], read_one, options) if ambiguous else {}
    settled = replace(options, **shown)
    for name in ambiguous:
        reading, how = read_one(name, settled), " and ".join(f"{option} {value!r}" for option, value in shown.items())
        readings[name] = replace(reading, notes=[*reading.notes, f"read with {how}, as the other files show"])
    for name, field in _hidden_fields(readings).items():
        readings[name] = read_one(name, replace(settled if name in ambiguous else options, price_column=field))
    return {name: readings[name] for name in names if name in readings}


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


def _lists_the_others(name: str, content: Callable[[str], bytes], names: list[str]) -> bool:
    """Whether a column names most of the folder's files, each about once. A long table of prices repeats them."""
    others = Symbols(pd.Index([SUFFIX.sub("", PurePath(other).name) for other in names if other != name]))
    with suppress(DataError), naming(PurePath(name)):
        for sheet in sheets_of(content(name), "", others):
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
