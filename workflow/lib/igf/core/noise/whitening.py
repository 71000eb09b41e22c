"""Whitening: finding the weights under which a panel is factors plus noise of variance 1.

For the standardised return xₜᵢ of asset i on day t, wherever it was seen,

    dₜ·aᵢ·xₜᵢ = Σₖ fₜₖ·(λᵢₖ + δᵢₖ(t)) + vₜᵢ·eₜᵢ

with weights d and a, factor returns f, loadings λ and their drift δ, the asset's own volatility v, and noise e.
The whitened panel Y has the drift taken out, v set to 1 and e winsorised.

The weights come from the residuals, and the residuals from the weighted panel's principal components, so the two are
fitted in turn. No component is ever in or out: each fades in as its eigenvalue leaves the edge. With a fixed number of
rounds, the result is then a continuous function of the returns.
"""

import numpy as np

from igf.core.linalg import Array
from igf.core.noise.drift import fit_drift
from igf.core.noise.gaps import Coverage, ridge_step
from igf.core.noise.serial import unsmooth
from igf.core.noise.volatility import own_volatility
from igf.core.noise.weights import MAX_DAY_WEIGHT, MIN_NOISE_SHARE, WINSOR_LIMIT, residual_variances, times_seen
from igf.core.spectrum import components_above

#: In each round components fade in from the level edge·(λ₁/edge)ˣ, for these x. The strong ones go first: until they
#: are fitted, a weaker one may be a piece that gaps or drift cut from them.
SCHEDULE = (0.75, 0.5, 0.25, 0, 0)
#: The steps of least squares that each round gives a panel with gaps.
N_GAP_STEPS = 2


def whiten(shrunk: Array, min_noise: float = MIN_NOISE_SHARE, *, changing: bool = True) -> "Whitened":
    """Remove autocorrelation if the market is `changing`, and scale days and assets to equal noise.

    `shrunk` are centred returns whose outliers have been shrunk, with NaN in any gaps.
    """
    seen = ~np.isnan(shrunk)
    deviations = np.nanstd(shrunk, axis=0) + 1e-30
    scores = np.nan_to_num(shrunk / deviations).astype(np.float32)
    scores, n_independent_days = unsmooth(scores, seen) if changing else (scores, len(scores))
    return Whitened(scores, deviations, Coverage(seen, n_independent_days), min_noise, changing)


