"""Moving a covariance as little as possible, until some books have given variances.

The nearest Σ to Σ₀, in Kullback and Leibler's sense, has the inverse Σ₀⁻¹ + Σₖ λₖbₖbₖᵀ for the books bₖ (Dempster,
1972). With each book scaled so that its target is 1, the multipliers λ solve

    maximise   log det(I + RΛRᵀ) − Σₖ(λₖ + εₖλₖ²/2),     RᵀR = BᵀΣ₀B

which is concave. At the maximum a book has the variance 1 + εₖλₖ, so its slack εₖ says how firm its target is.
"""

import numpy as np
from scipy.linalg import LinAlgError, cho_solve, cholesky, solve_triangular

from igf.core.linalg import Array
from igf.output.progress import step
from igf.risk.covariance import Covariance

#: Newton's method ends when a step would gain less than this, or after so many.
TOLERANCE, MOST_STEPS = 1e-7, 100
#: The books may be combinations of each other, or have no variance yet. So each gets this share of its own.
JITTER = 1e-6
#: And this many times the error that rounding shows in their covariance.
ROUNDING_MARGIN = 10


def matched(covariance: Covariance, books: Array, targets: Array, slack: Array) -> Covariance:
    """Σ = Σ₀ + G[(I + RΛRᵀ)⁻¹ − I]Gᵀ, with G = Σ₀BR⁻¹. `books` has a column for each."""
    if not len(targets):
        return covariance
    slopes = covariance @ books
    moments = books.T @ slopes
    rounding = np.abs(moments - moments.T).sum(axis=1)  # among exact copies it is most of what the market leaves
    root = cholesky(moments + np.diag(JITTER * (np.diag(moments) + targets) + ROUNDING_MARGIN * rounding))
    slopes = solve_triangular(root, slopes.T, trans="T", overwrite_b=True).T
    factor = _at_the_maximum(root / np.sqrt(targets), slack)
    return covariance.plus(cho_solve((factor, True), slopes.T).T - slopes, slopes)


def _at_the_maximum(root: Array, slack: Array) -> Array:
    """The Cholesky factor of I + RΛRᵀ. With C = BᵀΣB, the Hessian is −(C ∘ C + diag ε)."""
    identity = np.eye(len(root))

    def objective(multipliers: Array) -> tuple[float, Array]:
        try:
            factor = cholesky(identity + root * multipliers @ root.T, lower=True)
        except LinAlgError:
            return -np.inf, identity
        return 2 * np.log(np.diag(factor)).sum() - multipliers @ (1 + slack * multipliers / 2), factor

    multipliers = np.zeros(len(root))
    value, factor = 0.0, identity
    for _ in range(MOST_STEPS):
        step("matching hedges")
        half = solve_triangular(factor, root, lower=True)
        moments = half.T @ half
        gradient = np.diag(moments) - 1 - slack * multipliers
        change = cho_solve((cholesky(np.square(moments) + np.diag(slack)), False), gradient)
        if gradient @ change < TOLERANCE:
            break
        while (ahead := objective(multipliers + change))[0] < value + gradient @ change / 4 - TOLERANCE:
            change /= 2
        multipliers = multipliers + change
        value, factor = ahead
    return factor
