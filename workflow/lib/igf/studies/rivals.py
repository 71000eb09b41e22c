"""The strongest rivals of our covariance: Ledoit and Wolf's nonlinear shrinkage, and DCC-NL for a forecast.

In DCC-NL (Engle, Ledoit and Wolf, 2019) each asset's variance is a GARCH(1, 1). The devolatilised returns z have the
correlation of

    Qₜ = (1 − a − b)·C + a·zₜ₋₁zₜ₋₁ᵀ + b·Qₜ₋₁

where C is their nonlinearly shrunk correlation, and a and b maximise the composite likelihood of neighbouring pairs.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize
from scipy.signal import lfilter

from igf.core.linalg import Array, matrix_power

#: An eigenvalue under this share of the mean is a zero, and no result is under this share of the median.
_ZERO, _FLOOR = 1e-9, 1e-4
#: The values of GARCH's β at which its likelihood is profiled, and the steps of Fisher scoring on α at each.
BETAS, N_SCORING_STEPS = 1 - np.geomspace(0.012, 1, 16), 4
#: α + β, and a + b, stay under this, so that a forecast returns to its mean.
MAX_PERSISTENCE = 0.999
#: Where the search for a and b starts, and the largest a.
FIRST_A, FIRST_PERSISTENCE, MAX_A = 0.01, 0.96, 0.2
#: α and β, and a and b, that are usual for daily stock returns. Having no estimation error, they can beat a fit.
USUAL_GARCH, USUAL_DCC = (0.05, 0.92), (0.005, 0.98)


def quadratic_inverse(sample: Array, n_degrees: int) -> Array:
    """Nonlinear shrinkage: each eigenvector gets the variance that it will have out of sample. The trace is kept.

    `n_degrees` is the number of observations, less one for the mean. The result is positive definite, but the
    formula breaks down where that number is within a few of the number of assets.
    """
    eigenvalues, vectors = np.linalg.eigh(sample)
    n_assets = len(sample)
    rank = min(n_degrees, int(np.count_nonzero(eigenvalues > _ZERO * eigenvalues.mean())))
    # Too few days leave directions of unknown variance. Copies of an asset leave directions that truly have none.
    lacks_days = n_assets > n_degrees
    ratio = n_assets / rank if lacks_days else rank / n_degrees
    inverses = 1 / eigenvalues[-rank:]

    bandwidth = (min(ratio, 1 / ratio) ** 2 / n_assets) ** 0.35
    others = inverses[:, None]
    kernel = others / (np.square(others - inverses) + np.square(bandwidth * others))
    pull = (kernel * (others - inverses)).mean(axis=0)
    amplitude = np.square(pull) + np.square((kernel * bandwidth * others).mean(axis=0))

    if lacks_days:
        seen = 1 / (inverses * amplitude)
        unseen = 1 / ((ratio - 1) * inverses.mean())
    else:
        seen = 1 / (inverses * ((1 - ratio) ** 2 + 2 * ratio * (1 - ratio) * pull + ratio**2 * amplitude))
        unseen = 0
    variances = np.maximum(np.r_[np.full(n_assets - rank, unseen), seen], _FLOOR * np.median(seen))
    shrunk = (vectors * variances * (eigenvalues.sum() / variances.sum())) @ vectors.T
    return (shrunk + shrunk.T) / 2


def preconditioned(sample: Array, n_degrees: int) -> Array:
    """F^½·shrunk(F^−½·S·F^−½)·F^½, where F has one factor, the average asset (Ledoit and Wolf, 2017)."""
    betas = sample.mean(axis=1) / np.sqrt(sample.mean())
    model = np.outer(betas, betas) + np.diag(np.maximum(np.diag(sample) - np.square(betas), _FLOOR * np.diag(sample)))
    root = matrix_power(model, 1 / 2)
    inverse_root = matrix_power(model, -1 / 2)
    return root @ quadratic_inverse(inverse_root @ sample @ inverse_root, n_degrees) @ root


def unit_diagonal(matrix: Array) -> Array:
    return matrix / np.sqrt(np.outer(np.diag(matrix), np.diag(matrix)))


@dataclass(frozen=True)
class Garch:
    """hₜ = (1 − α − β)·s² + α·r²ₜ₋₁ + β·hₜ₋₁, where s² is the sample's variance."""

    alpha: Array
    beta: Array
    #: hₜ/s², for each day and for the one after the last.
    variances: Array


