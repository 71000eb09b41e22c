"""The best that can be done on weak factors. The benchmark's part "oracle"."""

import numpy as np
import pandas as pd

from igf.core.laws.tracy_widom import wishart_threshold
from igf.studies.scenarios.random_markets import random_market


def with_an_oracle(rng, n_draws=1000):
    """On the stress test's weakest factors, in normal noise and without gaps.

    The oracle knows the groups and the noise, whitens by them, and applies Tracy and Widom's test at 5% in turn.
    """
    right = []
    for _ in range(n_draws):
        market = random_market(rng, strengths=(1.5, 4))
        (n, p), loadings = market.returns.shape, market.loadings / market.noise_variances[:, None] ** 0.5
        returns = rng.standard_normal((n, loadings.shape[1])) @ loadings.T + rng.standard_normal((n, p))
        axes, sizes, _ = np.linalg.svd(loadings[:, market.n_global :], full_matrices=False)
        returns -= returns @ axes * (1 - (1 + sizes**2) ** -0.5) @ axes.T
        squares = np.linalg.svd(returns, compute_uv=False)[:10] ** 2
        above = [square > (n - k) * wishart_threshold(n - k, p - k, 0.05) for k, square in enumerate(squares)]
        right.append(above.index(False) == market.n_global)
    print(f"The oracle is right in {np.mean(right):.0%} ± {100 * pd.Series(right).sem():.0f} of {n_draws} markets.")
