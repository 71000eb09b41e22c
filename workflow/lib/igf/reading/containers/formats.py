"""What kind of file this is. Its first bytes say, not its name."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
from contextlib import suppress
from pathlib import PurePosixPath

from igf.errors import DataError
from igf.reading.containers import limits
from igf.reading.containers.binary import binary_frame
from igf.reading.containers.text import as_text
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


def sheet_of(content: bytes, options: ReadOptions, notes: list[str]) -> Sheet:
    """`content` is out of any gzip layer, and is no zip of other files."""
    kind = next((name for name, start in _BINARY.items() if re.match(start, content[:20])), None)
    if content.startswith(limits.ZIP):
        names = zipfile.ZipFile(io.BytesIO(content)).namelist()
        if "mimetype" in names or "xl/workbook.bin" in names:
            raise DataError("it is an OpenDocument or binary Excel workbook. Save it as xlsx or CSV.")
        kind = "NumPy" if all(name.endswith(".npy") for name in names) else None
    if kind:
        return frame_sheet(binary_frame(kind, content, options, notes), options)
    if content.startswith((limits.ZIP, OLD_EXCEL)):
        # A workbook leaves out empty cells, so a short row is nothing to remark on.
        found: list[str] = []
        sheet = find_sheet(workbook_rows(content, options.sheet, notes), options, found)
        notes += [note for note in found if "end early" not in note]
        return sheet
    first_bytes = _start_of(content)
    for name, (start, cure) in _FOREIGN.items():
        if re.match(start, first_bytes):
            raise DataError(f"it is {name}, and igf does not read that. {cure}")
    text = as_text(content, options.encoding, notes)
    return find_sheet(text.rows(), options, notes, text)


def _start_of(content: bytes) -> bytes:
    """The first bytes. R packs its files by bzip2 or xz, and those are named after what is inside."""
    if not content.startswith((b"BZh", b"\xfd7zXZ")):
        return content[:300]
    for unpacker in (bz2.BZ2Decompressor(), lzma.LZMADecompressor(lzma.FORMAT_XZ, memlimit=1 << 28)):
        with suppress(OSError, lzma.LZMAError):
            if re.match(_FOREIGN["an R data file"][0], inside := unpacker.decompress(content[: 1 << 21], 20)):
                return inside
    return content[:300]


def gunzipped(content: bytes) -> bytes:
    if not content.startswith(limits.GZIP):
        return content
    return _refusing_packed(gzip.decompress(content))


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
