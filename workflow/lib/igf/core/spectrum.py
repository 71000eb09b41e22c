"""The spectrum of a correlation matrix: all that an estimator needs to know about a panel of returns."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from igf.core.lanczos import Leading, leading_eigenvalues
from igf.core.laws.onatski import N_EIGENVALUES
from igf.core.linalg import Array, gram, symmetric_spectrum

#: Relative accuracy asked of Onatski's eigenvalues, by the precision of the data.
_TOLERANCE = {np.dtype(np.complex64): 4e-6, np.dtype(np.complex128): 1e-13}


@dataclass(frozen=True, eq=False)
class Spectrum:
    """The spectrum of a panel's correlation matrix: what an estimator of your own is given in the pipeline.

    Attributes
    ----------
    n_observations, n_assets : int
        The panel's size, n and p.
    eigenvalues : ndarray of shape (min(p, n − 1),)
        In descending order, without the zeros that p ≥ n forces. They sum to p.
    participation : ndarray
        The participation ratio PR/p of the leading eigenvectors. Figure 3 has `monte_carlo.eigenvectors` of them.
    complex_eigenvalues : ndarray
        The ten leading eigenvalues of Onatski's complex matrix; empty if they were not asked for.
    q : float
        p/n.

    Examples
    --------
    >>> import igf
    >>> import numpy as np
    >>> def kaiser(spectrum: igf.Spectrum) -> int:
    ...     return int((spectrum.eigenvalues > 1).sum())
    >>> kaiser(igf.Spectrum(100, 3, np.array([2.0, 0.6, 0.4]), np.array([0.9])))
    1
    """

    n_observations: int
    n_assets: int
    eigenvalues: Array
    participation: Array
    complex_eigenvalues: Array = field(default_factory=lambda: np.empty(0))

    @property
    def q(self) -> float:
        return self.n_assets / self.n_observations


def participation_ratios(vectors: Array) -> Array:
    """PR/p = 1/(p Σuᵢ⁴) of each column, which need not be normalised (paper, Sec. III D)."""
    squares = np.square(vectors, dtype=float)
    fourth = np.einsum("ij,ij->j", squares, squares)
    return np.divide(squares.sum(axis=0) ** 2, len(vectors) * fourth, out=np.zeros_like(fourth), where=fourth > 0)


def standardise(returns: Array) -> Array:
    """A C-ordered copy in which each column has mean 0 and variance 1."""
    scores = np.subtract(returns, returns.mean(axis=0), order="C")
    scores /= np.sqrt(np.einsum("ij,ij->j", scores, scores) / len(scores))
    return scores


def principal_components(scores: Array, n_vectors: int) -> tuple[Array, Array]:
    """Eigenvalues of scoresᵀ·scores/n and its leading unit eigenvectors, from the smaller Gram matrix."""
    n_observations, n_assets = scores.shape
    dual = n_assets > n_observations
    rank = min(n_assets, n_observations - 1)
    values, vectors = symmetric_spectrum(gram(scores, dual=dual), min(n_vectors, rank))
    if dual:
        vectors = scores.T @ vectors
        vectors /= np.maximum(np.linalg.norm(vectors, axis=0), np.finfo(vectors.dtype).tiny)
    return np.clip(values[:rank] / n_observations, 0, None), vectors


def components_above(panel: Array, level_of: Callable[[Array], float]) -> tuple[Array, Array]:
    """As `principal_components`, with the eigenvectors of those eigenvalues that exceed `level_of` them all."""
    n_observations, n_assets = panel.shape
    dual = panel.shape[1] > len(panel)

    def eigenvalues_of(values: Array) -> Array:
        return (np.maximum(values[: min(n_assets, n_observations - 1)], 0) / n_observations).astype(panel.dtype)

    def n_above(values: Array) -> int:
        eigenvalues = eigenvalues_of(values)
        return int((eigenvalues > level_of(eigenvalues)).sum())

    values, vectors = symmetric_spectrum(gram(panel, dual=dual), n_above)
    eigenvalues = eigenvalues_of(values)
    vectors = np.ascontiguousarray(vectors)
    if dual:
        vectors = panel.T @ vectors / np.sqrt(n_observations * eigenvalues[: vectors.shape[1]])
    return eigenvalues, vectors


def leading_directions(scores: Array, n_vectors: int) -> Array:
    """The leading eigenvectors by a few steps of subspace iteration: quick, and close where they stand out."""
    width = min(n_vectors + 8, *scores.shape)
    returns = np.random.default_rng(0).standard_normal((len(scores), width)).astype(scores.dtype)
    for _ in range(6):
        basis = np.linalg.qr(scores.T @ returns)[0]
        returns = scores @ basis
    return basis @ np.linalg.eigh(returns.T @ returns)[1][:, ::-1][:, :n_vectors]


def complex_eigenvalues(scores: Array) -> Array:
    """Onatski's leading eigenvalues: those of (first half + i·second half) of the rows (Sec. II)."""
    half = len(scores) // 2
    paired = np.empty((half, scores.shape[1]), np.result_type(scores, np.complex64))
    paired.real, paired.imag = scores[:half], scores[half : 2 * half]
    return onatski_eigenvalues(gram(paired, dual=scores.shape[1] > half)).values / half


def onatski_eigenvalues(matrix: Array, start: Array | None = None) -> Leading:
    """As many leading eigenvalues of a complex Gram matrix as Onatski's test can use."""
    return leading_eigenvalues(matrix, N_EIGENVALUES, tolerance=_TOLERANCE[matrix.dtype], start=start)


def decompose(returns: Array, *, n_vectors: int, onatski: bool = True) -> Spectrum:
    """The spectrum of the Pearson correlation of `returns`, of shape (n_observations, n_assets)."""
    scores = standardise(returns)
    eigenvalues, vectors = principal_components(scores, n_vectors)
    paired = complex_eigenvalues(scores) if onatski else np.empty(0)
    return Spectrum(len(scores), scores.shape[1], eigenvalues, participation_ratios(vectors), paired)
