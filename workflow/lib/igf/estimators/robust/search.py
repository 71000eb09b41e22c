"""Fitting the model: first how many factors there are, then which assets each one moves."""

import numpy as np

from igf.estimators.robust.edge import distances_from_edge, n_leading
from igf.estimators.robust.model import Model
from igf.estimators.robust.priors import MOVED, ZeroOrNormal, normal
from igf.estimators.robust.rotation import sparsest_rotation
from igf.linalg import Array
from igf.progress import step
from igf.spectrum import principal_components

_MOST_ROUNDS, _MOST_SWEEPS = 16, 40
#: The fit has settled when the weights and the number of components move by less than this share.
_SETTLED = 0.03
#: A component this many times weaker than the strongest new one waits for a later round. Until the strong ones are
#: fitted it may be a piece that gaps cut from them, or a day whose noise they hide.
_WAITS = 3
#: A column of the rotation with less than this share of the BBP threshold holds no factor.
_EMPTY = 0.2
#: Half of a factor with this many times the threshold is still above it.
_CLEAR = 3
#: The correlation above which two scores move as one.
_AS_ONE = 0.9


def admit_components(model: Model, edge: float) -> bool:
    """Fit those beyond `edge`, strongest first, and weigh days and assets by what is left. Say whether it settled."""
    n_fitted, moved, tried = 0, 0.0, [0]
    for _ in range(_MOST_ROUNDS):
        step(f"{n_fitted} components")
        panel = model.panel()
        eigenvalues, vectors = principal_components(panel, n_fitted + 64)
        distances = distances_from_edge(eigenvalues, *model.shape)
        # Doubtful components stay in the residual, so that clipping and weighing cannot favour them.
        n_plain = min(n_leading(distances > edge + 1), n_leading(eigenvalues * _WAITS >= eigenvalues[n_fitted]))
        # One on the very edge may come and go for ever.
        is_same = abs(n_plain - n_fitted) <= _SETTLED * n_fitted or (abs(n_plain - n_fitted) == 1 and n_plain in tried)
        if settled := is_same and moved < _SETTLED:
            break
        model.place(*model.factors_along(panel, vectors[:, :n_plain]))
        n_fitted, moved = model.loadings.shape[1], _weigh(model)
        tried.append(n_fitted)
    model.place(*model.factors_along(panel, vectors[:, : n_leading(distances > edge - 1)]))
    return settled


def _weigh(model: Model) -> float:
    for _ in range(3):
        model.update_scores()
        for _ in range(2):
            model.update_loadings(normal)
            model.update_scores()
        if (moved := model.update_weights()) < _SETTLED:
            break
    return moved


def learn_reach(model: Model, edge: float) -> Array:
    """Turn the components into factors, and give the chance that each moves each asset.

    Knowing the groups uncovers factors that they hid, so those join, and it is done again.
    """
    _rotate(model, afresh=True)
    split = _split_contrasts(model)
    _refine(model)
    _rejoin(model, split)
    _admit_uncovered(model, edge)
    _rotate(model, afresh=False)
    return _refine(model).chance_moved(np.sqrt(1 + (np.square(model.loadings) + model.spreads).sum(axis=1)))


def _rotate(model: Model, *, afresh: bool) -> None:
    step("rotating")
    if model.loadings.shape[1] > 1:
        rotation = sparsest_rotation(model.loadings, len(model.scores), afresh=afresh)
        model.place(model.scores @ rotation, model.loadings @ rotation)
        alive = model.strengths() > (_EMPTY if afresh else 0)  # the last rotation keeps even the faintest, for the test
        model.place(model.scores[:, alive], model.loadings[:, alive])


def _split_contrasts(model: Model) -> Array:
    """One group against another may be two groups, whose sum the market took. Gives those that were split."""
    loadings = model.loadings
    ends = np.maximum(loadings, 0), np.minimum(loadings, 0)
    lesser = np.minimum(*(np.square(end).sum(axis=0) for end in ends)) / np.square(loadings).sum(axis=0)
    split = (lesser > MOVED**2) & (model.strengths() > _CLEAR)
    loadings = np.c_[np.where(split, ends[0], loadings), ends[1][:, split]]
    model.place(np.c_[model.scores, model.scores[:, split]], loadings)
    return np.flatnonzero(split)


def _rejoin(model: Model, split: Array) -> None:
    """Two ends that move as one were one factor. The next rotation joins weak ones, but is slow to turn strong ones."""
    loadings, n_whole = model.loadings.copy(), model.loadings.shape[1] - len(split)
    moments, kept = model.score_moments(), np.ones(loadings.shape[1], bool)
    for other, one in enumerate(split, n_whole):
        if moments[one, other] > _AS_ONE:
            loadings[:, one] += loadings[:, other]
            kept[other] = False
    if not kept.all():
        model.place(model.scores[:, kept], loadings[:, kept])


def _refine(model: Model) -> ZeroOrNormal:
    prior = ZeroOrNormal(model.loadings)
    for _ in range(_MOST_SWEEPS):
        step("finding members")
        before = model.loadings
        model.update_scores()
        model.update_loadings(prior)
        # Sweeps creep, so the steps that are left may add up to ten times the last.
        moved = np.linalg.norm(model.loadings - before, axis=0) / np.maximum(np.linalg.norm(before, axis=0), 1)
        if (10 * moved < _SETTLED).all():
            break
    return prior


def _admit_uncovered(model: Model, edge: float) -> None:
    residual, n_factors = model.panel(slice(0)), model.loadings.shape[1]
    eigenvalues, vectors = principal_components(residual, 8)
    left = (max(size - n_factors, 3) for size in model.shape)
    n_new = n_leading(distances_from_edge(eigenvalues[: max(len(eigenvalues) - n_factors, 2)], *left) > edge - 1)
    scores, loadings = model.factors_along(residual, vectors[:, : max(n_new, 1)])  # one is always on trial
    # Correlation among the fitted factors goes back into their loadings, where it is a factor that links them.
    variances, axes = np.linalg.eigh(model.score_moments())
    root = axes * np.sqrt(np.maximum(variances, 1e-6)) @ axes.T
    model.place(np.c_[model.scores @ np.linalg.inv(root), scores], np.c_[model.loadings @ root, loadings])
