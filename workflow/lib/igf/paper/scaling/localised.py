"""The market beside local factors, which the paper says that its filter excludes but never simulates."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from igf.core.model import BrownHarding
from igf.core.spectrum import Spectrum, decompose

N_GROUPS = 10
#: Each group's share of the assets, and the sum of its members' squared mean loadings in units of noise.
_SHARE, _STRENGTH = 30 / 417, 4


def replicate(model: BrownHarding, n_observations: int, n_assets: int, rng: np.random.Generator) -> Iterator[Spectrum]:
    """The model's factors merged into its market, and one factor for each of ten groups of assets."""
    market = replace(model, n_factors=1, factor_variance=model.n_factors * model.factor_variance)
    returns = market.sample(n_observations, n_assets, rng)
    size = max(1, round(_SHARE * n_assets))
    for group in np.split(np.arange(N_GROUPS * size), N_GROUPS):
        loadings = math.sqrt(_STRENGTH * model.noise_variance / size) * (1 + 0.3 * rng.standard_normal(size))
        returns[:, group] += np.outer(rng.standard_normal(n_observations), loadings)
    yield decompose(returns.astype(np.float32), n_vectors=1 + N_GROUPS, onatski=False)
