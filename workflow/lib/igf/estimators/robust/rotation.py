"""Turning components, which are an arbitrary rotation of the factors, into directions that few assets carry."""

import numpy as np

from igf.linalg import Array
from igf.spectrum import participation_ratios

_MOST_STEPS, _SETTLED = 40, 1e-4
#: Generous, since an asset too many in a group costs far less than one too few.
MEMBER_DEVIATIONS = 2.5
#: The median size of a standard normal.
_MEDIAN_SIZE = 0.6745


def quartimax(vectors: Array) -> Array:
    """The rotation of orthonormal columns with the largest Σu⁴, and so the least participation ratios."""
    rotated, reached = vectors, 0.0
    for _ in range(_MOST_STEPS if vectors.shape[1] > 1 else 0):
        left, gains, right = np.linalg.svd(vectors.T @ (rotated * rotated * rotated))
        rotated = vectors @ (left @ right)
        if gains.sum() < reached * (1 + _SETTLED):
            break
        reached = gains.sum()
    return rotated


def without_background(directions: Array, market: Array) -> Array:
    """A group that is made orthogonal to the market gains a little of every other asset. This takes it back."""
    shares = directions / np.where(market == 0, np.inf, market)[:, None]
    return directions - np.outer(market, np.median(shares, axis=0))


def sparse_and_spread(eigenvalues: Array, vectors: Array, aspect_ratio: float, tau: float) -> tuple[Array, Array]:
    """The rotated directions that a group of assets carries, and the others. `eigenvalues` are in units of noise.

    A dominant market stays out of the rotation.
    """
    dominates = vectors.shape[1] > 1 and eigenvalues[0] > 2 * eigenvalues[1]
    n_aside = int(dominates and participation_ratios(vectors[:, :1])[0] >= tau)
    rotated = quartimax(vectors[:, n_aside:])
    bare = without_background(rotated, vectors[:, 0]) if n_aside else rotated

    # Among many directions, rotation finds a low PR/p by chance, but then the members carry little of the signal.
    squares = np.square(bare)
    members_share = (squares * _stands_out(bare, MEMBER_DEVIATIONS)).sum(axis=0) / squares.sum(axis=0)
    signal_share = _signal_shares(eigenvalues[: vectors.shape[1]], aspect_ratio) @ np.square(vectors.T @ rotated)
    is_sparse = (participation_ratios(bare) < tau) & (members_share > signal_share / 2)
    return bare[:, is_sparse], np.c_[vectors[:, :n_aside], rotated[:, ~is_sparse]]


def _signal_shares(eigenvalues: Array, q: float) -> Array:
    """The squared cosine between each sample eigenvector and its factor's direction, in the spiked model."""
    excess = np.maximum(eigenvalues - 1 - q, 2 * np.sqrt(q))
    strengths = (excess + np.sqrt(np.maximum(excess**2 - 4 * q, 0))) / 2
    return (1 - q / strengths**2) / (1 + q / strengths)


def _stands_out(directions: Array, n_deviations: float) -> Array:
    sizes = np.abs(directions)
    return sizes > n_deviations * np.median(sizes, axis=0) / _MEDIAN_SIZE


def members(direction: Array, n_deviations: float, most: int) -> Array:
    """The assets whose entries stand `n_deviations` robust standard deviations from zero, largest first."""
    largest = np.argsort(-np.abs(direction))[:most]
    return largest[_stands_out(direction, n_deviations)[largest]]
