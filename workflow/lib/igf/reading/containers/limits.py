"""The size limit, checked before anything large is held in memory."""

import gzip
import zipfile
from pathlib import Path

from igf.errors import DataError

MAX_BYTES = 1_000_000_000
MAX_CELLS = 150_000_000
GZIP, ZIP = b"\x1f\x8b", b"PK\x03\x04"
_CURE = "Split the data, or load them yourself and call igf.count_factors."


def check_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise DataError(f"it holds more than the limit of {MAX_BYTES / 1e9:g} GB, unpacked. {_CURE}")


def check_cells(rows: int, columns: int) -> None:
    if rows * columns > MAX_CELLS:
        raise DataError(f"{rows:,} rows by {columns:,} columns pass the limit of {MAX_CELLS:,} cells. {_CURE}")


def unpacked_size(path: Path) -> int:
    """The size of the content. Raises as soon as it is known to pass the limit."""
    size = path.stat().st_size
    check_bytes(size)
    with path.open("rb") as file:
        start = file.read(4)
        if start == ZIP:
            with zipfile.ZipFile(file) as archive:
                size = sum(member.file_size for member in archive.infolist())
        elif start.startswith(GZIP):
            # The size that gzip records wraps at 4 GB and is rubbish in a cut file, so the bytes are counted.
            file.seek(0)
            size = 0
            with gzip.open(file) as stream:
                while block := stream.read(1 << 20):
                    size += len(block)
                    check_bytes(size)
    check_bytes(size)
    return size
