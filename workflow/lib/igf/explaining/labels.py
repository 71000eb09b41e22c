"""Naming a factor after the user's labels, where one fits."""

import os
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from igf.core.linalg import Array
from igf.errors import DataError, OptionError, some
from igf.reading.labels import read_groups
from igf.reading.symbols import ticker

#: A factor on which this share of the assets load the same way is the market.
ONE_WAY = 0.9
#: The share of a local factor's end, and of the spread of a global one's loadings, that labels must account for.
_MOST, _MUCH = 0.6, 0.25


def groups_of(assets: pd.Index, groups: Any) -> pd.DataFrame:
    """Each asset's labels, or "", with a column for each kind. The first is the one to order assets by.

    `groups` is a file, a mapping from asset to label, or a DataFrame of labels by asset.
    """
    if groups is None:
        return pd.DataFrame({"label": ""}, assets)
    if isinstance(groups, str | os.PathLike):
        groups = read_groups(Path(groups), assets)
    if not hasattr(groups, "items"):
        raise OptionError("groups must be the path of a file, or a dict, Series or DataFrame of each asset's labels.")
    table = groups if isinstance(groups, pd.DataFrame) else pd.Series(dict(groups.items()), dtype=object).to_frame()
    table = table.astype(object).where(table.notna(), "").map(str).set_axis(map(ticker, table.index))
    labels = table[~table.index.duplicated("last")].reindex(map(ticker, assets), fill_value="").set_axis(assets)
    if not (labels != "").any(axis=None):
        raise DataError(
            f"None of the assets ({some(assets, 3)}) is among the symbols of the groups ({some(table.index, 3)}). "
            "Spell them alike, and in a DataFrame make them the index."
        )
    return labels


def best_label(loadings: Array, members: Array, labels: pd.DataFrame, *, is_global: bool) -> str:
    """Each column of labels offers a name. The one whose assets hold most of the loadings wins."""
    if is_global and (loadings > 0).mean() >= ONE_WAY:
        return "market"
    best = ""
    best_fit = 0.0
    for column in labels.to_numpy(dtype=object).T:
        ends = _global_ends(loadings, column) if is_global else _local_ends(loadings[members], column[members])
        fit = sum(loadings[column == end].sum() ** 2 / (column == end).sum() for end in ends)
        if fit > best_fit:
            best = " vs ".join(ends)
            best_fit = fit
    return best


def told_apart(labels: pd.Series, leading: pd.Series) -> list[str]:
    """A label that a larger factor has too gains the factor's leading assets, as in "Financials (GS, MS)"."""
    repeated = (labels.duplicated() & (labels != "")).tolist()
    for n_assets in range(2, 9):
        named = [
            f"{label} ({', '.join(map(str, assets[:n_assets]))})" if is_repeated else label
            for label, assets, is_repeated in zip(labels, leading, repeated, strict=True)
        ]
        if len(set(filter(None, named))) == sum(map(bool, named)):
            break
    return named


def _global_ends(loadings: Array, labels: Array) -> list[str]:
    known = pd.Series(loadings[labels != ""]).groupby(labels[labels != ""])
    if known.ngroups < 2:
        return []
    # Less what chance gives, since many small groups fit anything.
    within = (known.var(ddof=0) * known.size()).sum() / max(known.size().sum() - known.ngroups, 1)
    if within > (1 - _MUCH) * loadings[labels != ""].var() or known.size().max() < 2:
        return []
    pulls = known.mean() * np.sqrt(known.size())
    if pulls.max() <= 0:
        return []
    return [pulls.idxmax(), pulls.idxmin()] if pulls.min() < -pulls.max() / 3 else [pulls.idxmax()]


def _local_ends(loadings: Array, labels: Array) -> list[str]:
    """Of a factor's members only."""
    ends = []
    for side in (loadings > 0, loadings < 0):
        if np.square(loadings[side]).sum() > 0.2 * np.square(loadings).sum():
            weights = pd.Series(np.square(loadings[side])).groupby(labels[side]).sum()
            ends.append(weights.idxmax() if weights.max() >= _MOST * weights.sum() else "")
    return list(dict.fromkeys(ends)) if all(ends) else [end for end in ends[:1] if end]


def name_assets(chosen: Array, labels: pd.DataFrame) -> str:
    """A set of assets in words: by the one or two labels that fit it best, or else by its first few."""
    words = some(labels.index[chosen], 3)
    best = _MOST
    for column in labels.to_numpy(dtype=object).T:
        commonest = pd.Series(column[chosen & (column != "")]).value_counts().index.tolist()
        for names in (commonest[:1], commonest[:2]):
            named = np.isin(column, names)
            if (overlap := (named & chosen).sum() / (named | chosen).sum()) > best:
                words = f"mostly {' and '.join(names)}"
                best = overlap
    return f"{chosen.sum()} assets ({words})"
