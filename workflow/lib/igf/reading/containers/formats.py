"""What kind of file this is. Its first bytes say, not its name. puremagic would not know Parquet or Stata."""

import gzip
import lzma
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePath

import pandas as pd
import pyarrow as pa
from python_calamine import CalamineError

from igf.errors import DataError
from igf.reading.containers.binary import binary_frame
from igf.reading.containers.packing import ZIP, is_numpy_archive
from igf.reading.containers.text import Text, as_text
from igf.reading.containers.workbook import OLD_EXCEL, Workbook
from igf.reading.options import ReadOptions
from igf.reading.table.sheet import Sheet, find_sheet
from igf.reading.table.typed import frame_sheet

SUFFIX = re.compile(
    r"\.(csv|tsv|txt|xls[xb]?|ods|parquet|pq|feather|arrows?|dta|mat|np[yz]|zip)(\.(gz|bz2|xz))?$", re.IGNORECASE
)
_BINARY = {
    "Parquet": rb"PAR1",
    "Feather": rb"ARROW1|FEA1",
    "Arrow": rb"\xff{4}",
    "Stata": rb"<stata_dta>|[\x69-\x73][\x01\x02]\x01",
    "MATLAB": rb"(?s)MATLAB 5|([\x00\x01\x0a\x14\x1e\x28\x32]\x00{3}.{8}\x00{4}[\x02-\x40]\x00{3}|\x00\x00\x03\xe8)",
    "NumPy": rb"\x93NUMPY",
}
_DAMAGE = (EOFError, zlib.error, lzma.LZMAError, gzip.BadGzipFile, zipfile.BadZipFile, pa.ArrowException, CalamineError)


@contextmanager
def naming(path: PurePath) -> Iterator[None]:
    """Every failure to read becomes a `DataError` that starts with the path."""
    try:
        yield
    except DataError as error:
        raise type(error)(f"{path}: {error}") from None
    except (*_DAMAGE, SyntaxError) as error:  # the last is from the header of a NumPy file
        raise DataError(f"{path}: it is damaged or cut short ({error}). Fetch or save it again.") from error
    except OSError as error:
        raise DataError(f"{path}: {error.strerror or error}. Check the path and the file.") from error


def opened(content: bytes, options: ReadOptions, notes: list[str]) -> pd.DataFrame | Workbook | Text:
    """`content` is no zip of other files."""
    if is_numpy_archive(content):
        return binary_frame("NumPy", content, options, notes)
    if content.startswith((ZIP, OLD_EXCEL)):
        return Workbook(content)
    for kind, start in _BINARY.items():
        if re.match(start, content[:20]):
            return binary_frame(kind, content, options, notes)
    return as_text(content, options.encoding, notes)


def sheet_of(content: bytes, options: ReadOptions, notes: list[str]) -> Sheet:
    inside = opened(content, options, notes)
    if isinstance(inside, Text):
        return find_sheet(inside.rows(), options, notes, inside)
    if isinstance(inside, pd.DataFrame):
        return frame_sheet(inside, options)
    # A workbook leaves out empty cells, so a short row is nothing to remark on.
    remarks: list[str] = []
    sheet = find_sheet(inside.rows(inside.title_of_table(options.sheet, notes)), options, remarks)
    notes += [remark for remark in remarks if "end early" not in remark]
    return sheet
