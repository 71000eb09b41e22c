"""Critical values of Onatski's R statistic, as printed in the paper's Appendix A and by simulation."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import eigvalsh_tridiagonal

from igf.errors import OptionError

#: Level → critical values for k₁ − k₀ = 1 … 8.
CRITICAL_VALUES = {
    0.15: (2.75, 3.62, 4.15, 4.54, 4.89, 5.20, 5.45, 5.70),
    0.10: (3.33, 4.31, 4.91, 5.40, 5.77, 6.13, 6.42, 6.66),
    0.09: (3.50, 4.49, 5.13, 5.62, 6.03, 6.39, 6.67, 6.92),
    0.08: (3.69, 4.72, 5.37, 5.91, 6.31, 6.68, 6.95, 7.25),
    0.07: (3.92, 4.99, 5.66, 6.24, 6.62, 7.00, 7.32, 7.59),
    0.06: (4.20, 5.31, 6.03, 6.57, 7.00, 7.41, 7.74, 8.04),
    0.05: (4.52, 5.73, 6.46, 7.01, 7.50, 7.95, 8.29, 8.59),
    0.04: (5.02, 6.26, 6.97, 7.63, 8.16, 8.61, 9.06, 9.36),
    0.03: (5.62, 6.91, 7.79, 8.48, 9.06, 9.64, 10.11, 10.44),
    0.02: (6.55, 8.15, 9.06, 9.93, 10.47, 11.27, 11.75, 12.13),
    0.01: (8.74, 10.52, 11.67, 12.56, 13.42, 14.26, 14.88, 15.25),
}
MOST_FACTORS = 8
#: The ratio for factor i needs eigenvalues i, i + 1 and i + 2.
N_EIGENVALUES = MOST_FACTORS + 2


def critical_values(alpha: float) -> tuple[float, ...]:
    """The table's row for level `alpha`."""
    for level, row in CRITICAL_VALUES.items():
        if math.isclose(level, alpha):
            return row
    levels = ", ".join(f"{level:g}" for level in sorted(CRITICAL_VALUES))
    raise OptionError(f"Onatski's table has no level alpha={alpha}; choose one of {levels}.")


def simulate_critical_values(n_draws: int, rng: np.random.Generator) -> tuple[NDArray, NDArray]:
    """Derive the table again from the top of the GUE spectrum: its values, and their standard errors."""
    gaps = -np.diff([gue_top(rng) for _ in range(n_draws)], axis=1)
    statistics = np.maximum.accumulate(gaps[:, :-1] / gaps[:, 1:], axis=1)
    levels = np.array(list(CRITICAL_VALUES))
    # The rank of a sample quantile is binomial, so one standard error is this far along the ranks.
    step = np.sqrt(levels * (1 - levels) / n_draws)
    lower, centre, upper = (np.quantile(statistics, 1 - levels + k * step, axis=0) for k in (-1, 0, 1))
    return centre, (upper - lower) / 2


def gue_top(rng: np.random.Generator, size: int = 1000) -> NDArray:
    """The leading eigenvalues of a GUE matrix, from Dumitriu and Edelman's tridiagonal model.

    Their eigenvectors vanish below the first 13·size^⅓ rows or so, so only a corner is drawn.
    """
    rows = min(size, round(18 * size ** (1 / 3)))
    diagonal = rng.standard_normal(rows)
    beside = np.sqrt(rng.standard_gamma(size - np.arange(1, rows)))
    leading = (rows - N_EIGENVALUES, rows - 1)
    return eigvalsh_tridiagonal(diagonal, beside, select="i", select_range=leading, tol=1e-6)[::-1]
