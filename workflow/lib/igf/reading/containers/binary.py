"""Tables from Parquet, Feather, Stata, MATLAB and NumPy files. Sizes are checked first, and nothing is unpickled."""

import io
import math
import re
import struct
import warnings
import zipfile
import zlib
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from igf.errors import DataError, some
from igf.reading.cells.dates import STATA
from igf.reading.cells.vocabulary import DATES, key
from igf.reading.containers.limits import check_bytes, check_cells
from igf.reading.options import ReadOptions, option

_DAMAGE = (ValueError, KeyError, TypeError, IndexError, OSError, EOFError, struct.error, zlib.error, pa.ArrowException)


def binary_frame(name: str, content: bytes, options: ReadOptions, notes: list[str]) -> pd.DataFrame:
    """`name` is one of READERS."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about labels and old versions
            return READERS[name](content, options, notes)
    except DataError:
        raise
    except _DAMAGE as error:
        raise DataError(f"it is a damaged {name} file, or cut short ({error}). Fetch or save it again.") from error


def _parquet(content: bytes, options: ReadOptions, notes: list[str]) -> pd.DataFrame:
    from pyarrow import parquet

    file = parquet.ParquetFile(pa.BufferReader(content))
    check_cells(file.metadata.num_rows, file.metadata.num_columns)
    check_bytes(sum(file.metadata.row_group(i).total_byte_size for i in range(file.metadata.num_row_groups)))
    return file.read().to_pandas(date_as_object=False)


def _feather(content: bytes, options: ReadOptions, notes: list[str]) -> pd.DataFrame:
    from pyarrow import dataset, feather

    if content.startswith(b"ARROW1"):  # the older version is never compressed
        fragment = dataset.IpcFileFormat().make_fragment(pa.BufferReader(content))
        check_cells(fragment.count_rows(), len(fragment.physical_schema))
    table = feather.read_table(pa.BufferReader(content))
    check_bytes(table.nbytes)
    return table.to_pandas(date_as_object=False)


def _arrow_stream(content: bytes, options: ReadOptions, notes: list[str]) -> pd.DataFrame:
    stream = pa.ipc.open_stream(content)
    batches = []
    for batch in stream:
        batches.append(batch)
        check_bytes(sum(batch.nbytes for batch in batches))
    table = pa.Table.from_batches(batches, stream.schema)
    check_cells(*table.shape)
    return table.to_pandas(date_as_object=False)


def _stata(content: bytes, options: ReadOptions, notes: list[str]) -> pd.DataFrame:
    frame = pd.read_stata(io.BytesIO(content), convert_categoricals=False)
    check_cells(*frame.shape)
    dates = [name for name in frame if key(name) in (*DATES, key(options.date_column or "date"))]
    # pandas leaves two of Stata's formats as numbers. Those of %tC are milliseconds, and those of %tb business days.
    has_milliseconds = b"%tC" in content
    for name in frame.columns[frame.dtypes == "object"]:
        if has_milliseconds and isinstance(frame[name].iloc[0], int | float):
            frame[name] = STATA + pd.to_timedelta(frame[name].astype(float), unit="ms")
    if re.search(rb"%tb\w+[:\0]", content):
        raise DataError("its dates count business days (%tb), by a calendar that it lacks. Convert them with dofb().")
    for name in dates:
        if frame[name].dtype.kind not in "fi" or not (largest := frame[name].abs().max()) < 40_000:
            continue
        if frame[name].between(1800, 2099).all() or (key(name) in ("month", "time", "day") and largest < 1000):
            continue  # years, months since 1960, or a part of a date
        frame[name] = STATA + pd.to_timedelta(frame[name], unit="D")
        notes.append(f"took {name!r} for days since {STATA:%Y-%m-%d}, as Stata counts them")
    # Symbols are often stored as numbers with labels. Elsewhere the numbers are the data.
    if dates and frame[dates[0]].duplicated().any():
        with suppress(ValueError):  # two numbers with one label
            for name, column in pd.read_stata(io.BytesIO(content)).select_dtypes("category").items():
                if all(isinstance(label, str) for label in column.cat.categories):
                    frame[name] = column.astype(object)
    return frame


def _matlab(content: bytes, options: ReadOptions, notes: list[str]) -> pd.DataFrame:
    from scipy.io import matlab

    try:
        listed = []
        file = io.BytesIO(content)
        variables = matlab.varmats_from_mat(file) if content.startswith(b"MATLAB 5") else [("", file)]
        for _, variable in variables:
            with suppress(TypeError):  # an object, such as a datetime, has no shape
                listed += matlab.whosmat(variable)
        shapes = {name: shape for name, shape, kind in listed if kind in ("double", "single") or "int" in kind}
        name = _chosen(shapes, options, notes)
        return _frame(matlab.loadmat(io.BytesIO(content), variable_names=[name])[name])
    except matlab.MatReadError as error:
        raise ValueError(error) from error


def _numpy(content: bytes, options: ReadOptions, notes: list[str]) -> pd.DataFrame:
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            shapes = {name.removesuffix(".npy"): _numpy_header(archive.open(name))[0] for name in archive.namelist()}
            content = archive.read(f"{_chosen(shapes, options, notes)}.npy")
    shape, _, kind = _numpy_header(io.BytesIO(content))
    if kind.hasobject:
        raise DataError("it holds pickled objects, which could run code. Save plain numbers, as array.astype(float).")
    check_cells(math.prod(shape), len(kind.names or " "))
    check_bytes(math.prod(shape) * kind.itemsize)
    return _frame(np.load(io.BytesIO(content), allow_pickle=False))


def _numpy_header(file: Any) -> Any:
    formats = np.lib.format
    read = formats.read_array_header_1_0 if formats.read_magic(file) == (1, 0) else formats.read_array_header_2_0
    return read(file)


def _chosen(shapes: dict[str, tuple[int, ...]], options: ReadOptions, notes: list[str]) -> str:
    """The name of the file's only matrix, or of the one that the user asks for."""
    matrices = [name for name, shape in shapes.items() if len(shape) == 2 and min(shape) > 1]
    if not matrices:
        raise DataError("it holds no matrix of numbers. Save one, with a row for each date, or write a CSV file.")
    fitting = [
        name for i, name in enumerate(matrices, 1) if options.table is None or str(options.table) in (name, str(i))
    ]
    if len(fitting) != 1:
        raise DataError(f"it holds the matrices {some(matrices, 12)}; choose one with {option('table', 'NAME')}.")
    check_cells(*shapes[fitting[0]])
    if len(shapes) > 1:
        notes.append(f"read the matrix {fitting[0]!r}")
    return fitting[0]


def _frame(array: np.ndarray) -> pd.DataFrame:
    if array.dtype.names and array.ndim == 1:
        return pd.DataFrame(array)
    if array.ndim != 2 or array.dtype.kind not in "fiu":
        raise DataError(f"it holds {array.dtype} of shape {array.shape}. Save real numbers, as dates by assets.")
    return pd.DataFrame(array.astype(float), columns=[f"column {i + 1}" for i in range(array.shape[1])])


READERS: dict[str, Callable[[bytes, ReadOptions, list[str]], pd.DataFrame]] = {
    "Parquet": _parquet,
    "Feather": _feather,
    "Arrow": _arrow_stream,
    "Stata": _stata,
    "MATLAB": _matlab,
    "NumPy": _numpy,
}
