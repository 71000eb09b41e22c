"""The sweeps that learn which assets each factor moves, and the objective on which they stop.

    J = (1 − γ)·E[log p(Y | F, Λ)] − γ·Σ E[(λ − λ̂₀)²]/2σ₀² − Σ KL(posterior of λ ‖ its prior)

With γ = 0 this is the evidence lower bound. But the likelihood is the same under every rotation of the factors, so that
bound has long flat valleys, along which sweeps creep for ever. The middle term ties the loadings to their first
estimates λ̂₀, as a ridge penalty would, and gives each valley a lowest point.
"""

from dataclasses import dataclass

import numpy as np

from igf.estimators.robust.model import Model
from igf.estimators.robust.priors import SpikeAndSlab
from igf.output.progress import step
from igf.spectral.linalg import Array

#: γ, where the factors all stand clear of the noise, and in a crowded panel. The tie also holds the sweeps back from
#: parting blended factors, so it is no firmer than it must be. But many barely found factors make many flat valleys:
#: in real markets, at 0.2, a finer tolerance still changed the count in one window of four.
ANCHOR = (0.1, 0.35)
#: Message passing need not raise J at every sweep, so its change is measured over this many, and must be small twice.
LAG = 2


@dataclass(frozen=True)
class Sweeps:
    prior: SpikeAndSlab
    #: J after each sweep, less a constant, for each row or each asset, whichever are more.
    objectives: list[float]
    converged: bool


class AnchoredPrior:
    """A prior that first blends each estimate with the one of the first sweep, by the weights (1 − γ)/σ² and γ/σ₀²."""

    def __init__(self, prior: SpikeAndSlab, anchor: float) -> None:
        self.prior, self._anchor = prior, anchor
        self._first: tuple[Array, Array] | None = None

    def __call__(self, estimates: Array, errors: Array) -> tuple[Array, Array]:
        first, first_errors = self._first = self._first or (estimates, errors)
        weights, first_weights = (1 - self._anchor) / errors, self._anchor / first_errors
        precisions = weights + first_weights
        return self.prior((weights * estimates + first_weights * first) / precisions, 1 / precisions)

    def penalty(self, loadings: Array, variances: Array) -> float:
        """The two terms that J takes off."""
        assert self._first
        first, first_errors = self._first
        distance = ((np.square(loadings - first) + variances) / (2 * first_errors)).sum(dtype=float)
        return self._anchor * float(distance) + self.prior.divergence()


def sweep_until_converged(model: Model, max_iter: int, tol: float, crowding: float = 1) -> Sweeps:
    """Update the loadings and the scores in turn, until J changes by less than `tol` in a sweep."""
    anchor = float(np.interp(crowding, (0, 1), ANCHOR))
    anchored, objectives = AnchoredPrior(SpikeAndSlab(model.loadings), anchor), []
    model.update_scores()
    for _ in range(max_iter):
        step("finding members")
        model.update_loadings(anchored)
        objective = (1 - anchor) * model.update_scores() - anchored.penalty(model.loadings, model.loading_variances)
        objectives.append(objective / max(model.whitened.shape))
        recent = np.array(objectives[-LAG - 2 :])
        if len(recent) == LAG + 2 and np.abs(recent[LAG:] - recent[:-LAG]).max() < LAG * tol:
            return Sweeps(anchored.prior, objectives, converged=True)
    return Sweeps(anchored.prior, objectives, converged=False)
