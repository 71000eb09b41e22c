"""Where the noise ends: distances from its edge, and how far its own largest eigenvalue gets."""

import math

import numpy as np
from scipy.stats import pearson3

from igf.laws.tracy_widom import wishart_centre_and_scale
from igf.spectral.linalg import Array, gram, leading_eigenvalues

#: Of the Tracy-Widom law. A gamma law (Pearson's type III) with this skewness is very close to it.
TRACY_WIDOM_SKEWNESS, TRACY_WIDOM_VARIANCE = 0.2935, 1.6078
#: The draws that are made at a time.
BATCH = 9
#: The weights give the noise a variance of 1. Where much less is left, it is too little to look for factors in.
MIN_BULK_VARIANCE = 0.8


class FlippedNoise:
    """The law of the largest eigenvalue when each residual gets a random sign (after Hong, Sheng and Dobriban, 2020).

    That destroys every factor and keeps every day's and asset's variance and tails. The draws give the law its
    centre and spread, and Tracy-Widom gives its shape, so a few draws settle all but the closest cases.
    """

    def __init__(self, sizes: Array, alpha: float, most_draws: int, rng: np.random.Generator) -> None:
        self._sizes, self._alpha, self._most_draws, self._rng = np.ascontiguousarray(sizes), alpha, most_draws, rng
        self._trace = np.square(sizes).sum(dtype=float)
        self._draws: list[float] = []
        self._draw_batch()

    @property
    def critical(self) -> float:
        """The distance from the edge whose p-value is alpha."""
        return float(pearson3.isf(self._alpha, TRACY_WIDOM_SKEWNESS, *self._fit()))

    def p_values(self, distances: Array | float) -> Array:
        return pearson3.sf(distances, TRACY_WIDOM_SKEWNESS, *self._fit())

    def settle(self, distances: Array) -> None:
        """Draw until none of `distances` is within two standard errors of the critical one."""
        while len(self._draws) < self._most_draws:
            centre, spread = self._fit()
            error = math.sqrt((spread**2 + (self.critical - centre) ** 2 / 2) / len(self._draws))
            if np.abs(distances - self.critical).min() > 2 * error:
                return
            self._draw_batch()

    def _fit(self) -> tuple[float, float]:
        """The centre and spread of a further draw. Tracy-Widom's own variance counts as one more deviation."""
        n_draws = len(self._draws)
        variance = np.var(self._draws) + TRACY_WIDOM_VARIANCE / n_draws
        return float(np.mean(self._draws)), math.sqrt(variance * (1 + 1 / n_draws))

    def _draw_batch(self) -> None:
        sizes = self._sizes
        for _ in range(min(BATCH, self._most_draws - len(self._draws))):
            flipped = with_random_signs(sizes, self._rng)
            largest = leading_eigenvalues(gram(flipped, dual=sizes.shape[1] > len(sizes)), 1, tolerance=1e-4)[0]
            self._draws.append(float(distance_from_edge(largest / self._trace, *sizes.shape)))


def with_random_signs(sizes: Array, rng: np.random.Generator) -> Array:
    bits = np.unpackbits(np.frombuffer(rng.bytes(sizes.size // 8 + 1), np.uint8), count=sizes.size)
    return sizes * (2 * bits.view(np.int8) - 1).reshape(sizes.shape)


def distances_from_edge(eigenvalues: Array, n_observations: int, n_assets: int) -> Array:
    """For each of the upper half of the eigenvalues: how far it is above the edge, were those before it factors.

    Each factor takes a row and a column away from the noise, and the mean takes a row. The lower half must be left
    as noise to measure.
    """
    k = np.arange(max(1, min(len(eigenvalues), n_observations - 1) // 2))
    n_rows, n_columns = n_observations - 1 - k, n_assets - k
    noise = np.maximum(np.cumsum(eigenvalues[::-1])[::-1][k], MIN_BULK_VARIANCE * n_rows * n_columns / n_observations)
    return distance_from_edge(eigenvalues[k] / noise, n_rows, n_columns)


def distance_from_edge(share: Array, n_rows: Array | int, n_columns: Array | int) -> Array:
    """The largest eigenvalue's share of the trace, on the Tracy-Widom scale of noise of this shape."""
    centre, scale = wishart_centre_and_scale(n_rows, n_columns)
    return (share * n_rows * n_columns - centre) / scale


def n_leading(passes: Array) -> int:
    """How many pass before the first that fails."""
    return int(np.cumprod(passes).sum())
