"""Naming a factor after the user's groups, where one fits."""

import os
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from igf.errors import DataError, OptionError, some
from igf.linalg import Array
from igf.reading.groups import read_groups

#: A factor on which this share of the assets load the same way is the market.
ONE_WAY = 0.9
#: The share of a local factor's end, and of the spread of a global one's loadings, that labels must account for.
_MOST, _MUCH = 0.6, 0.25


def groups_of(assets: pd.Index, groups: Any) -> pd.Series:
    """Each asset's label, or "". `groups` is a file, or a mapping from asset to label."""
    if groups is None:
        return pd.Series("", assets)
    if isinstance(groups, str | os.PathLike):
        groups = read_groups(Path(groups))
    if isinstance(groups, pd.DataFrame) or not hasattr(groups, "items"):
        raise OptionError("groups must be the path of a file, or a dict or Series from each asset to its label.")
    known = {_spelling(symbol): str(label) for symbol, label in groups.items() if not pd.isna(label)}
    labels = pd.Series([known.get(_spelling(asset), "") for asset in assets], assets)
    if not (labels != "").any():
        raise DataError(
            f"None of the assets ({some(assets, 3)}) is among the symbols of the groups ({some(known, 3)}). "
            "Spell them alike."
        )
    return labels


def global_label(loadings: Array, labels: Array) -> str:
    if (loadings > 0).mean() >= ONE_WAY:
        return "market"
    known = pd.Series(loadings[labels != ""]).groupby(labels[labels != ""])
    if known.ngroups < 2:
        return ""
    # Less what chance gives, since many small groups fit anything.
    within = (known.var(ddof=0) * known.size()).sum() / max(known.size().sum() - known.ngroups, 1)
    if within > (1 - _MUCH) * loadings[labels != ""].var() or known.size().max() < 2:
        return ""
    pulls = known.mean() * np.sqrt(known.size())
    return f"{pulls.idxmax()} vs {pulls.idxmin()}" if pulls.min() < 0 < pulls.max() else ""


def local_label(loadings: Array, labels: Array) -> str:
    """Of a factor's members only."""
    ends = []
    for side in (loadings > 0, loadings < 0):
        if np.square(loadings[side]).sum() > 0.2 * np.square(loadings).sum():
            weights = pd.Series(np.square(loadings[side])).groupby(labels[side]).sum()
            ends.append(weights.idxmax() if weights.max() >= _MOST * weights.sum() else "")
    return " vs ".join(dict.fromkeys(ends)) if all(ends) else ends[0]


def _spelling(symbol: Any) -> str:
    """BRK.B and brk-b are one share."""
    return str(symbol).strip().upper().replace(".", "-").replace("/", "-")
