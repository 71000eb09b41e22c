"""What kind of file this is. Its first bytes say, not its name."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PurePath, PurePosixPath

import pandas as pd
import pyarrow as pa

from igf.errors import DataError
from igf.reading.containers import limits
from igf.reading.containers.binary import binary_frame
from igf.reading.containers.text import Text, as_text
from igf.reading.containers.workbook import OLD_EXCEL, workbook_rows
from igf.reading.options import ReadOptions
from igf.reading.table.sheet import Sheet, find_sheet
from igf.reading.table.typed import frame_sheet

SUFFIX = re.compile(r"\.(csv|tsv|txt|xlsx?|parquet|pq|feather|arrows?|dta|mat|np[yz]|zip)(\.gz)?$", re.IGNORECASE)
_BINARY = {
    "Parquet": rb"PAR1",
    "Feather": rb"ARROW1|FEA1",
    "Arrow": rb"\xff{4}",
    "Stata": rb"<stata_dta>|[\x69-\x73][\x01\x02]\x01",
    "MATLAB": rb"(?s)MATLAB 5|([\x00\x01\x0a\x14\x1e\x28\x32]\x00{3}.{8}\x00{4}[\x02-\x40]\x00{3}|\x00\x00\x03\xe8)",
    "NumPy": rb"\x93NUMPY",
}
_UNPACK = "Unpack it and give the file or folder inside."
#: What we do not read: how it starts, and the way on.
_FOREIGN = {
    "a Python pickle, which could run code": (
        rb"\x80[\x02-\x05]",
        "If you trust it, pandas.read_pickle(path).to_csv(new_path) converts it.",
    ),
    "a MATLAB 7.3 file": (rb"MATLAB 7", "In MATLAB, save it again with the option -v7."),
    "an HDF5 file": (rb"\x89HDF", "pandas.read_hdf(path).to_csv(new_path) converts it."),
    "an R data file": (rb"RD[XAB][23]\n|X\n\x00\x00\x00", "In R, load it and use write.csv."),
    "a SAS file": (rb"\x00{12}\xc2\xea\x81\x60|HEADER RECORD\*", "pandas.read_sas(path).to_csv(new_path) converts it."),
    "an SPSS file": (rb"\$FL[23]", "pandas.read_spss(path).to_csv(new_path) converts it."),
    "an SQLite database": (rb"SQLite format", "Export the table as CSV."),
    "a PDF document": (rb"%PDF", "Get the numbers from their source as CSV."),
    "JSON": (rb'\s*(\{\s*"|\[\s*[\[{])', "pandas.read_json(path).to_csv(new_path) converts it."),
    "a web page or XML": (
        rb"(?i)(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table)",
        "Open it in a spreadsheet and save it as CSV.",
    ),
    "an xz, bzip2, zstd, 7z or rar archive": (rb"\xfd7zXZ|BZh\d1AY|\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!", _UNPACK),
    "a tar archive": (rb"(?s).{257}ustar", _UNPACK),
}


@contextmanager
def naming(path: PurePath) -> Iterator[None]:
    """Every failure to read becomes a `DataError` that starts with the path."""
    try:
        yield
    except DataError as error:
        raise type(error)(f"{path}: {error}") from None
    except (EOFError, zlib.error, gzip.BadGzipFile, zipfile.BadZipFile, pa.ArrowException, SyntaxError) as error:
        raise DataError(f"{path}: it is damaged or cut short ({error}). Fetch or save it again.") from error
    except OSError as error:
        raise DataError(f"{path}: {error.strerror or error}. Check the path and the file.") from error


def content_of(path: Path) -> bytes:
    """Out of any gzip layer."""
    if path.exists() and not path.is_file():
        raise DataError("it is not a regular file. Save the data to one first.")
    limits.unpacked_size(path)
    content = path.read_bytes()
    return _refusing_packed(gzip.decompress(content)) if content.startswith(limits.GZIP) else content


def opened(content: bytes, options: ReadOptions, notes: list[str]) -> pd.DataFrame | Text | None:
    """A typed table, text, or None for a workbook. `content` is no zip of other files."""
    kind = next((name for name, start in _BINARY.items() if re.match(start, content[:20])), None)
    if content.startswith(limits.ZIP):
        names = zipfile.ZipFile(io.BytesIO(content)).namelist()
        if "mimetype" in names or "xl/workbook.bin" in names:
            raise DataError("it is an OpenDocument or binary Excel workbook. Save it as xlsx or CSV.")
        kind = "NumPy" if all(name.endswith(".npy") for name in names) else None
    if kind:
        return binary_frame(kind, content, options, notes)
    if content.startswith((limits.ZIP, OLD_EXCEL)):
        return None
    first_bytes = _start_of(content)
    for name, (start, cure) in _FOREIGN.items():
        if re.match(start, first_bytes):
            raise DataError(f"it is {name}, and igf does not read that. {cure}")
    return as_text(content, options.encoding, notes)


def sheet_of(content: bytes, options: ReadOptions, notes: list[str]) -> Sheet:
    inside = opened(content, options, notes)
    if isinstance(inside, Text):
        return find_sheet(inside.rows(), options, notes, inside)
    if inside is not None:
        return frame_sheet(inside, options)
    # A workbook leaves out empty cells, so a short row is nothing to remark on.
    found: list[str] = []
    sheet = find_sheet(workbook_rows(content, options.sheet, notes), options, found)
    notes += [note for note in found if "end early" not in note]
    return sheet


def _start_of(content: bytes) -> bytes:
    """The first bytes. R packs its files by bzip2 or xz, and those are named after what is inside."""
    if not content.startswith((b"BZh", b"\xfd7zXZ")):
        return content[:300]
    for unpacker in (bz2.BZ2Decompressor(), lzma.LZMADecompressor(lzma.FORMAT_XZ, memlimit=1 << 28)):
        with suppress(OSError, lzma.LZMAError):
            if re.match(_FOREIGN["an R data file"][0], inside := unpacker.decompress(content[: 1 << 21], 20)):
                return inside
    return content[:300]


def zipped_files(content: bytes) -> dict[str, bytes] | None:
    """The files in a zip archive by name; None for anything else, such as a workbook."""
    if not content.startswith(limits.ZIP):
        return None
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        names = archive.namelist()
        if {"[Content_Types].xml", "mimetype"} & set(names) or all(name.endswith(".npy") for name in names):
            return None
        try:
            return {
                name: _refusing_packed(archive.read(name))
                for name in sorted(names)
                if not name.endswith("/") and not PurePosixPath(name).name.startswith(".")
            }
        except (RuntimeError, NotImplementedError) as error:
            raise DataError(f"it is an encrypted or unusual zip file ({error}). {_UNPACK}") from error


def _refusing_packed(content: bytes) -> bytes:
    """A second layer would escape the size limit."""
    if content.startswith((limits.ZIP, limits.GZIP)):
        raise DataError("it is packed twice. Unpack the outer layer first.")
    return content
