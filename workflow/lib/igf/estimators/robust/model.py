"""The factor model, and the updates that fit it. docs/robust-igf.md has the derivation.

For the standardised return xₜᵢ of asset i on day t, wherever it was seen,

    dₜ·aᵢ·xₜᵢ = Σₖ fₜₖ·(λᵢₖ + δᵢₖ(t)) + vₜᵢ·eₜᵢ

with weights d and a, factor scores f, loadings λ and their drift δ, the asset's own volatility v, and noise e of
variance 1. Y is that panel with the drift taken out and v set to 1, so that Y = FΛᵀ + E.

Scores and loadings are fitted by approximate message passing (Lesieur, Krzakala and Zdeborová, 2017).
"""

import numpy as np

from igf.estimators.robust import weights
from igf.estimators.robust.drift import fit_drift
from igf.estimators.robust.gaps import Coverage
from igf.estimators.robust.priors import Prior
from igf.estimators.robust.serial import times_seen
from igf.estimators.robust.volatility import own_volatility
from igf.estimators.robust.weights import WINSOR_LIMIT
from igf.spectral.linalg import Array

#: All factors move at once, so each goes only this much of its way.
DAMPING = 0.7
#: A component at the noise edge starts with this many times the BBP threshold, and grows if it is real.
MIN_FIRST_STRENGTH = 1 / 3
#: No asset's loadings are this many times its own size. A few assets on few days could make the sweeps run away.
MAX_LOADING = 6
#: What keeps the information on a loading above zero, for an asset that has no day on which the factor moved.
MIN_INFORMATION = 1e-3


