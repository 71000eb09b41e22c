"""Moving windows over a panel of returns, real or synthetic (paper, Sec. V)."""

from collections.abc import Iterator

import numpy as np

from igf.core.linalg import Array
from igf.core.spectrum import Spectrum, decompose
from igf.errors import DataError


def window_slices(n_rows: int, length: int, step: int) -> list[slice]:
    """The rows [step·i, step·i + length) of every whole window."""
    if n_rows < length:
        raise DataError(
            f"There are {n_rows} returns, fewer than one window of {length}. "
            "Shorten the window or give a longer history."
        )
    return [slice(start, start + length) for start in range(0, n_rows - length + 1, step)]


def window_spectra(
    returns: Array, length: int, step: int, *, n_vectors: int, onatski: bool = True
) -> Iterator[Spectrum]:
    """The spectrum of each window. An asset that never moves in one has no correlation, and sits it out."""
    for rows in window_slices(len(returns), length, step):
        window = returns[rows]
        yield decompose(window[:, moving(window)], n_vectors=n_vectors, onatski=onatski)


def moving(window: Array) -> Array:
    """Which columns are not constant."""
    mask = np.ptp(window, axis=0) > 0
    if mask.sum() < 2:
        raise DataError("Fewer than two assets move in one of the windows. Use longer windows or later dates.")
    return mask
