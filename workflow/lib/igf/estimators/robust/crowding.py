"""Whether a panel is crowded: whether it has more groups than its spectrum can show, as every large stock market has.

Such groups leave a trace. Once every component above the edge is out, some pairs of assets still move together. We
call the two of such a pair partners.
"""

import math

import numpy as np

from igf.estimators.robust.low_rank import thinned
from igf.spectral.linalg import Array

#: Crowding rises from 0 to 1 between these numbers of partners for the average asset. Chance gives about 0.003, and
#: stock markets 0.04 or more.
PARTNERS = (0.015, 0.03)
#: With fewer assets than this that average is less sure, and the limits rise as its standard error does.
MANY_ASSETS = 400
#: It also rises from 0 to 1 between these numbers of local factors. Many strong global factors leave false partners,
#: but no groups.
GROUPS = (2, 6)
#: The assets whose partners are sought at a time, to bound the memory.
BLOCK = 100


def crowding(n_partners: float, n_groups: int, n_assets: int) -> float:
    """From 0 to 1."""
    sure = n_partners * math.sqrt(min(n_assets / MANY_ASSETS, 1))
    return float(np.interp(sure, PARTNERS, (0, 1)) * np.interp(n_groups, GROUPS, (0, 1)))


def partners_left(panel: Array, components: Array, n_days: int) -> float:
    """For the average asset, the others whose residual correlates with its own beyond the most that chance gives.

    `components` are the panel's eigenvectors above the edge.
    zᵢⱼ = Σ eᵢeⱼ/√(Σ eᵢ²eⱼ²) is standard normal whatever the tails and gaps, and the largest of p such is under
    √(2 log p). A partner fades in over one standard error, from a half beyond that.
    """
    some, residuals = thinned(components[:, 0]), panel - panel @ components @ components.T
    squares, to_normal = np.square(residuals), math.sqrt(max(n_days - components.shape[1], 0) / len(panel))
    n_partners = 0.0
    for block in np.array_split(some, math.ceil(len(some) / BLOCK)):
        z = to_normal * (residuals[:, block].T @ residuals) / np.sqrt(squares[:, block].T @ squares + 1e-12)
        z[np.arange(len(block)), block] = 0
        n_partners += float(np.clip(z - math.sqrt(2 * math.log(panel.shape[1])) - 1 / 2, 0, 1).sum())
    return n_partners / len(some)