class Model:
    """It starts with no factor. `returns` are standardised, and 0 where they were not seen.

    At least a share `min_noise` of each asset's variance is taken for noise.
    """

    def __init__(self, returns: Array, coverage: Coverage, min_noise: float = weights.MIN_NOISE_SHARE) -> None:
        self.returns = self.whitened = returns
        self.coverage, self._min_noise, self._times_seen = coverage, min_noise, times_seen(returns)
        # A wild day starts light, or winsorising would hide how wild it is.
        self.day_weights = np.maximum(np.square(returns).sum(axis=1) / coverage.mask.sum(axis=1), 1) ** -0.5
        self.asset_weights = np.ones(returns.shape[1], np.float32)
        #: Σₖ fₜₖ·δᵢₖ(t), and vₜᵢ.
        self.drift, self.volatility = np.zeros_like(returns), np.ones_like(returns)
        self.place(*(np.empty((size, 0), np.float32) for size in returns.shape))
        for _ in range(2):  # the days' weights and the assets' depend on each other
            self.update_noise()

    def place(self, scores: Array, loadings: Array) -> None:
        """Start from these factors, of shapes (n_days, n_factors) and (n_assets, n_factors)."""
        self.scores, self.loadings, self.loading_variances = scores, loadings, np.zeros_like(loadings)
        # The scores' posterior variances are kept along the eigenvectors of ΛᵀΛ, where they are nearly uncorrelated.
        self._axes, self._score_variances = np.eye(scores.shape[1], dtype=np.float32), np.zeros_like(scores)

    def factors_along(self, panel: Array, directions: Array) -> tuple[Array, Array]:
        """First scores and loadings for a panel's components. Squared loadings h give a variance near 1 + p/n + h."""
        returns, threshold = panel @ directions, self.coverage.threshold
        sizes = np.maximum(np.square(returns).mean(axis=0) - 1 - threshold**2, MIN_FIRST_STRENGTH * threshold)
        scores = returns * (np.sqrt(sizes) / (1 + threshold**2 + sizes))
        return scores, directions * np.sqrt(sizes) / self.coverage.asset_sizes[:, None]

    def panel(self, kept: Array | slice = slice(None)) -> Array:
        """The `kept` factors plus the residual, scaled for a spectrum with gaps."""
        coverage = self.coverage
        residual = (self.whitened - self.scores @ self.loadings.T) * coverage.magnified
        scores = self.scores[:, kept] * coverage.day_sizes[:, None]
        return residual + scores @ (self.loadings[:, kept].T * coverage.asset_sizes)

    def strengths(self) -> Array:
        """Each factor's expected sum of squared loadings over √(p/n), the BBP threshold. Shape (n_factors,)."""
        squares = np.square(self.loadings) + self.loading_variances
        return np.square(self.coverage.asset_sizes) @ squares / self.coverage.threshold

    def score_moments(self) -> Array:
        """E[FᵀF]/n, of shape (n_factors, n_factors)."""
        posterior_covariance = self._axes * self._score_variances.mean(axis=0) @ self._axes.T
        return self.scores.T @ self.scores / len(self.scores) + posterior_covariance

    def update_scores(self) -> float:
        """Move each day's scores toward fₜ = (I + Sₜ + ΛᵀMₜΛ)⁻¹ΛᵀMₜyₜ, where Sₜ = diag(Σᵢ Mₜᵢ·var λᵢ).

        It is one preconditioned step with a line search, which is exact on a day without gaps. Returns the data's
        part of the objective before the step: Σₜ fₜᵀΛᵀMₜyₜ − ½fₜᵀ(I + Sₜ + ΛᵀMₜΛ)fₜ − ½log|I + ΛᵀMₜΛ|.
        """
        scores, loadings, seen = self.scores, self.loadings, self.coverage.by_day
        self._axes = axes = np.linalg.eigh(loadings.T @ loadings + np.diag(self.loading_variances.sum(axis=0)))[1]
        ridge, information = 1 + seen.sums(self.loading_variances), seen.sums(np.square(loadings @ axes))
        projected = self.whitened @ loadings
        gradient = projected - seen.product(scores, loadings) - scores * ridge
        step = (gradient @ axes / (information + ridge @ np.square(axes))) @ axes.T
        self.scores = scores + step * _line_search(step, gradient, seen.product(step, loadings) + step * ridge)
        self._score_variances = 1 / (1 + information)
        return float((scores * (projected + gradient)).sum(dtype=float) - np.log1p(information).sum(dtype=float)) / 2

    def update_loadings(self, prior: Prior) -> None:
        """Move each loading toward its posterior mean under `prior`, given λ̂ᵢₖ = λᵢₖ + gᵢₖ/Σₜ Mₜᵢfₜₖ².

        Here gᵢ = Σₜ Mₜᵢ·(fₜ·(yₜᵢ − fₜᵀλᵢ) − cov(fₜ)·λᵢ). The last term is Onsager's: it takes back what the asset
        put into the scores, and without it weak factors turn sparse. The scores are then divided by their root mean
        squares (parameter expansion).
        """
        scores, seen, sizes = self.scores, self.coverage.by_asset, np.sqrt(np.diag(self.score_moments()))
        information = seen.sums(np.square(scores)) + MIN_INFORMATION
        onsager = self._noise_variances * (seen.sums(self._score_variances) * (self.loadings @ self._axes))
        gradient = self.whitened.T @ scores - seen.product(self.loadings, scores) - onsager @ self._axes.T
        estimates, errors = (self.loadings + gradient / information) * sizes, sizes**2 / information
        means, self.loading_variances = prior(estimates, errors)
        step = means / sizes - self.loadings
        step *= DAMPING * np.minimum(1, _line_search(step, step * information, seen.product(step, scores)))
        self.scores, self.loadings = scores / sizes, (self.loadings + step) * sizes
        excess = np.linalg.norm(self.loadings, axis=1) / (MAX_LOADING * self.asset_weights)
        self.loadings /= np.maximum(excess, 1)[:, None]

    def update_noise(self) -> float:
        """Fit δ, v, d and a to the residuals, in that order. Returns the spread of the weights' log changes."""
        days, mask = self.day_weights, self.coverage.mask
        residuals = (self.returns * np.outer(days, self.asset_weights) - self.scores @ self.loadings.T) * mask
        residuals -= mask * np.outer(days, days @ residuals / (np.square(days) @ mask))  # each asset's weighted mean
        if self.loadings.size:
            limit = WINSOR_LIMIT * self.volatility
            winsorised = np.clip(residuals - self.drift * mask, -limit, limit) + self.drift
            self.drift = fit_drift(winsorised, self.scores, self.loadings)
            residuals -= self.drift * mask
            self.volatility = own_volatility(np.minimum(np.abs(residuals), limit), mask)
            residuals /= self.volatility
        else:
            self.drift, self.volatility = np.zeros_like(residuals), np.ones_like(residuals)
        by_day, by_asset = self._weight_changes(np.square(residuals))

        self.day_weights, self.asset_weights = days * by_day, self.asset_weights * by_asset
        self.scores, self.loadings = self.scores * by_day[:, None], self.loadings * by_asset[:, None]
        self.loading_variances = self.loading_variances * np.square(by_asset)[:, None]
        by_cell = np.outer(by_day, by_asset)
        self.drift *= by_cell
        self.whitened = np.clip(residuals * by_cell, -WINSOR_LIMIT, WINSOR_LIMIT) + self.scores @ self.loadings.T * mask
        return float(max(np.log(by_day).std(), np.log(by_asset).std()))

    def _weight_changes(self, squares: Array) -> tuple[Array, Array]:
        """What the days' weights, and then the assets', must be multiplied by."""
        mask = self.coverage.mask
        # A fitted factor takes most from the residuals of the days and assets that lead it.
        day_leverage = np.square(self.scores) @ self.loading_variances.T
        asset_leverage = self._score_variances @ np.square(self.loadings @ self._axes).T
        freedom = tuple(
            np.maximum(1 - leverage, weights.MIN_FREEDOM) * mask for leverage in (day_leverage, asset_leverage)
        )

        variances = weights.residual_variances(squares, freedom, mask, self.day_weights, axis=0)
        variances = np.maximum(variances / np.median(variances), 1 / weights.MAX_DAY_WEIGHT) * self._times_seen
        by_day = variances**-0.5 / self.day_weights

        squares = squares * np.square(by_day)[:, None]
        variances = weights.residual_variances(squares, freedom, mask, self.asset_weights, axis=1)
        self._noise_variances = np.minimum(variances / self._min_noise, 1)[:, None]  # 1 but at the floor
        return by_day, np.maximum(variances, self._min_noise) ** -0.5 / self.asset_weights


def _line_search(steps: Array, gradients: Array, curvatures: Array) -> Array:
    """For each row, the best multiple of a step s on a quadratic: sᵀg / sᵀHs, where `curvatures` holds Hs."""
    gains, costs = np.einsum("ij,ij->i", steps, gradients), np.abs(np.einsum("ij,ij->i", steps, curvatures))
    return (gains / (costs + 1e-20))[:, None]
