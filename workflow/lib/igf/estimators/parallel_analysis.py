"""Parallel analysis by permutation (Horn 1965; Buja and Eyuboglu 1992)."""

import numpy as np

from igf.core.linalg import Array
from igf.core.spectrum import Spectrum, principal_components
from igf.estimators.options import Draws, Seed, as_generator, check_whole
from igf.estimators.result import Count, count_while_above


def parallel_analysis(spectrum: Spectrum, scores: Array, *, n_draws: Draws = 19, rng: Seed = 0) -> Count:
    """Keep components while λ_k beats the k-th eigenvalue of every shuffle; the level is 1/(n_draws + 1)."""
    check_whole("n_draws", n_draws)
    generator = as_generator(rng)
    # One form for the panel however its columns were ordered or signed, so that the seed alone fixes the draws.
    order = np.argsort(np.abs(scores).sum(axis=0))
    signs = np.where(np.einsum("ij,ij,ij->j", scores, scores, scores) < 0, -1, 1).astype(np.float32)
    columns = np.ascontiguousarray((scores.astype(np.float32) * signs).T[order])
    shuffled = [
        principal_components(np.ascontiguousarray(generator.permuted(columns, axis=1).T), 0)[0] for _ in range(n_draws)
    ]
    return count_while_above("parallel-analysis", {"n_draws": n_draws}, spectrum, np.max(shuffled, axis=0))
