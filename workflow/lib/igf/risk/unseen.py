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
    n_factors = by_day.shape[1]
    histories = list(rows_alike(seen.T))
    if seen.all() or not n_factors:
        return by_asset[:, :0]
    factors, root = np.linalg.qr(by_day.astype(float))
    loadings = by_asset @ root.T
    for assets, days in histories:
        loadings[assets] = loadings[assets] @ matrix_power(factors[days].T @ factors[days] / days.sum(), 1 / 2)
    for _ in range(N_EM_STEPS):
        loadings = _em_step(panel, seen, histories, loadings)
    return loadings


def _em_step(panel: Array, seen: Array, histories: list[tuple[Array, Array]], loadings: Array) -> Array:
    """λᵢ = (Σₜ(ffᵀ + P) + Ω⁻¹)⁻¹·Σₜ fyᵢ over its own days. The prior Ω = ΛᵀΛ/p reins in a short history."""
    sums = panel @ loadings
    identity = np.eye(loadings.shape[1])
    factors = sums @ np.linalg.inv(identity + loadings.T @ loadings)
    for days, _, posterior in by_gaps(~seen, loadings):
        factors[days] = sums[days] @ posterior
    prior = loadings.T @ loadings / len(loadings)
    refitted = panel.T @ factors
    for assets, days in histories:
        doubt = np.linalg.inv(identity + loadings.T * seen[days].mean(axis=0) @ loadings)  # P on its average day
        moments = factors[days].T @ factors[days] + days.sum() * doubt
        refitted[assets] = refitted[assets] @ np.linalg.solve(prior @ moments + identity, prior)
    return refitted
