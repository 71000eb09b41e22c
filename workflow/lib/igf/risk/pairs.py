"""Close pairs, such as two share classes, and small clusters, such as the points of a futures curve.

Their spreads have tiny variances, which lie among the smallest eigenvalues of the noise. Shrinkage would lift them with
those. So each spread is first stretched to the size of the noise, and that is undone at the end. For standardised
returns x, the covariance is estimated from xK^½, where

    K = I + Σ_{i<j} kᵢⱼ(eᵢ ∓ eⱼ)(eᵢ ∓ eⱼ)ᵀ,     kᵢⱼ = (ρᵢⱼ − ρ₀)₊ / ((1 − ρ₀)(1 − ρᵢⱼ))

The closeness ρᵢⱼ = 1 − (1 − |rᵢⱼ|)/ψ sets the spread of a pair whose correlation is r against ψ, the share of their
variance that the factors leave. If they have the same loadings, it is their residuals' correlation.
"""

import math

import numpy as np
import pandas as pd
from scipy.sparse import coo_array, csr_array, diags_array, eye_array
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import spsolve

from igf.core.linalg import Array, matrix_power
from igf.core.noise.gaps import MIN_HISTORY, ridge_step
from igf.core.spectrum import components_above

#: ρ₀. Below it shrinkage moves a spread's volatility by at most a fifth: 1/√(1 − 0.3) = 1.2.
CLOSE = 0.3
#: Chance gives an asset's nearest of p neighbours √(2 log p) standard errors. ρ₀ stays this many more above that.
BEYOND_CHANCE = 0.5
#: The least 1 − ρ, so that exact copies are stretched by a finite amount.
LEAST_SPREAD = 1e-4
#: Scores are clipped here, or two assets that jump on one day would seem close.
CLIP = 4
#: Assets whose pairs are searched at once, so that no matrix of all the assets is held.
BLOCK = 128


class Stretch:
    """For centred `returns` with NaN in any gaps. `panel` is the stretched one, and returns = `panel` @ `back`."""

    def __init__(self, returns: Array) -> None:
        seen = ~np.isnan(returns)
        deviations = np.nanstd(returns, axis=0) + 1e-30
        self.deviations = deviations
        scores = np.nan_to_num(returns / deviations)
        pairs = close_pairs(scores, seen)
        # Twins of unequal histories must have one scale and one mean on the days that they share.
        scales = np.exp(_matched(pairs, np.log(pairs["ratio"]), 1, len(deviations)))
        offsets = pairs["mean_i"] / scales[pairs["i"]] - pairs["sign"] * pairs["mean_j"] / scales[pairs["j"]]
        scores = scores / scales - seen * _matched(pairs, offsets, pairs["sign"], len(deviations))
        root, inverse = _roots(_laplacian(pairs, pairs["tie"], pairs["sign"], len(deviations)))
        # On a day when its neighbour is missing, an asset stands in for it, so that their spread is 0.
        neighbours = abs(root - diags_array(root.diagonal()))
        self.panel = np.where(seen, scores @ root - scores * (~seen @ neighbours), np.nan)
        self.back = csr_array(inverse @ diags_array(deviations * scales))


def close_pairs(scores: Array, seen: Array) -> pd.DataFrame:
    """A row for each pair with a `tie` k, and its moments. It must be close on calmed days too."""
    day_sizes = np.sqrt(np.square(scores).sum(axis=1) / seen.sum(axis=1))
    calmed = np.clip(scores / np.maximum(day_sizes, np.median(day_sizes) / 2 + 1e-30)[:, None], -CLIP, CLIP)
    calmed /= np.sqrt(np.square(calmed).sum(axis=0) / seen.sum(axis=0)) + 1e-30
    left = _left_by_factors(calmed, seen)
    found = []
    for start in range(0, len(left), BLOCK):
        block = np.s_[start : start + BLOCK]
        later = np.s_[start:]
        moments = _moments(calmed, seen, block, later)
        least = 1 - (1 - CLOSE) * np.add.outer(left[block], left[later]) / 2
        near = np.nonzero(np.triu(np.abs(moments["r"]) > least, 1))
        i, j = near[0] + start, near[1] + start
        calm = _ties(_at(moments, near), (left[i] + left[j]) / 2, len(left))
        i = i[calm > 0]
        j = j[calm > 0]
        calm = calm[calm > 0]
        (ours, rows), (theirs, columns) = (np.unique(side, return_inverse=True) for side in (i, j))
        pairs = _at(_moments(scores, seen, ours, theirs), (rows, columns))
        # Calming blurs the closest pairs, so above 1 it limits a tie only to its square.
        tie = np.minimum(_ties(pairs, (left[i] + left[j]) / 2, len(left)), calm * np.maximum(calm, 1))
        found.append(pd.DataFrame({"i": i, "j": j, "sign": np.sign(pairs["r"]), "tie": tie, **pairs})[tie > 0])
    return pd.concat(found, ignore_index=True)


