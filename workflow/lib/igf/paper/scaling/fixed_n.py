"""Monte Carlo at fixed n: the leading covariance eigenvalues as p grows (figure 1)."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.linalg import eig_banded

from igf.core.linalg import Array
from igf.core.model import BrownHarding
from igf.core.spectrum import Spectrum

N_LEADING = 10


def replicate(
    model: BrownHarding, grid: Sequence[int], n_observations: int, rng: np.random.Generator
) -> Iterator[Spectrum]:
    """One independent draw of the leading eigenvalues of XXᵀ/n at each p of `grid`."""
    for n_assets in grid:
        loadings = model.loadings(n_assets, rng)
        spikes = model.factor_variance * np.linalg.eigvalsh(loadings.T @ loadings)[::-1]
        values = _spiked_wishart(1 + spikes / model.noise_variance, n_observations, n_assets, rng)
        yield Spectrum(n_observations, n_assets, model.noise_variance * values / n_observations, np.empty(0))


def _spiked_wishart(spikes: Array, n_observations: int, n_assets: int, rng: np.random.Generator) -> Array:
    """Leading eigenvalues of XXᵀ for Gaussian X with covariance diag(spikes, 1, …, 1), drawn without X.

    Reflections from the right, and from the left on all but the K spiked rows, leave the distribution
    alone and turn X into a lower band matrix B. Column j of B holds χ(n − j) on the diagonal, K − 1
    normals under it, then χ(p − K − j); the first K rows keep their spikes' scale.
    """
    width = len(spikes)
    n_columns = min(n_observations, n_assets)
    column = np.arange(n_columns)
    band = rng.standard_normal((width + 1, n_columns))  # band[d, j] is B[j + d, j]
    band[0] = np.sqrt(rng.chisquare(n_observations - column))
    band[width] = np.sqrt(rng.chisquare(np.maximum(n_assets - width - column, 1)))
    row_scales = np.concatenate([np.sqrt(spikes), np.ones(n_assets - width), np.zeros(width)])
    band *= row_scales[column + np.arange(width + 1)[:, None]]

    product = np.zeros_like(band, np.float32)  # product[d, j] is (BᵀB)[j + d, j]
    for d in range(width + 1):
        product[d, : n_columns - d] = (band[d:, : n_columns - d] * band[: width + 1 - d, d:]).sum(axis=0)
    leading = (n_columns - N_LEADING, n_columns - 1)
    return eig_banded(product, lower=True, eigvals_only=True, select="i", select_range=leading)[::-1].astype(float)
