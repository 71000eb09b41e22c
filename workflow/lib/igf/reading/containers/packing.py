"""Compressed files and zip archives, told by their first bytes and kept within the limit on size.

pandas and fsspec go by the name, and have no limit.
"""

import bz2
import gzip
import io
import lzma
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path, PurePosixPath
from typing import Any

from igf.errors import DataError
from igf.reading.containers.limits import check_bytes

ZIP = b"PK\x03\x04"
_OPENERS: dict[bytes, Callable[[Path], Any]] = {b"\x1f\x8b\x08": gzip.open, b"BZh": bz2.open, b"\xfd7z": lzma.open}
_BLOCK_BYTES = 1 << 20


def content_of(path: Path) -> bytes:
    """The file's bytes, decompressed."""
    start = _start_of(path)
    if start[:3] in _OPENERS:
        return _refusing_packed(b"".join(_blocks(path)))
    unpacked_size(path)
    return path.read_bytes()


def unpacked_size(path: Path) -> int:
    """Raises as soon as the size is known to pass the limit."""
    start = _start_of(path)
    if start[:3] in _OPENERS:  # gzip's own record of the size wraps at 4 GB, and bzip2 has none
        return sum(map(len, _blocks(path)))
    size = path.stat().st_size
    if start == ZIP:
        with zipfile.ZipFile(path) as archive:
            size = max(size, sum(member.file_size for member in archive.infolist()))
    check_bytes(size)
    return size


def zipped_files(content: bytes) -> dict[str, bytes] | None:
    """The files in a zip archive by name; None for anything else, such as a workbook."""
    if not content.startswith(ZIP) or is_numpy_archive(content):
        return None
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        names = sorted(archive.namelist())
        if "[Content_Types].xml" in names or "mimetype" in names:  # of Excel, and of OpenDocument
            return None
        files = [name for name in names if not name.endswith("/") and not PurePosixPath(name).name.startswith(".")]
        try:
            return {name: _refusing_packed(archive.read(name)) for name in files}
        except (RuntimeError, NotImplementedError) as error:
            raise DataError(
                f"it is an encrypted or unusual zip file ({error}). Unpack it and give the file or folder inside."
            ) from error


def is_numpy_archive(content: bytes) -> bool:
    if not content.startswith(ZIP):
        return False
    return all(name.endswith(".npy") for name in zipfile.ZipFile(io.BytesIO(content)).namelist())


def _start_of(path: Path) -> bytes:
    if path.exists() and not path.is_file():
        raise DataError("it is not a regular file. Save the data to one first.")
    with path.open("rb") as file:
        return file.read(len(ZIP))


def _blocks(path: Path) -> Iterator[bytes]:
    check_bytes(path.stat().st_size)
    size = 0
    with _OPENERS[_start_of(path)[:3]](path) as stream:
        while block := stream.read(_BLOCK_BYTES):
            size += len(block)
            check_bytes(size)
            yield block


def _refusing_packed(content: bytes) -> bytes:
    """A second layer would escape the limit."""
    if content.startswith((ZIP, *_OPENERS)):
        raise DataError("it is packed twice. Unpack the outer layer first.")
    return content
