"""Every estimator, with its defaults, on draws of a scenario."""

import time
from collections.abc import Iterable

import numpy as np
import pandas as pd

from igf.errors import DataError
from igf.estimators.decomposition import Decomposition, count_as_is
from igf.estimators.registry import METHODS
from igf.replication.experiments.streams import stream
from igf.studies.stress.real import Window
from igf.studies.stress.scenarios import Scenario

COLUMNS = ["scenario", "true_count", "method", "draw", "count", "seconds", "least", "most", "warned"]
#: This method costs more than all the others together, so on panels of many cells it gets only the first draws.
_SLOW, _SLOW_DRAWS, _LARGE = "parallel-analysis", 25, 300_000


def stress_draws(scenario: Scenario, windows: list[Window], n_draws: int, seed: int) -> pd.DataFrame:
    """A row for each draw and method. A method's CPU time includes the decomposition that it shares with the others."""
    rows = []
    for draw in range(n_draws if scenario.can_draw(windows) else 0):
        rng = stream(seed, f"stress: {scenario.title}", draw)
        returns, truth = scenario.draw_with_truth(rng, windows)
        start = time.process_time()
        decomposition = Decomposition(np.nan_to_num(returns))
        shared = time.process_time() - start
        for name, method in METHODS.items():
            if name == _SLOW and draw >= _SLOW_DRAWS and returns.size > _LARGE:
                continue
            start = time.process_time()
            options = {"rng": rng} if "rng" in method.defaults else {}
            try:
                if method.takes_gaps:
                    count = count_as_is(returns, name, options | {"tau": scenario.tau})[0]
                else:
                    count = decomposition.count(name, options)
            except DataError:
                continue  # a user's windows may be too small for it
            seconds = shared * (not method.takes_gaps) + time.process_time() - start
            count_range = count.factors.count_range if count.factors else (None, None)
            warned = bool(count.factors.doubts) if count.factors else None
            rows.append((scenario.title, truth, name, draw, count.n_factors, seconds, *count_range, warned))
    return pd.DataFrame(rows, columns=COLUMNS)


def summarise(draws: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """A row for each scenario and method."""
    rows = pd.concat([table for table in draws if len(table)], ignore_index=True)
    truth = rows["true_count"]
    in_range = truth.between(rows["least"], rows["most"]).astype(float).where(rows["least"].notna())
    rows = rows.assign(exact=rows["count"] == truth, error=(rows["count"] - truth).abs(), in_range=in_range)
    rows = rows.assign(far=rows["error"] > 1, width=rows["most"] - rows["least"])
    rows["warned"] = rows.get("warned", pd.Series(dtype=float)).astype(float)
    rows["true_count"] = truth.where(truth.groupby(rows["scenario"]).transform("nunique") == 1)
    groups = rows.groupby(["scenario", "true_count", "method"], sort=False, dropna=False)
    return groups.agg(
        draws=("draw", "size"),
        share_exact=("exact", "mean"),
        share_error=("exact", "sem"),
        mean_count=("count", "mean"),
        seconds=("seconds", "mean"),
        mean_error=("error", "mean"),
        share_in_range=("in_range", "mean"),
        mean_width=("width", "mean"),
        share_off_by_two=("far", "mean"),
        in_range_error=("in_range", "sem"),
        share_warned=("warned", "mean"),
    ).reset_index()
