"""Panels with a known number of factors on which to stress the estimators. These are ours, not the paper's."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.signal import lfilter

from igf.linalg import Array
from igf.model import BrownHarding
from igf.spectrum import principal_components, standardise

#: The size of an S&P 500 window.
SHAPE = (834, 418)
SIZE = f"p = {SHAPE[1]}, n = {SHAPE[0]}"
_MODEL = BrownHarding()
_NOISE_SD = math.sqrt(_MODEL.noise_variance)
Rng = np.random.Generator


def _heavy_tails(rng: Rng) -> Array:
    """Student's t with 4 degrees of freedom has variance 2."""
    return _MODEL.signal(*SHAPE, rng) + _NOISE_SD * rng.standard_t(4, SHAPE) / math.sqrt(2)


def _volatility_clustering(rng: Rng) -> Array:
    """Each day is scaled by exp(h), where h is an autoregression that starts in its stationary law."""
    shocks = 0.06 * rng.standard_normal(SHAPE[0])
    shocks[0] /= math.sqrt(1 - 0.98**2)
    return _MODEL.sample(*SHAPE, rng) * np.exp(lfilter([1], [1, -0.98], shocks))[:, None]


def _unequal_noise(rng: Rng) -> Array:
    scales = _NOISE_SD * np.exp(0.3 * rng.standard_normal(SHAPE[1]))
    return _MODEL.signal(*SHAPE, rng) + scales * rng.standard_normal(SHAPE)


def _flipped(window: Array, n_kept: int, rng: Rng) -> Array:
    """The window's leading components, plus the rest with each entry's sign flipped at random."""
    scores = standardise(window)
    vectors = principal_components(scores, n_kept)[1]
    kept = scores @ vectors @ vectors.T
    return kept + (scores - kept) * rng.choice([-1, 1], scores.shape)


@dataclass(frozen=True)
class Scenario:
    """Simulated by `simulate`; or, without one, made from a window of real returns."""

    title: str
    n_factors: int
    simulate: Callable[[Rng], Array] | None = None

    def draw(self, rng: Rng, windows: list[Array]) -> Array:
        if self.simulate:
            return self.simulate(rng)
        window = windows[rng.integers(len(windows))]
        return _flipped(window[:, np.ptp(window, axis=0) > 0], self.n_factors, rng)


SCENARIOS = {
    "noise": Scenario("noise", 0, lambda rng: rng.standard_normal(SHAPE)),
    "one_factor": Scenario("one factor", 1, lambda rng: replace(_MODEL, n_factors=1).sample(*SHAPE, rng)),
    "paper": Scenario("paper", 4, lambda rng: _MODEL.sample(*SHAPE, rng)),
    "heavy_tails": Scenario("heavy tails", 4, _heavy_tails),
    "volatility_clustering": Scenario("volatility clustering", 4, _volatility_clustering),
    "unequal_noise": Scenario("unequal noise", 4, _unequal_noise),
    "real_no_factor": Scenario("real, no factor", 0),
    "real_market_only": Scenario("real, market only", 1),
}


def at_strength(strength: float) -> Scenario:
    """The paper's model, with its weak factors at `strength` times the BBP threshold."""
    as_in_paper = SHAPE[1] / _MODEL.critical_p_at_fixed_q(SHAPE[1] / SHAPE[0])
    model = replace(_MODEL, loading_variance=_MODEL.loading_variance * strength / as_in_paper)
    return Scenario(f"{strength:g}", model.n_factors, lambda rng: model.sample(*SHAPE, rng))
