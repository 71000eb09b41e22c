"""The synthetic path whose windows mimic the empirical ones (paper, Sec. V)."""

import numpy as np

from igf.spectral.linalg import Array
from igf.synthetic.model import BrownHarding


def synthetic_path(
    model: BrownHarding, n_assets: int, n_windows: int, length: int, step: int, rng: np.random.Generator
) -> Array:
    """One path, with one draw of loadings, that is long enough for `n_windows`; in single precision."""
    return model.sample(length + (n_windows - 1) * step, n_assets, rng).astype(np.float32)
