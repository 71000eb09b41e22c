"""A literal NumPy reading of the paper: the oracle for the fast code, and the benchmark's baseline."""

from functools import cache

import numpy as np

from igf.core.spectrum import Spectrum

K, B, VAR_B, VAR_F, VAR_E = 4, 1.0, 0.08, 0.000158, 0.0045


def sample(n, p, rng):
    loadings = B + np.sqrt(VAR_B) * rng.standard_normal((p, K))
    factors = np.sqrt(VAR_F) * rng.standard_normal((n, K))
    return factors @ loadings.T + np.sqrt(VAR_E) * rng.standard_normal((n, p))


def covariance_eigenvalues(returns):
    return np.linalg.eigvalsh(returns.T @ returns / len(returns))[::-1][:10]


def spectrum(returns):
    n, p = returns.shape
    values, vectors = np.linalg.eigh(np.corrcoef(returns.T))
    values, vectors = values[::-1][: min(p, n - 1)], vectors[:, ::-1][:, :20]
    scores = (returns - returns.mean(axis=0)) / returns.std(axis=0)
    half = n // 2
    paired = scores[:half] + 1j * scores[half : 2 * half]
    complex_values = np.linalg.eigvalsh(paired.conj().T @ paired / half)[::-1][:10]
    return Spectrum(n, p, values, 1 / (p * (vectors**4).sum(axis=0)), complex_values)


@cache
def marchenko_pastur_median(q):
    """By the trapezoidal rule, as in the paper."""
    lower, upper = (1 - np.sqrt(q)) ** 2, (1 + np.sqrt(q)) ** 2
    x = np.linspace(lower, upper, 200_001)
    density = np.sqrt(np.clip((upper - x) * (x - lower), 0, None)) / (2 * np.pi * q * x)
    mass = np.concatenate([[0], np.cumsum((density[1:] + density[:-1]) / 2 * np.diff(x))])
    return np.interp(0.5, mass, x)


def igf_count(spectrum, tau=0.3, k_max=15):
    q = spectrum.n_assets / spectrum.n_observations
    count = 0
    for k in range(k_max):
        noise = np.median(spectrum.eigenvalues[k:]) / marchenko_pastur_median(q)
        if spectrum.eigenvalues[k] <= noise * (1 + np.sqrt(q)) ** 2:
            break
        count += spectrum.participation[k] >= tau
    return count