class Whitened:
    """`returns` are divided by their `deviations`, and 0 where they were not seen.

    At least a share `min_noise` of each asset's variance is taken for noise. Unless the market is `changing`, δ is 0
    and v is 1.
    """

    def __init__(self, returns: Array, deviations: Array, coverage: Coverage, min_noise: float, changing: bool) -> None:
        self._returns = returns
        self.deviations = deviations
        self.coverage = coverage
        self._min_noise = min_noise
        self._changing = changing
        self._times_seen = times_seen(returns)
        # An extreme day starts light, or winsorising would hide how extreme it is.
        self.day_weights = np.maximum(np.square(self._returns).sum(axis=1) / coverage.mask.sum(axis=1), 1) ** -0.5
        self.asset_weights = np.ones(returns.shape[1], np.float32)
        #: The fitted part of Y is `by_day` @ `by_asset`.T. Each has the root of the components' singular values.
        self.by_day, self.by_asset = (np.empty((size, 0), np.float32) for size in returns.shape)
        self._ridges = np.empty(0, np.float32)
        self._drift: Array | float = 0.0
        self._volatility: Array | float = 1.0
        for _ in range(2):  # the days' weights and the assets' depend on each other
            self._fit_noise()
        for exponent in SCHEDULE:
            self._fit_components(exponent)
            self._fit_noise()

    @property
    def drift_strength(self) -> float:
        """What the drift adds to the assets' variances together, in multiples of the BBP threshold."""
        return float(np.square(self._drift * self.coverage.mask).sum() / len(self._returns) / self.coverage.threshold)

    @property
    def is_noiseless(self) -> bool:
        """Whether the assets have under half of the least noise that was assumed, as the points of a curve do."""
        return bool(np.square(self.residuals).sum() < self.coverage.mask.sum() / 2)

    def cut_off(self) -> Array:
        """What winsorising took from each squared residual."""
        return np.maximum(np.square(self._uncut) - WINSOR_LIMIT**2, 0)

    def cleaned(self) -> Array:
        """Y, with 0 in the gaps."""
        return self.residuals + self.by_day @ self.by_asset.T * self.coverage.mask

    def common(self) -> Array:
        """The fitted part, in the units of the returns. In the gaps it is what the other assets predict."""
        return (self.by_day / self.day_weights[:, None]) @ (self.by_asset.T * self.deviations / self.asset_weights)

    def panel(self) -> Array:
        """Y, scaled so that its spectrum is that of factors plus white noise in spite of the gaps."""
        coverage = self.coverage
        common = (self.by_day * coverage.day_sizes[:, None]) @ (self.by_asset.T * coverage.asset_sizes)
        return self.residuals * coverage.magnified + common

    def _fit_components(self, exponent: float) -> None:
        """A component of eigenvalue λ is fitted with the gain 1 − (level/λ)²."""
        panel = self.panel()
        coverage = self.coverage

        def level_of(eigenvalues: Array) -> float:
            """Never under the median eigenvalue, since half of the spectrum must be left as noise to measure."""
            level = coverage.edge * max(eigenvalues[0] / coverage.edge, 1) ** exponent
            return float(max(level, eigenvalues[len(eigenvalues) // 2]))

        eigenvalues, vectors = components_above(panel, level_of)
        leading = eigenvalues[: vectors.shape[1]].astype(np.float32)
        singular = np.sqrt(len(panel) * leading)
        left_out = np.square(level_of(eigenvalues) / leading)
        sizes = np.sqrt(singular * (1 - left_out))
        cleaned = self.cleaned()
        mask = coverage.mask
        by_day = panel @ vectors * (sizes / singular)
        by_asset = vectors * sizes / coverage.asset_sizes[:, None]
        self._ridges = ridges = singular * left_out  # under which least squares has that gain
        for turn in range(N_GAP_STEPS + 1 if coverage.has_gaps else 0):
            if turn:
                by_asset = ridge_step((cleaned - by_day @ by_asset.T * mask).T, mask.T, by_asset, by_day, ridges)
            by_day = ridge_step(cleaned - by_day @ by_asset.T * mask, mask, by_day, by_asset, ridges)
        self.by_day = by_day
        self.by_asset = by_asset

    def _fit_noise(self) -> None:
        """Fit δ, v, d and a to the residuals, in that order."""
        days = self.day_weights
        mask = self.coverage.mask
        residuals = (self._returns * np.outer(days, self.asset_weights) - self.by_day @ self.by_asset.T) * mask
        residuals = self._centred(residuals)
        if self._changing and self.by_asset.size:
            limit = WINSOR_LIMIT * self._volatility
            winsorised = np.clip(residuals - self._drift * mask, -limit, limit) + self._drift
            self._drift = fit_drift(winsorised, self.by_day, self.by_asset)
            residuals -= self._drift * mask
            self._volatility = own_volatility(np.minimum(np.abs(residuals), limit), mask)
            residuals /= self._volatility
        by_day, by_asset = self._weight_changes(np.square(residuals))

        self.day_weights = days * by_day
        self.asset_weights = self.asset_weights * by_asset
        self.by_day = self.by_day * by_day[:, None]
        self.by_asset = self.by_asset * by_asset[:, None]
        by_cell = np.outer(by_day, by_asset)
        self._drift = self._drift * by_cell
        self._uncut = residuals * by_cell
        # Winsorising moves the mean of skewed noise, and the days' weights would make a factor of that.
        self.residuals = self._centred(np.clip(self._uncut, -WINSOR_LIMIT, WINSOR_LIMIT))

    def _centred(self, residuals: Array) -> Array:
        """Less each asset's weighted mean."""
        days = self.day_weights
        mask = self.coverage.mask
        return residuals - mask * np.outer(days, days @ residuals / (np.square(days) @ mask))

    def _weight_changes(self, squares: Array) -> tuple[Array, Array]:
        """What the days' weights, and then the assets', must be multiplied by."""
        mask = self.coverage.mask
        days = np.square(self.by_day)
        assets = np.square(self.by_asset)
        # A fitted component takes most from the residuals of the days and assets that lead it.
        leverages = days @ (1 / (mask.T @ days + self._ridges)).T, 1 / (mask @ assets + self._ridges) @ assets.T
        freedom = tuple(np.maximum(1 - leverage, 1e-3) * mask for leverage in leverages)

        variances = residual_variances(squares, freedom, mask, self.day_weights, axis=0)
        variances = np.maximum(variances / np.median(variances), 1 / MAX_DAY_WEIGHT) * self._times_seen
        by_day = variances**-0.5 / self.day_weights

        variances = residual_variances(squares * np.square(by_day)[:, None], freedom, mask, self.asset_weights, axis=1)
        return by_day, np.maximum(variances, self._min_noise) ** -0.5 / self.asset_weights
