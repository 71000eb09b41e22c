"""The paper's appendices, by simulation."""

from dataclasses import replace

import numpy as np
import pandas as pd

from igf.core.laws import marchenko_pastur, onatski
from igf.core.linalg import Array
from igf.core.model import BrownHarding
from igf.core.spectrum import decompose, participation_ratios, principal_components

#: A p at which the population quantities are at their limits, and how often it is drawn.
LARGE_P, LARGE_DRAWS = 50_000, 20
#: The smallest size in figure 2, where PR/p is furthest from its limit.
SMALL_P, SMALL_N = 200, 400


def critical_value_table(n_draws: int, rng: np.random.Generator) -> pd.DataFrame:
    """Appendix A: each printed critical value beside ours."""
    values, errors = onatski.simulate_critical_values(n_draws, rng)
    rows = [
        (level, column + 1, printed, values[row, column], errors[row, column], n_draws)
        for row, (level, line) in enumerate(onatski.CRITICAL_VALUES.items())
        for column, printed in enumerate(line)
    ]
    return pd.DataFrame(rows, columns=["level", "k1_minus_k0", "paper", "simulated", "standard_error", "draws"])


def limit_table(model: BrownHarding, n_draws: int, rng: np.random.Generator) -> pd.DataFrame:
    """Appendices B and C: the mean and standard error of each quantity that they make a statement about."""
    population = pd.DataFrame([_population(model, rng) for _ in range(LARGE_DRAWS)])
    samples = pd.DataFrame([_sample(model, rng) for _ in range(n_draws)])
    rows = [(name, draws.mean(), draws.sem(), len(draws)) for t in (population, samples) for name, draws in t.items()]
    return pd.DataFrame(rows, columns=["quantity", "simulated", "standard_error", "draws"])


def _population(model: BrownHarding, rng: np.random.Generator) -> dict[str, float]:
    """For large p the factors' eigenvectors are the left singular vectors of the loadings."""
    loadings = model.loadings(LARGE_P, rng)
    variances = model.noise_variance + model.factor_variance * np.square(loadings).sum(axis=1)
    spikes = model.factor_variance * np.linalg.eigvalsh(loadings.T @ loadings)[::-1] + model.noise_variance
    covariance = _ratios(loadings)
    correlation = _ratios(loadings / np.sqrt(variances)[:, None])
    stronger = replace(model, loading_mean=10 * model.loading_mean)
    return {
        "cv_d": variances.std() / variances.mean(),
        "spikes_over_formula": np.mean(spikes / model.population_eigenvalues(LARGE_P)),
        "leading_pr_covariance": covariance[0],
        "leading_pr_correlation": correlation[0],
        "leading_pr_tenfold_loading": _ratios(stronger.loadings(LARGE_P, rng))[0],
        "weak_pr_covariance": _weak(covariance),
        "pr_change_by_correlation": np.abs(correlation / covariance - 1).max(),
    }


def _sample(model: BrownHarding, rng: np.random.Generator) -> dict[str, float]:
    """One sample, seen through its covariance and through its correlation."""
    returns = model.sample(SMALL_N, SMALL_P, rng)
    correlation = decompose(returns, n_vectors=model.n_factors, onatski=False)
    covariance = participation_ratios(principal_components(returns, model.n_factors)[1])
    noise = np.median(correlation.eigenvalues) / marchenko_pastur.median(correlation.q)
    return {
        "sample_weak_pr_correlation": _weak(correlation.participation),
        "sample_weak_pr_from_normalising": _weak(correlation.participation) - _weak(covariance),
        "noise_estimate_over_truth": noise * model.mean_variance / model.noise_variance,
    }


def _ratios(loadings: Array) -> Array:
    return participation_ratios(np.linalg.svd(loadings, full_matrices=False)[0])


def _weak(ratios: Array) -> float:
    return float(ratios[1:].mean()) if len(ratios) > 1 else np.nan