def _ties(moments: dict[str, Array], left: Array, n_assets: int) -> Array:
    """k = 1/(1 − ρ) − 1/(1 − ρ₀). Fisher's transform of a correlation has the standard error 1/√(n − 3)."""
    chance = (math.sqrt(2 * math.log(n_assets)) + BEYOND_CHANCE) / np.sqrt(np.maximum(moments["n"] - 3, 1e-3))
    spreads = (1 - np.abs(moments["r"])) / left
    widest = 1 - np.maximum(CLOSE, np.tanh(chance))
    return np.maximum(1 / np.maximum(spreads, LEAST_SPREAD) - 1 / np.maximum(widest, LEAST_SPREAD), 0)


def _moments(scores: Array, seen: Array, ours: Array | slice, theirs: Array | slice) -> dict[str, Array]:
    """For each of `ours` and each of `theirs`, on the n days that they share: the means, r, and the `ratio` σᵢ/σⱼ."""
    x = scores[:, ours]
    y = scores[:, theirs]
    has_x = seen[:, ours]
    has_y = seen[:, theirs]
    # Without gaps, one column of ones gives the sums for all.
    has_x, has_y = (np.ones((len(has), 1)) if has.all() else has.astype(float) for has in (has_x, has_y))
    n_days = np.maximum(has_x.T @ has_y, 1)
    mean_x, mean_y = x.T @ has_y / n_days, has_x.T @ y / n_days
    size_x = np.sqrt(np.maximum(np.square(x).T @ has_y / n_days - np.square(mean_x), 1e-12))
    size_y = np.sqrt(np.maximum(has_x.T @ np.square(y) / n_days - np.square(mean_y), 1e-12))
    correlations = (x.T @ y / n_days - mean_x * mean_y) / (size_x * size_y)
    return {"n": n_days, "mean_i": mean_x, "mean_j": mean_y, "r": correlations, "ratio": size_x / size_y}


def _at(moments: dict[str, Array], places: tuple[Array, ...]) -> dict[str, Array]:
    return {name: np.broadcast_to(values, moments["r"].shape)[places] for name, values in moments.items()}


def _left_by_factors(scores: Array, seen: Array) -> Array:
    """ψ: each asset's variance once every eigenvalue λ is cut to the edge, by taking out 1 − √(edge/λ) of its part."""
    edge = (1 + math.sqrt(scores.shape[1] / len(scores))) ** 2
    mask = seen.astype(float)
    magnified = scores / np.sqrt(np.maximum(mask.mean(axis=0), MIN_HISTORY))
    eigenvalues, vectors = components_above(magnified.astype(np.float32), lambda _: edge)
    leading = eigenvalues[: vectors.shape[1]].astype(float)
    gains = 1 - np.sqrt(edge / leading)
    by_day = magnified @ vectors * np.sqrt(gains / (len(scores) * leading))
    by_asset = ridge_step(scores.T, mask.T, np.zeros(vectors.shape), by_day, 1 - gains)
    return np.square(scores - by_day @ by_asset.T * mask).sum(axis=0) / mask.sum(axis=0) + 1e-30


def _laplacian(pairs: pd.DataFrame, weights: pd.Series, signs: pd.Series | float, n_assets: int) -> csr_array:
    """I + Σ w(eᵢ − s·eⱼ)(eᵢ − s·eⱼ)ᵀ, for the `weights` w and `signs` s."""
    i = pairs["i"]
    j = pairs["j"]
    across = -signs * weights
    entries = np.r_[weights, weights, across, across], (np.r_[i, j, i, j], np.r_[i, j, j, i])
    return csr_array(eye_array(n_assets) + coo_array(entries, (n_assets, n_assets)))


def _matched(pairs: pd.DataFrame, differences: pd.Series, signs: pd.Series | float, n_assets: int) -> Array:
    """The a with the least Σaᵢ² + Σk²(aᵢ − s·aⱼ − dᵢⱼ)², for the `differences` d and `signs` s."""
    weights = np.square(pairs["tie"])
    pulls = weights * differences
    target = np.bincount(pairs["i"], pulls, n_assets) - np.bincount(pairs["j"], signs * pulls, n_assets)
    return spsolve(_laplacian(pairs, weights, signs, n_assets), target.astype(float))


def _roots(matrix: csr_array) -> tuple[csr_array, csr_array]:
    """K^½ and K^−½, one cluster at a time."""
    labels = connected_components(matrix, directed=False)[1]
    alone = np.flatnonzero(np.bincount(labels)[labels] == 1)
    entries = [np.c_[alone, alone, np.ones((len(alone), 2))]]
    for label in np.flatnonzero(np.bincount(labels) > 1):
        assets = np.flatnonzero(labels == label)
        block = matrix[assets][:, assets].toarray()
        parts = *np.meshgrid(assets, assets), matrix_power(block, 1 / 2), matrix_power(block, -1 / 2)
        entries.append(np.column_stack([part.ravel() for part in parts]))
    rows, columns, root, inverse = np.concatenate(entries).T
    places = rows.astype(int), columns.astype(int)
    return csr_array((root, places), matrix.shape), csr_array((inverse, places), matrix.shape)
