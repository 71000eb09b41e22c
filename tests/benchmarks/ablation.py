"""What each part of robust-igf buys: it is switched off in turn. `make benchmark ARGS="--only ablation"` runs it."""

import warnings
from contextlib import ExitStack
from multiprocessing import get_context
from unittest.mock import patch

import numpy as np
import pandas as pd
import steadiness

from igf.estimators.decomposition import count_as_is
from igf.studies.scenarios.catalogue import SCENARIOS

ROBUST, NOISE = "igf.estimators.robust.", "igf.core.noise."
OFF = {
    "nothing": {},
    "own volatility": {NOISE + "whitening.own_volatility": lambda sizes, seen: 1.0},
    "drift": {NOISE + "whitening.fit_drift": lambda residuals, *_: 0.0},
    "serial filters": {NOISE + "whitening.unsmooth": lambda returns, seen: (returns, len(returns))},
    "strong components first": {NOISE + "whitening.SCHEDULE": (0,) * 5},
    "edge of gaps": {NOISE + "gaps._ratio_at_edge": lambda cells: cells.shape[1] / len(cells)},
    "least bulk variance": {NOISE + "edge.MIN_BULK_VARIANCE": 1e-6},
    "steps of the rotation": {ROBUST + "rotation.N_STEPS": 1},
    "splitting contrasts": {ROBUST + "sparse_factors.CLEAR_LOADING": np.inf},
    "anchor": {ROBUST + "message_passing.ANCHOR": 0},
    "evidence for sparsity": {ROBUST + "priors.MIN_LOG_EVIDENCE": -np.inf},
    "error of the reach": {ROBUST + "sparse_factors.REACH_ERRORS": 0},
    "weak factors and drift": {ROBUST + "edge_test.WEAK": 0},
    "least spread": {ROBUST + "edge_test.LEAST_SPREAD": (1e-6, 1e-6)},
    "low-rank rule": {ROBUST + "low_rank.CLEARANCE": 1e6},
    "edge test": {ROBUST + "edge_test.critical_distance": lambda *_: 1e6},
    "noise in blocks": {ROBUST + "low_rank._Descent.block_size": lambda _: 1},
    "clearance": {ROBUST + "low_rank.CLEARANCE": 0},
    "firm shrinking": {ROBUST + "low_rank.shrunk": lambda values, mu: np.maximum(values - mu, 0)},
}
#: Panels that are quick, and that each try some part.
DRAWS = {"changing": 40, "random": 40, "weak_strengths": 40, "sub_industries": 10, "textbook_beside": 10, "monthly": 20}


def shares(part):
    """The same panels for each part."""
    rng, row = np.random.default_rng(32), {}
    with ExitStack() as patches, warnings.catch_warnings(action="ignore"):
        for name, value in OFF[part].items():
            patches.enter_context(patch(name, value))
        for name, n_draws in DRAWS.items():
            draws = (SCENARIOS[name].draw(rng, []) for _ in range(n_draws))
            row[name] = np.mean([count_as_is(x, "robust-igf", {})[0].n_factors == truth for x, truth in draws])
        windows = steadiness.windows(steadiness.DESIGNED_ON["FTSE"])
        counts = np.array([[one.n_factors for one in steadiness.moved(window, rng)] for window in windows])
    row["FTSE steady"] = (counts[:, 1:3] == counts[:, :1]).mean()
    return row | {"FTSE planted": (counts[:, 4] == counts[:, 0] + 1).mean()}


def ablation():
    with get_context("fork").Pool() as pool:
        table = 100 * pd.DataFrame(pool.map(shares, OFF, 1), OFF)
    print(f"\nPercent right\n\n{table[:1].round().to_string()}")
    print(f"\nPoints lost without each part\n\n{(table.iloc[0] - table[1:]).round().to_string()}")
