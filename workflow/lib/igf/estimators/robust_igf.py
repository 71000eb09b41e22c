"""Our version of IGF, for returns with changing volatility, heavy tails and unequal noise. Not in the paper."""

import math
from dataclasses import replace
from functools import cache
from typing import Annotated

import numpy as np

from igf.errors import OptionError
from igf.estimators.biwhitening import biwhiten, distance_from_edge, distances_from_edge
from igf.estimators.checks import as_generator, check_alpha, check_tau, check_whole
from igf.estimators.options import DRAWS, TAU, Alpha, Seed
from igf.estimators.result import Count, Stop, judged
from igf.linalg import Array, gram, leading_eigenvalues
from igf.spectrum import Spectrum, participation_ratios, principal_components

_PAPER_TAU = 0.3


def robust_igf(
    spectrum: Spectrum,
    scores: Array,
    *,
    alpha: Alpha = 0.05,
    tau: Annotated[float | None, TAU] = None,
    n_draws: Annotated[int | None, DRAWS] = None,
    rng: Seed = 0,
) -> Count:
    """Whiten the noise, test each component against the noise with random signs, and keep the extended ones.

    The search stops at the first p-value above `alpha`. `tau` defaults to `default_tau`, and `n_draws` to 99,
    or more where `alpha` needs it. The result's spectrum is that of the whitened panel.
    """
    check_alpha(alpha)
    tau = default_tau(spectrum.n_assets) if tau is None else tau
    check_tau(tau)
    n_draws = max(99, math.ceil(2 / alpha) - 1) if n_draws is None else n_draws
    check_whole("n_draws", n_draws)
    if 1 / (n_draws + 1) > alpha:
        raise OptionError(f"With n_draws={n_draws} no p-value can reach alpha={alpha}. Raise either.")

    whitened = biwhiten(scores)
    # In an order of their own, so that reordering the user's columns cannot change the draws.
    sizes = np.abs(whitened.residual)[:, np.argsort(np.abs(scores).sum(axis=0))]
    null = _flipped_distances(sizes, n_draws, as_generator(rng))
    observed = distances_from_edge(whitened.eigenvalues, *scores.shape)
    p_values = (1 + (null >= observed[:, None]).sum(axis=1)) / (n_draws + 1)
    n_separated = int(np.cumprod(p_values <= alpha).sum())
    n_examined = min(n_separated + 1, len(observed))

    # Whitening magnifies the quiet assets, so spread is judged back on the correlation's scale.
    vectors = principal_components(whitened.panel, n_examined)[1] / whitened.asset_scales[:, None].astype(float)
    vectors /= np.linalg.norm(vectors, axis=0)
    eigenvalues = whitened.eigenvalues * spectrum.n_assets / whitened.eigenvalues.sum()
    own = Spectrum(spectrum.n_observations, spectrum.n_assets, eigenvalues, participation_ratios(vectors))

    critical = np.sort(null)[-math.floor(alpha * (n_draws + 1) + 1e-9)]
    verdicts = []
    for k in range(n_examined):
        accepted = k < n_separated and bool(own.participation[k] >= tau)
        reason = "above the noise and extended" if accepted else "localised: PR/p is under τ"
        verdict = judged(
            own, k + 1, critical, accepted, reason if k < n_separated else "not above the noise", observed[k]
        )
        verdicts.append(replace(verdict, p_value=float(p_values[k])))
    options = {"alpha": alpha, "tau": tau, "n_draws": n_draws}
    stopped_at: Stop = "edge" if n_separated < n_examined else "exhausted"
    return Count("robust-igf", options, own, tuple(verdicts), stopped_at, vectors=vectors)


@cache
def default_tau(n_assets: int) -> float:
    """The PR/p that a random direction misses once in a hundred, or the paper's 0.3 if that is lower.

    The loadings of a weak global factor are such a direction, and with few assets its PR/p varies widely.
    """
    directions = np.random.default_rng(0).standard_normal((min(n_assets, 2000), 4000), np.float32)
    return min(_PAPER_TAU, round(float(np.quantile(participation_ratios(directions), 0.01)), 2))


def _flipped_distances(sizes: Array, n_draws: int, rng: np.random.Generator) -> Array:
    """Where the largest eigenvalue falls when each entry gets a random sign (after Hong, Sheng and Dobriban).

    That destroys every factor and keeps every day's and asset's variance and tails.
    """
    largest = np.empty(n_draws)
    for draw in range(n_draws):
        bits = np.unpackbits(np.frombuffer(rng.bytes(sizes.size // 8 + 1), np.uint8), count=sizes.size)
        flipped = np.multiply(sizes, (2 * bits.view(np.int8) - 1).reshape(sizes.shape), order="C")
        largest[draw] = leading_eigenvalues(gram(flipped, dual=sizes.shape[1] > len(sizes)), 1, tolerance=1e-4)[0]
    return distance_from_edge(largest / np.square(sizes).sum(dtype=float), *sizes.shape)
