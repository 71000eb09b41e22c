"""Every estimator, with its defaults, on draws of a scenario."""

import time
from collections.abc import Iterable

import pandas as pd

from igf.errors import DataError
from igf.estimators.decomposition import Decomposition
from igf.estimators.registry import METHODS
from igf.linalg import Array
from igf.replication.experiments.streams import stream
from igf.studies.stress.scenarios import Scenario

COLUMNS = ["scenario", "true_count", "method", "draw", "count", "seconds"]


def stress_draws(scenario: Scenario, windows: list[Array], n_draws: int, seed: int) -> pd.DataFrame:
    """A row for each draw and method. A method's time includes the decomposition that they all share."""
    rows = []
    for draw in range(n_draws if scenario.simulate or windows else 0):
        rng = stream(seed, f"stress: {scenario.title}", draw)
        returns = scenario.draw(rng, windows)
        start = time.perf_counter()
        decomposition = Decomposition(returns)
        shared = time.perf_counter() - start
        for name, method in METHODS.items():
            start = time.perf_counter()
            try:
                count = decomposition.count(name, {"rng": rng} if "rng" in method.defaults else {}).n_factors
            except DataError:
                continue  # a user's windows may be too small for it
            rows.append((scenario.title, scenario.n_factors, name, draw, count, shared + time.perf_counter() - start))
    return pd.DataFrame(rows, columns=COLUMNS)


def summarise(draws: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """A row for each scenario and method."""
    rows = pd.concat([table for table in draws if len(table)])
    groups = rows.assign(exact=rows["count"] == rows["true_count"]).groupby(
        ["scenario", "true_count", "method"], sort=False
    )
    return groups.agg(
        draws=("draw", "size"),
        share_exact=("exact", "mean"),
        share_error=("exact", "sem"),
        mean_count=("count", "mean"),
        seconds=("seconds", "mean"),
    ).reset_index()
