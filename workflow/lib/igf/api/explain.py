"""`explain`: how many factors there are, what they are, and the covariance that they give."""

from typing import Any

import numpy as np
import pandas as pd

from igf.api.panel import as_panel, warn_if_small, warn_of_copies, warn_of_doubts
from igf.covariance import factor_covariance
from igf.estimators.decomposition import Decomposition, count_as_is
from igf.estimators.registry import check_options
from igf.explaining.explanation import Explanation
from igf.explaining.factors import Described, describe
from igf.explaining.labels import global_label, groups_of, local_label
from igf.linalg import Array
from igf.progress import steps

_N_LEADING = 8


def explain(returns: Any, *, groups: Any = None, progress: bool = False, **options: Any) -> Explanation:
    """Find the global and local factors in `returns`, of shape (n_observations, n_assets), which may have gaps.

    `groups` names the factors: a dict or Series from asset to label, or a file of both. `options` go to robust-igf:
    `tau`, `alpha`, `n_draws` and `rng`.
    """
    check_options(["robust-igf"], options)
    panel = as_panel(returns, gaps=True)
    values, assets = panel.values, panel.assets
    labels = groups_of(assets, groups)
    with steps("Fitting", progress):
        count, scores = count_as_is(values, "robust-igf", options)
        covariance = factor_covariance(values, scores, count.fit)
    warn_of_doubts(count)
    warn_if_small(*values.shape)
    warn_of_copies(panel)
    assert count.factors

    found = describe(values, scores, count)
    factors = _table(found, count.n_factors, assets, labels.to_numpy(dtype=object))
    n_paper, n_paper_assets = _paper_count(values)
    return Explanation(
        n_global_range=count.factors.count_range,
        n_paper=n_paper,
        n_paper_assets=n_paper_assets,
        factors=factors,
        loadings=pd.DataFrame(found.loadings, assets, factors.index),
        factor_returns=pd.DataFrame(found.returns, panel.dates, factors.index),
        covariance=pd.DataFrame(covariance, assets, assets),
        groups=labels,
        spectrum=count.spectrum,
        options=dict(count.options),
        share_missing=float(np.isnan(values).mean()),
        notes=list(getattr(returns, "attrs", {}).get("notes", ())),
    )


def _table(found: Described, n_global: int, assets: pd.Index, labels: Array) -> pd.DataFrame:
    rows = {}
    for k, members in enumerate(found.members):
        loadings, is_global = found.loadings[members, k], k < n_global
        # The other end is shown only if it is a good part of the factor.
        against = members[(loadings < 0) & (np.abs(loadings) > np.abs(loadings[0]) / 3)]
        rows[f"G{k + 1}" if is_global else f"L{k + 1 - n_global}"] = (
            "global" if is_global else "local",
            (global_label if is_global else local_label)(loadings, labels[members]),
            np.square(found.loadings[:, k]).mean(),
            assets[members[loadings > 0][:_N_LEADING]].tolist(),
            assets[against[:_N_LEADING]].tolist(),
            assets[members].tolist(),
        )
    columns = ["kind", "label", "share", "leading", "opposite", "members"]
    return pd.DataFrame(rows.values(), pd.Index(rows, dtype=str, name="factor"), columns).astype({"share": float})


def _paper_count(values: Array) -> tuple[int | None, int]:
    """The paper's method cannot take gaps, so it gets the assets that its own cleaning would keep."""
    kept = values[:, np.isnan(values).mean(axis=0) < 0.05]
    if kept.shape[1] < 2:
        return None, kept.shape[1]
    filled = np.where(np.isnan(kept), np.nanmean(kept, axis=0), kept)
    return Decomposition(filled).count("igf", {}).n_factors, kept.shape[1]
