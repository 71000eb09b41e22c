"""What a whitened panel's gaps hide. With loadings Λ, a day's factors have the posterior mean f and covariance P."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from igf.core.linalg import Array, matrix_power, rows_alike
from igf.core.noise.gaps import by_gaps

#: One step settles a strong factor. The weak ones start too small, and need the others.
N_EM_STEPS = 5


@dataclass(frozen=True, eq=False)
class Unseen:
    """The doubt about the factors on days with gaps: Σₜ wₜ·ΛPₜΛᵀ among the assets that are `missing` on day t."""

    loadings: Array
    missing: Array
    weights: Array

    def roots(self) -> Iterator[tuple[Array, Array, Array]]:
        """Each set of days with the same gaps: the days, the missing assets, and R with RRᵀ = ΛPΛᵀ."""
        for days, gaps, posterior in by_gaps(self.missing, self.loadings):
            yield days, np.flatnonzero(gaps), self.loadings[gaps] @ np.linalg.cholesky(posterior)

    def blocks(self) -> Iterator[tuple[Array, Array]]:
        return ((assets, root * np.sqrt(self.weights[days].sum())) for days, assets, root in self.roots())


def loadings_in_gaps(panel: Array, seen: Array, by_day: Array, by_asset: Array) -> Array:
    """Λ for factors of variance 1, from the fit `by_day` @ `by_asset`.T to a `panel` with 0 in its gaps.

    That fit says nothing of a factor's size on days when none of its assets trades. So the factors first get the
    variance 1 on each asset's own days. EM then regresses each asset on them, which restores its betas wherever other
    assets show the factors.
    """
    if seen.all() or not by_day.shape[1]:
        return by_asset[:, :0]
    histories = [(assets, np.flatnonzero(gaps)) for assets, gaps in rows_alike(~seen.T)]
    factors, root = np.linalg.qr(by_day.astype(float))
    loadings = by_asset @ root.T
    for assets, gaps in histories:
        moments = np.eye(len(root)) - factors[gaps].T @ factors[gaps]
        loadings[assets] = loadings[assets] @ matrix_power(moments / (len(seen) - len(gaps)), 1 / 2)
    for _ in range(N_EM_STEPS):
        loadings = _em_step(panel, seen, histories, loadings)
    return loadings


def _em_step(panel: Array, seen: Array, histories: list[tuple[Array, Array]], loadings: Array) -> Array:
    """λᵢ = (Σₜ(ffᵀ + P) + Ω⁻¹)⁻¹·Σₜ fyᵢ over its own days. The prior Ω = ΛᵀΛ/p reins in a short history.

    An asset's sum is that of all days less that of its gaps, so the cost grows with the gaps and not with the panel.
    """
    identity = np.eye(loadings.shape[1])
    posteriors = np.tile(np.linalg.inv(identity + loadings.T @ loadings), (len(panel), 1, 1))
    for days, _, posterior in by_gaps(~seen, loadings):
        posteriors[days] = posterior
    factors = np.einsum("tj,tjk->tk", panel @ loadings, posteriors)
    of_all_days = factors.T @ factors + posteriors.sum(axis=0)
    prior = loadings.T @ loadings / len(loadings)
    refitted = panel.T @ factors
    for assets, gaps in histories:
        moments = of_all_days - factors[gaps].T @ factors[gaps] - posteriors[gaps].sum(axis=0)
        refitted[assets] = np.linalg.solve(prior @ moments + identity, prior @ refitted[assets].T).T
    return refitted