def fit_garch(scores: Array) -> Garch:
    """By the normal likelihood, for standardised returns. Given β, hₜ = 1 + α·Σⱼ βʲ(r²ₜ₋₁₋ⱼ − 1) is linear in α."""
    squares = np.square(scores)
    fits = []
    losses = []
    for beta in BETAS:
        news = _discounted(squares - 1, beta)
        alpha = np.full(scores.shape[1], (MAX_PERSISTENCE - beta) / 3)
        for _ in range(N_SCORING_STEPS):
            variances = 1 + alpha * news[:-1]
            slopes = news[:-1] / variances
            step = np.einsum("ij,ij->j", slopes, squares / variances - 1) / np.einsum("ij,ij->j", slopes, slopes)
            alpha = np.clip(alpha + step, 0, MAX_PERSISTENCE - beta)
        variances = 1 + alpha * news
        fits.append((alpha, variances))
        losses.append((np.log(variances[:-1]) + squares / variances[:-1]).sum(axis=0))
    best = np.argmin(losses, axis=0)
    alphas = np.array([fits[k][0][asset] for asset, k in enumerate(best)])
    return Garch(alphas, BETAS[best], np.column_stack([fits[k][1][:, asset] for asset, k in enumerate(best)]))


def usual_garch(scores: Array) -> Garch:
    alpha, beta = USUAL_GARCH
    return Garch(np.array(alpha), np.array(beta), 1 + alpha * _discounted(np.square(scores) - 1, beta))


def fit_dcc(shocks: Array, target: Array) -> tuple[float, float]:
    """a and b, for devolatilised returns and the correlation C."""
    squares = np.square(shocks)
    products = shocks[:, 1:] * shocks[:, :-1]
    means = np.diag(target, 1)
    pair_squares = squares[:, 1:] + squares[:, :-1]

    def loss(point: Array) -> float:
        a, b = _parameters(point)
        diagonal = 1 + a * _discounted(squares - 1, b)[:-1]
        rho = (means + a * _discounted(products - means, b)[:-1]) / np.sqrt(diagonal[:, 1:] * diagonal[:, :-1])
        unexplained = np.maximum(1 - np.square(rho), 1e-10)
        return float(np.mean(np.log(unexplained) + (pair_squares - 2 * rho * products) / unexplained))

    start = np.log([FIRST_A, 1 - FIRST_PERSISTENCE])
    bounds = np.log([(1e-5, MAX_A), (1 - MAX_PERSISTENCE, 1 - MAX_A)])
    options = {"initial_simplex": start + np.r_[[[0, 0]], -np.eye(2)], "xatol": 0.1, "fatol": 1e-5}
    return _parameters(minimize(loss, start, method="Nelder-Mead", bounds=bounds, options=options).x)


def dcc_nl(returns: Array, horizon: int, *, fitted: bool = True) -> Array:
    """The mean of the forecasts for the next `horizon` days. Unless `fitted`, it has the usual parameters."""
    deviations = returns.std(axis=0)
    scores = (returns - returns.mean(axis=0)) / deviations
    garch = fit_garch(scores) if fitted else usual_garch(scores)
    shocks = scores / np.sqrt(garch.variances[:-1])
    shocks /= np.sqrt(np.square(shocks).mean(axis=0))
    target = unit_diagonal(quadratic_inverse(np.cov(shocks.T), len(shocks) - 1))
    a, b = fit_dcc(shocks, target) if fitted else USUAL_DCC
    weights = a * b ** np.arange(len(shocks))[::-1]
    tomorrow = unit_diagonal((1 - weights.sum()) * target + (shocks.T * weights) @ shocks)

    covariance = np.zeros_like(target)
    for day in range(horizon):
        sizes = deviations * np.sqrt(1 + (garch.alpha + garch.beta) ** day * (garch.variances[-1] - 1))
        covariance += (target + (a + b) ** day * (tomorrow - target)) * np.outer(sizes, sizes)
    return covariance / horizon


def _parameters(point: Array) -> tuple[float, float]:
    """From log a and log(1 − a − b)."""
    a, rest = np.exp(point).tolist()
    return a, 1 - a - rest


def _discounted(values: Array, discount: float) -> Array:
    """Σⱼ discountʲ·valuesₜ₋₁₋ⱼ, for each row t and for the one after the last."""
    return lfilter([0, 1], [1, -discount], np.r_[values, values[:1]], axis=0)
