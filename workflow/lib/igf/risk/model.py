"""The covariance that users get. docs/covariance.md has the formulas.

Nothing on its way counts, rotates or draws, so it is a continuous function of the returns.
"""

import numpy as np

from igf.estimators.threads import suitable_threads
from igf.noise.cells import tamed
from igf.noise.gaps import by_gaps, expected_in_gaps
from igf.noise.whitening import Whitened, whiten
from igf.risk.memory import HalfLife, Memory, decaying_weights
from igf.risk.shape import RECENT_WEIGHT, shape_of
from igf.risk.sizes import with_sizes
from igf.spectral.linalg import Array

#: The most that a calm day may weigh against the median one, in variance.
MAX_CALM_DAY_WEIGHT = 4
#: The least share of an asset's variance that is taken for noise. Neighbours on a futures curve have this little.
MIN_NOISE = 1e-4


def factor_covariance(returns: Array, half_life: HalfLife = None) -> tuple[Array, float | None]:
    """The covariance in the units of `returns`, which may have gaps, and the half-life that was used."""
    returns, seen = np.ascontiguousarray(returns), ~np.isnan(returns)
    with suitable_threads(returns.shape):
        whitened, memory = whiten(returns, MIN_NOISE, changing=False), Memory(half_life, seen.mean(axis=1))
        shape, panel = _shape(whitened, seen, memory)
        units = whitened.deviations / whitened.asset_weights
        winsorised = panel / whitened.day_weights[:, None]
        tame, raw = np.where(
            seen, np.array([tamed(returns), returns - np.nanmean(returns, axis=0)]) / units, winsorised
        )
        covariance, half_life = with_sizes(shape, np.array([winsorised, tame, raw]), seen, memory)
        # What was cut from the wild cells goes back, to their own assets.
        wild = (raw - tame) * np.sqrt(memory.long[:, None] / (memory.long @ seen))
        covariance += wild.T @ wild
    covariance *= np.outer(units, units)
    return (covariance + covariance.T) / 2, half_life


def _shape(whitened: Whitened, seen: Array, memory: Memory) -> tuple[Array, Array]:
    """The whitened panel's covariance, and that panel with what the other assets predict in its gaps."""
    days, loadings = whitened.day_weights.astype(float), whitened.loadings().astype(float)
    panel = expected_in_gaps(np.where(seen, whitened.cleaned().astype(float), np.nan), loadings)
    weights = memory.long * np.minimum(MAX_CALM_DAY_WEIGHT * np.square(np.median(days) / days), 1)
    weights /= weights.sum()
    recent = None if memory.half_life is None else decaying_weights(len(seen), memory.slow)
    in_all = weights if recent is None else (1 - RECENT_WEIGHT) * weights + RECENT_WEIGHT * recent
    shape = shape_of(panel, weights, recent) + _unseen(loadings, ~seen, in_all)
    # Weighing and winsorising hide an asset's own jumps, so its residual gets back the share that it has without them.
    plain, kept = memory.long / np.square(days), np.square(whitened.residuals)
    shares = plain @ (kept + whitened.cut_off()) / (plain @ np.square(panel))
    shape[np.diag_indices_from(shape)] += np.maximum(shares * (weights @ np.square(panel)) - weights @ kept, 0)
    return shape, panel


def _unseen(loadings: Array, missing: Array, weights: Array) -> Array:
    """What the gaps add, beyond the values expected in them: their noise, and the doubt about their days' factors."""
    covariance = np.diag(weights @ missing)
    for days, gaps, posterior in by_gaps(missing, loadings):
        covariance[np.ix_(gaps, gaps)] += loadings[gaps] @ (posterior * weights[days].sum()) @ loadings[gaps].T
    return covariance
