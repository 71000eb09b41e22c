"""Monte Carlo at fixed q = p/n: correlation spectra as p and n grow together (figures 2 and 3).

A replication draws one panel of the largest size, and each grid point uses its top left corner. Rows are
independent and so are the assets' loadings, so each corner has exactly the model's distribution, and the
Gram matrix can be updated from one grid point to the next instead of being formed again.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.linalg import blas

from igf.core.linalg import Array, symmetric_spectrum
from igf.core.model import BrownHarding
from igf.core.spectrum import Spectrum, decompose, onatski_eigenvalues, participation_ratios


def observations_at(n_assets: int, q: float) -> int:
    return round(n_assets / q)


def replicate(
    model: BrownHarding, grid: Sequence[int], q: float, n_vectors: int, rng: np.random.Generator
) -> Iterator[Spectrum]:
    """One replication: a spectrum for each p of the ascending `grid`."""
    panel = model.sample(observations_at(grid[-1], q), grid[-1], rng)
    return corner_spectra(panel, grid, q, n_vectors)


def corner(panel: Array, n_assets: int, q: float) -> Array:
    """The returns of one grid point, ordered so that Onatski's halves pair the rows 2j and 2j + 1."""
    n_observations = observations_at(n_assets, q)
    even = n_observations - n_observations % 2
    return panel[np.r_[0:even:2, 1:even:2, even:n_observations], :n_assets]


def corner_spectra(panel: Array, grid: Sequence[int], q: float, n_vectors: int) -> Iterator[Spectrum]:
    """What `decompose` gives for each `corner` of the panel, in single precision."""
    panel = panel.astype(np.float32)
    paired = panel[0:-1:2] + 1j * panel[1::2]
    # The real part of the complex Gram matrix is the real one, so one running sum serves both.
    products = np.zeros((grid[-1], grid[-1]), np.complex64, order="F")
    sums = np.zeros(grid[-1], np.complex128)
    used = 0
    start = None
    for n_assets in grid:
        n_observations = observations_at(n_assets, q)
        if n_observations % 2 or n_assets >= n_observations:
            yield decompose(corner(panel, n_assets, q), n_vectors=n_vectors)
            continue
        half = n_observations // 2
        products = blas.cherk(1.0, paired[used:half].T, beta=1.0, c=products, lower=1, overwrite_c=1)
        sums += paired[used:half].sum(axis=0)
        used = half
        matrix = _standardised(products[:n_assets, :n_assets], sums[:n_assets], half)
        values, vectors = symmetric_spectrum(np.array(matrix.real, order="F"), n_vectors)
        leading = onatski_eigenvalues(matrix, start)
        start = leading.next_start
        yield Spectrum(n_observations, n_assets, values, participation_ratios(vectors), 2 * leading.values)


def _standardised(products: Array, sums: Array, half: int) -> Array:
    """From Σzzᴴ and Σz over `half` rows, the Gram matrix of the centred data, scaled to a unit diagonal."""
    centre = (sums.real + sums.imag) / (2 * half) * (1 + 1j)
    matrix = blas.cher2(-1.0, sums - half / 2 * centre, centre, a=products, lower=1)
    scale = 1 / np.sqrt(matrix.diagonal().real)
    # Seen as real numbers, each entry takes one multiplication instead of four.
    parts = matrix.T.view(np.float32)
    parts *= scale[:, None]
    parts *= np.repeat(scale, 2)
    return matrix
