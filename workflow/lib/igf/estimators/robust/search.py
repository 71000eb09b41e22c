"""Fitting the model: first how many factors there are, then which assets each one moves."""

import numpy as np

from igf.estimators.robust.edge import distances_from_edge, n_leading
from igf.estimators.robust.model import Model
from igf.estimators.robust.priors import MEMBER_LOADING, normal
from igf.estimators.robust.rotation import sparsest_rotation
from igf.estimators.robust.sorting import BARELY_FOUND, crowding_of
from igf.estimators.robust.sweeps import Sweeps, sweep_until_converged
from igf.output.progress import step
from igf.spectral.linalg import Array
from igf.spectral.spectrum import principal_components

#: Rounds of admission, updates of the noise in each, and sweeps before each of those. Real markets take 4 to 6 rounds.
MAX_ROUNDS, MAX_NOISE_UPDATES, SWEEPS_PER_UPDATE = 16, 3, 2
#: More than this share of gaps bends the components, so they get some sweeps before they are rotated. Other panels
#: get none, since sweeps also shrink the weak groups that the rotation must see.
HEAVY_GAPS, GAP_SWEEPS = 0.1, 4
#: The most components that one round admits, and that the groups may uncover.
MAX_ADMITTED, MAX_UNCOVERED = 64, 8
#: Admission ends when the weights and the number of components move by less than this share.
ADMISSION_TOLERANCE = 0.03
#: A component this many times weaker than the strongest new one waits for a later round. Until the strong ones are
#: fitted it may be a piece that gaps cut from them, or a day whose noise they hide.
MAX_STRENGTH_RATIO = 3
#: A component this close to the edge, in Tracy-Widom units, is in doubt. It is fitted, but the weights ignore it, so
#: that winsorising and weighing cannot favour it.
DOUBT = 1
#: A column of the first rotation with less than this share of the BBP threshold holds no factor.
MIN_COLUMN_STRENGTH = 0.2
#: Half of a factor with this many times the threshold is still above it.
MIN_SPLIT_STRENGTH = 3
#: The correlation above which two factors' scores are one factor's.
SAME_FACTOR = 0.9


def admit_components(model: Model, edge: float) -> bool:
    """Fit the components beyond `edge`, strongest first, and the noise to what they leave. Say whether that settled."""
    n_fitted, change, tried = 0, 0.0, [0]
    for _ in range(MAX_ROUNDS):
        step(f"{n_fitted} components")
        panel = model.panel()
        eigenvalues, vectors = principal_components(panel, n_fitted + MAX_ADMITTED)
        distances = distances_from_edge(eigenvalues, *model.coverage.shape)
        is_due = eigenvalues * MAX_STRENGTH_RATIO >= eigenvalues[n_fitted]
        n_clear = min(n_leading(distances > edge + DOUBT), n_leading(is_due))
        comes_and_goes = abs(n_clear - n_fitted) == 1 and n_clear in tried
        is_same = comes_and_goes or abs(n_clear - n_fitted) <= ADMISSION_TOLERANCE * n_fitted
        if settled := is_same and change < ADMISSION_TOLERANCE:
            break
        model.place(*model.factors_along(panel, vectors[:, :n_clear]))
        n_fitted, change = model.loadings.shape[1], _fit_noise(model)
        tried.append(n_fitted)
    model.place(*model.factors_along(panel, vectors[:, : n_leading(distances > edge - DOUBT)]))
    return settled


def _fit_noise(model: Model) -> float:
    """Returns how far the last update moved the weights."""
    for _ in range(MAX_NOISE_UPDATES):
        _sweep(model, SWEEPS_PER_UPDATE)
        if (change := model.update_noise()) < ADMISSION_TOLERANCE:
            break
    return change


def _sweep(model: Model, n_sweeps: int) -> None:
    """Under the normal prior, which prefers no rotation."""
    model.update_scores()
    for _ in range(n_sweeps):
        model.update_loadings(normal)
        model.update_scores()


def find_members(model: Model, edge: float, max_iter: int, tol: float) -> list[Sweeps]:
    """Turn the components into factors. Knowing the groups uncovers factors that they hid, so it is done twice."""
    if model.coverage.mask.mean() < 1 - HEAVY_GAPS:
        _sweep(model, GAP_SWEEPS)
    _rotate(model, afresh=True)
    # A component of strength h starts with h + 1/h, since it has some of the noise.
    crowding = crowding_of(model.strengths() < BARELY_FOUND + 1 / BARELY_FOUND)
    split = _split_contrasts(model)
    first = sweep_until_converged(model, max_iter, tol, crowding)
    _rejoin(model, split)
    _admit_uncovered(model, edge)
    _rotate(model, afresh=False)
    return [first, sweep_until_converged(model, max_iter, tol, crowding)]


def _rotate(model: Model, *, afresh: bool) -> None:
    step("rotating")
    if model.loadings.shape[1] > 1:
        rotation = sparsest_rotation(model.loadings, len(model.scores), afresh=afresh)
        model.place(model.scores @ rotation, model.loadings @ rotation)
        kept = model.strengths() > (MIN_COLUMN_STRENGTH if afresh else 0)  # the last one keeps all, for the test
        model.place(model.scores[:, kept], model.loadings[:, kept])


def _split_contrasts(model: Model) -> Array:
    """Give each end of a long-short factor a column of its own, and return the factors that were split.

    One group against another may be two groups, whose sum the market took. No rotation can part them, since that takes
    one more column than the spectrum shows.
    """
    loadings = model.loadings
    long, short = np.maximum(loadings, 0), np.minimum(loadings, 0)
    lesser_share = np.minimum(np.square(long).sum(axis=0), np.square(short).sum(axis=0)) / np.square(loadings).sum(
        axis=0
    )
    split = (lesser_share > MEMBER_LOADING**2) & (model.strengths() > MIN_SPLIT_STRENGTH)
    model.place(np.c_[model.scores, model.scores[:, split]], np.c_[np.where(split, long, loadings), short[:, split]])
    return np.flatnonzero(split)


def _rejoin(model: Model, split: Array) -> None:
    """Two ends that move as one were one factor. The next rotation joins weak ones, but is slow to turn strong ones."""
    loadings, n_whole = model.loadings.copy(), model.loadings.shape[1] - len(split)
    moments, kept = model.score_moments(), np.ones(loadings.shape[1], bool)
    for short, long in enumerate(split, n_whole):
        if moments[long, short] > SAME_FACTOR:
            loadings[:, long] += loadings[:, short]
            kept[short] = False
    if not kept.all():
        model.place(model.scores[:, kept], loadings[:, kept])


def _admit_uncovered(model: Model, edge: float) -> None:
    """Add the residual's components near or beyond `edge`, and always one, which the final test may then reject."""
    residual, n_factors = model.panel(slice(0)), model.loadings.shape[1]
    eigenvalues, vectors = principal_components(residual, MAX_UNCOVERED)
    # Each factor took a day and an asset from the noise. An edge needs three of each.
    shape_left = (max(size - n_factors, 3) for size in model.coverage.shape)
    distances = distances_from_edge(eigenvalues[: max(len(eigenvalues) - n_factors, 2)], *shape_left)
    scores, loadings = model.factors_along(residual, vectors[:, : max(n_leading(distances > edge - DOUBT), 1)])
    # Correlation among the fitted factors goes back into their loadings, where it is a factor that links them.
    variances, axes = np.linalg.eigh(model.score_moments())
    root = axes * np.sqrt(np.maximum(variances, 1e-6)) @ axes.T
    model.place(np.c_[model.scores @ np.linalg.inv(root), scores], np.c_[model.loadings @ root, loadings])
