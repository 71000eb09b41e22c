"""Factors under the BBP threshold

The paper's model along its grid in p, at its fixed q. The market is taken out, and the weak factors are left. The
curves give how often each test at the 5% level finds that something is left, with one standard error. Tracy-Widom's
test is that of the largest eigenvalue of what is left.
"""

import math
import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy.stats import pearson3

from igf.api.hidden import hidden_factors
from igf.core.lanczos import leading_eigenvalues
from igf.core.linalg import Array, gram
from igf.core.model import BrownHarding
from igf.core.noise.edge import SKEWNESS, distance_from_edge, with_random_signs
from igf.core.noise.outliers import shrink_outliers
from igf.core.noise.whitening import whiten
from igf.errors import IgfWarning
from igf.estimators.hidden import N_DRAWS, best_power, residual_of, tilt
from igf.output import style
from igf.paper.common.replications import stream
from igf.paper.common.settings import p_grid
from igf.returns.windows import moving
from igf.studies.scenarios.catalogue import at_strength
from igf.studies.scenarios.real import Window, flipped
from igf.studies.scenarios.simulated import SHAPE, Rng
from igf.studies.study import NEEDS_PRICES, Study, dated_windows

COLUMNS = ["case", "n", "p", "strength", "n_weak", "whole_spectrum", "largest_eigenvalue"]
NEAR = 0.9
LEVEL = 0.05
_SIZES = ((120, 60), (150, 400), SHAPE)
_MOST_POINTS = 5
_N_FLIPS = 24
TESTS = {"whole_spectrum": ("The whole spectrum", style.RED), "largest_eigenvalue": ("Tracy-Widom", style.BLUE)}


def hidden_draws(case: str, settings: dict[str, Any], returns: pd.DataFrame) -> pd.DataFrame:
    """A row for each panel, with both p-values. `extensions.draws` sets how many."""
    n_draws = settings["extensions"]["draws"]
    rng = stream(settings["seed"], f"hidden: {case}")
    rows: list[tuple[float, ...]] = []
    if case == "level":
        for shape in _SIZES:
            rows += [(*shape, 0, 0, *_p_values(_rough(*shape, rng), rng)) for _ in range(math.ceil(2.5 * n_draws))]
    elif case == "near":
        scenario = at_strength(NEAR)
        rows = [(*SHAPE, NEAR, 3, *_p_values(scenario.make(rng), rng)) for _ in range(2 * n_draws)]
    elif case == "grid":
        model = BrownHarding(**settings["model"])
        q = settings["monte_carlo"]["q"]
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
    residual, sizes = residual_of(whiten(shrink_outliers(returns), changing=False), 1)
    distance = _distance(residual, len(residual) - 2, residual.shape[1] - 1)
    null = [_distance(with_random_signs(sizes, rng), *sizes.shape) for _ in range(_N_FLIPS)]
    spread = np.std(null, ddof=1) * math.sqrt(1 + 1 / _N_FLIPS)
    by_largest = float(pearson3.sf(distance, SKEWNESS, np.mean(null), spread))
    return tilt(residual, sizes, 1, N_DRAWS, rng)[1], by_largest


def _distance(panel: Array, n_rows: int, n_columns: int) -> float:
    largest = leading_eigenvalues(gram(panel, dual=panel.shape[1] > len(panel)), 1, tolerance=1e-4).values[0]
    return float(distance_from_edge(largest / np.square(panel).sum(dtype=float), n_rows, n_columns))


def _real(returns: pd.DataFrame, length: int, rng: Rng) -> pd.DataFrame:
    """Windows that share no day; and each again with random signs beyond its market, where nothing can be left."""
    rows = []
    for _, window in dated_windows(returns, length, length):
        values = window.to_numpy()[:, moving(window.to_numpy())]
        for case, panel in (("real", values), ("real, random signs", flipped(Window(values), rng, 1))):
            with warnings.catch_warnings(action="ignore", category=IgfWarning):  # of copies, or of a small panel
                found = hidden_factors(panel, rng=rng)
            rows.append((case, *values.shape, math.nan, math.nan, found.p_value, math.nan, found.n_factors))
    return pd.DataFrame(rows, columns=[*COLUMNS, "n_visible"])


def hidden_study(draws: Iterable[pd.DataFrame], market: str) -> Study:
    """The table has each test's share of rejections."""
    rows = pd.concat([table for table in draws if len(table)], ignore_index=True)
    rows = rows.reindex(columns=rows.columns.union(["n_visible"], sort=False))
    for test in TESTS:
        rows[test] = (rows[test] <= LEVEL).astype(float).where(rows[test].notna())
    groups = rows.groupby(["case", "n", "p"], sort=False)
    table = groups.mean().assign(draws=groups.size()).reset_index()
    table["limit"] = [
        best_power(row.strength, row.n_weak, LEVEL) if row.strength >= 0 else np.nan for row in table.itertuples()
    ]

    level = table[table["case"] == "level"]
    (near,) = table[table["case"] == "near"].itertuples()
    alarms = ", ".join(f"{row.whole_spectrum:.1%} at {row.n} by {row.p}" for row in level.itertuples())
    findings = [
        f"With nothing hidden, and unequal noise, heavy tails and changing volatility, the test rejects at the 5% "
        f"level in {alarms} ({level['draws'].min()} draws each).",
        f"With three factors at {near.strength:g} of the threshold in {near.n} by {near.p}, it finds them in "
        f"{near.whole_spectrum:.1%} of {near.draws} draws, and the largest eigenvalue in "
        f"{near.largest_eigenvalue:.1%}. The limit for any test, as the panel grows, is {near.limit:.0%}.",
    ]
    real, signs = (rows[rows["case"] == case] for case in ("real", "real, random signs"))
    if len(real):
        findings.append(
            f"{market}: after a median of {real['n_visible'].median():g} visible components, it rejects in "
            f"{real['whole_spectrum'].sum():g} of {len(real)} windows that share no day, and in "
            f"{signs['whole_spectrum'].sum():g} once their signs are random. A rejection says that what is left is not "
            "independent noise. It does not say how many factors there are, or that any is global."
        )
    skipped = [f"The test on real windows {NEEDS_PRICES}."] if real.empty else []
    return Study(table, findings, skipped, "Simulated: Brown-Harding model")


def draw(table: pd.DataFrame) -> Figure:
    figure, axes = style.new_figure()
    rows = table[table["case"] == "grid"]
    for column, (name, colour) in TESTS.items():
        axes.plot(rows["p"], rows[column], "o-", color=colour, label=name)
        style.band(axes, rows["p"], rows[column], np.sqrt(rows[column] * (1 - rows[column]) / rows["draws"]), colour)
    critical = (rows["p"] / rows["strength"]).iloc[0]
    sizes = np.linspace(rows["p"].min(), rows["p"].max(), 400)
    limits = [best_power(p / critical, rows["n_weak"].iloc[0], LEVEL) for p in sizes]
    axes.plot(sizes, limits, "--", color=style.BLACK, linewidth=1, label="The limit in large panels")
    axes.axvline(critical, color=style.GREY, linestyle=":", linewidth=1, label="BBP transition")
    axes.axhline(LEVEL, color=style.GREY, linewidth=0.7)
    axes.set(xlabel="Number of assets, $p$", ylabel="Share of draws rejected", ylim=(0, 1.03))
    return figure
