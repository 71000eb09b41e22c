"""From the components above the edge to factors, and the assets that each one moves."""

from dataclasses import replace

import numpy as np

from igf.estimators.robust.priors import MEMBER_LOADING
from igf.estimators.robust.rotation import sparsest_rotation
from igf.estimators.robust.sweeps import Swept, sweep
from igf.noise.edge import distances_from_edge, n_leading
from igf.output.progress import step
from igf.spectral.linalg import Array
from igf.spectral.spectrum import components_above

#: Components are fitted from this distance from the edge on, which the largest of noise mostly passes.
LEAST_DISTANCE = -2.5
#: A loading is more than chance beyond this many standard errors.
CLEAR_LOADING = 2


def components(panel: Array, n_days: int, n_fitted: int = 0) -> tuple[Array, Array]:
    """All eigenvalues, and first loadings for the components near or beyond the edge: always one or more.

    Squared loadings h give an eigenvalue near 1 + p/n + h. Each factor that is already out took a day and an asset.
    """
    shape_left, ratio = (max(n_days - n_fitted, 3), max(panel.shape[1] - n_fitted, 3)), panel.shape[1] / n_days

    def level(eigenvalues: Array) -> float:
        distances = distances_from_edge(eigenvalues[: max(len(eigenvalues) - n_fitted, 2)], *shape_left)
        return float(np.nextafter(eigenvalues[max(n_leading(distances > LEAST_DISTANCE), 1) - 1], -1))

    eigenvalues, vectors = components_above(panel, level)
    squares = np.maximum(eigenvalues[: vectors.shape[1]] - 1 - ratio, 1e-3)
    return eigenvalues, (vectors * np.sqrt(squares)).astype(np.float32)


def find_factors(panel: Array, loadings: Array, n_days: int, max_iter: int, tol: float) -> Swept:
    """Rotate and sweep. Knowing the groups uncovers factors that they hid, so it is done twice."""
    step("rotating")
    loadings = _with_contrasts_split(loadings @ sparsest_rotation(loadings, n_days, afresh=True), n_days)
    first = sweep(panel, loadings, n_days, max_iter, tol)
    uncovered = components(panel - first.returns @ first.loadings.T, n_days, first.loadings.shape[1])[1]
    # Correlation among the fitted factors goes back into their loadings, where it is a factor that links them.
    variances, axes = np.linalg.eigh(first.moments)
    loadings = np.c_[first.loadings @ (axes * np.sqrt(np.maximum(variances, 0))) @ axes.T, uncovered]
    second = sweep(panel, loadings @ sparsest_rotation(loadings, n_days, afresh=False), n_days, max_iter, tol)
    return replace(second, n_iter=first.n_iter + second.n_iter, converged=first.converged and second.converged)


def _with_contrasts_split(loadings: Array, n_days: int) -> Array:
    """Give each end of a long-short factor a column of its own. If they move as one, the next rotation joins them.

    One group against another may be two groups, whose sum the market took. No rotation can part them, since that takes
    one more column than the spectrum shows. An end must be a good part of its factor, and have half the threshold.
    """
    clear = np.square(loadings) - CLEAR_LOADING**2 / n_days
    long, short = (np.where(end, clear, 0).clip(0).sum(axis=0) for end in (loadings > 0, loadings < 0))
    split = np.minimum(long, short) > np.maximum(
        MEMBER_LOADING**2 * (long + short), (len(loadings) / n_days) ** 0.5 / 2
    )
    return np.c_[np.where(split, loadings.clip(0), loadings), loadings.clip(None, 0)[:, split]]
