"""The whole-spectrum test and the largest eigenvalue's, on simulated and real panels."""

import math
import warnings
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import pearson3

from igf.api.hidden import hidden_factors
from igf.errors import IgfWarning
from igf.estimators.hidden import N_DRAWS, residual_of, tilt
from igf.noise.cells import tamed
from igf.noise.edge import TRACY_WIDOM, distance_from_edge, with_random_signs
from igf.noise.whitening import whiten
from igf.replication.experiments.streams import stream
from igf.replication.run.settings import p_grid
from igf.returns.windows import moving
from igf.spectral.linalg import Array, gram, leading_eigenvalues
from igf.studies.stress.real import Window, flipped
from igf.studies.stress.scenarios import at_strength
from igf.studies.stress.simulated import SHAPE, Rng
from igf.studies.windows import dated_windows
from igf.synthetic.model import BrownHarding

COLUMNS = ["case", "n", "p", "strength", "n_weak", "whole_spectrum", "largest_eigenvalue"]
NEAR, LEVEL = 0.9, 0.05
_SIZES, _MOST_POINTS, _N_FLIPS = ((120, 60), (150, 400), SHAPE), 5, 24


def hidden_draws(case: str, settings: dict[str, Any], returns: pd.DataFrame) -> pd.DataFrame:
    """A row for each panel, with both p-values. `extensions.draws` sets how many."""
    n_draws, rng = settings["extensions"]["draws"], stream(settings["seed"], f"hidden: {case}")
    rows: list[tuple[float, ...]] = []
    if case == "level":
        for shape in _SIZES:
            rows += [(*shape, 0, 0, *_p_values(_rough(*shape, rng), rng)) for _ in range(math.ceil(2.5 * n_draws))]
    elif case == "near":
        scenario = at_strength(NEAR)
        rows = [(*SHAPE, NEAR, 3, *_p_values(scenario.draw(rng, []), rng)) for _ in range(2 * n_draws)]
    elif case == "grid":
        model, q = BrownHarding(**settings["model"]), settings["monte_carlo"]["q"]
        for p in _grid(model, settings["monte_carlo"]):
            point = (round(p / q), p, p / model.critical_p_at_fixed_q(q), model.n_factors - 1)
            rows += [(*point, *_p_values(model.sample(*point[:2], rng), rng)) for _ in range(math.ceil(n_draws / 2))]
    else:
        return _real(returns, settings["windows"]["length"], rng)
    return pd.DataFrame([(case, *row) for row in rows], columns=COLUMNS)


def _grid(model: BrownHarding, monte_carlo: dict[str, Any]) -> list[int]:
    """Some of the paper's grid, as far as half as much again as the threshold, and two smaller panels."""
    grid = p_grid(monte_carlo)
    grid = [p for p in grid if p <= 1.5 * model.critical_p_at_fixed_q(monte_carlo["q"])] or grid[:1]
    return [grid[0] // 2, 3 * grid[0] // 4, *grid[:: math.ceil(len(grid) / _MOST_POINTS)]]


def _rough(n_days: int, n_assets: int, rng: Rng) -> Array:
    """A market alone, with unequal noise, heavy tails and changing volatility."""
    noise = rng.standard_t(5, (n_days, n_assets)) * rng.lognormal(0, 0.3, n_assets)
    market = np.outer(rng.standard_normal(n_days), rng.normal(1, 0.3, n_assets))
    return (market + noise) * np.exp(0.4 * np.sin(np.arange(n_days) / 30 + rng.uniform(0, 7)))[:, None]


def _p_values(returns: Array, rng: Rng) -> tuple[float, float]:
    """Both tests get the same residual, and both learn their null from random signs.

    For the largest eigenvalue the draws give the centre and spread, and Tracy-Widom's law gives the shape.
    """
    residual, sizes = residual_of(whiten(tamed(returns), changing=False), 1)
    distance = _distance(residual, len(residual) - 2, residual.shape[1] - 1)
    null = [_distance(with_random_signs(sizes, rng), *sizes.shape) for _ in range(_N_FLIPS)]
    spread = np.std(null, ddof=1) * math.sqrt(1 + 1 / _N_FLIPS)
    return tilt(residual, sizes, 1, N_DRAWS, rng)[1], float(
        pearson3.sf(distance, TRACY_WIDOM[0], np.mean(null), spread)
    )


def _distance(panel: Array, n_rows: int, n_columns: int) -> float:
    largest = leading_eigenvalues(gram(panel, dual=panel.shape[1] > len(panel)), 1, tolerance=1e-4)[0]
    return float(distance_from_edge(largest / np.square(panel).sum(dtype=float), n_rows, n_columns))


def _real(returns: pd.DataFrame, length: int, rng: Rng) -> pd.DataFrame:
    """Windows that share no day; and each again with random signs beyond its market, where nothing can be left."""
    rows = []
    for _, window in dated_windows(returns, length, length):
        values = window.to_numpy()[:, moving(window.to_numpy())]
        for case, panel in (("real", values), ("real, random signs", flipped(Window(values), rng, 1))):
            with warnings.catch_warnings(action="ignore", category=IgfWarning):  # autocorrelation is one of the causes
                found = hidden_factors(panel, rng=rng)
            rows.append((case, *values.shape, math.nan, math.nan, found.p_value, math.nan, found.n_factors))
    return pd.DataFrame(rows, columns=[*COLUMNS, "n_visible"])
