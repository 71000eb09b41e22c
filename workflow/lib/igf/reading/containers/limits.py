"""The limits on size, checked before anything larger is held in memory."""

from igf.errors import DataError

MAX_BYTES = 1_000_000_000
MAX_CELLS = 150_000_000
_CURE = "Split the data, or load them yourself and call igf.count_factors."


def check_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise DataError(f"it holds more than the limit of {MAX_BYTES / 1e9:g} GB, unpacked. {_CURE}")


def check_cells(rows: int, columns: int) -> None:
    if rows * columns > MAX_CELLS:
        raise DataError(f"{rows:,} rows by {columns:,} columns pass the limit of {MAX_CELLS:,} cells. {_CURE}")
