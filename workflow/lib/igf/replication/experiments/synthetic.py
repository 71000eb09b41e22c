"""The synthetic windows that mimic the empirical ones (paper, Sec. V)."""

from collections.abc import Iterator

import numpy as np

from igf.spectral.linalg import Array
from igf.synthetic.model import BrownHarding, as_visible_at


def synthetic_path(
    model: BrownHarding, n_assets: int, n_windows: int, length: int, step: int, rng: np.random.Generator
) -> Array:
    """One path, with one draw of loadings, that is long enough for `n_windows`; in single precision."""
    return model.sample(length + (n_windows - 1) * step, n_assets, rng).astype(np.float32)


def matched_windows(
    model: BrownHarding, n_assets: int, n_windows: int, length: int, rng: np.random.Generator
) -> Iterator[Array]:
    """The windows for a panel of another size than the paper's, with the weak factors as visible as there.

    Each is drawn anew. A short history's path would hold one or two independent samples, and leave τ to chance.
    """
    matched = as_visible_at(model, length, n_assets)
    return (matched.sample(length, n_assets, rng).astype(np.float32) for _ in range(n_windows))
