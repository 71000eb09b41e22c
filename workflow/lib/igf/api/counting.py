"""`count_factors` and `compare`."""

import warnings
from collections.abc import Iterable
from typing import Any

import pandas as pd

from igf.api.panel import as_panel, warn_if_small
from igf.api.result import FactorCount, explained_count, in_brackets
from igf.errors import DataError, KMaxWarning, OptionError
from igf.estimators.decomposition import Decomposition
from igf.estimators.registry import METHODS, check_options, lookup


def count_factors(returns: Any, method: str = "igf", **options: Any) -> FactorCount:
    """Count the factors in `returns`, an array or DataFrame of shape (n_observations, n_assets).

    `options` go to the method: IGF takes `tau` and `k_max`. docs/estimators.md lists the others.
    """
    check_options([method], options)
    panel = as_panel(returns)
    result = explained_count(panel, method, options)
    warn_if_small(*panel.values.shape)
    if result.reached_k_max:
        warn_capped(method, result.options["k_max"])
    return result


def compare(returns: Any, methods: Iterable[str] | None = None, **options: Any) -> pd.DataFrame:
    """Run several methods (by default all) on one decomposition, and return a row for each.

    An option goes to every method that takes it. A method that cannot run on this panel, or with these
    options, has no count, and its `note` says why.
    """
    names = list(METHODS) if methods is None else [methods] if isinstance(methods, str) else list(methods)
    if not names:
        raise OptionError("methods is empty; name at least one, or leave it out for all.")
    check_options(names, options)
    panel = as_panel(returns)
    decomposition = Decomposition(panel.values, options.get("k_max"))
    rows: dict[str, tuple[Any, ...]] = {}
    refused: dict[str, OptionError] = {}
    for name in names:
        method = lookup(name)
        own = {key: value for key, value in options.items() if key in method.defaults}
        if method.highest_k_max and own.get("k_max"):
            own["k_max"] = min(own["k_max"], method.highest_k_max)
        try:
            count = decomposition.count(name, own)
        except (DataError, OptionError) as error:
            rows[name] = (None, "", "", str(error))
            refused |= {name: error} if isinstance(error, OptionError) else {}
            continue
        rows[name] = (count.n_factors, count.stopped_at, in_brackets(count.options).strip(" ()"), "")
        if count.reached_k_max:
            warn_capped(name, count.options["k_max"])
    for key in options:
        takers = [name for name in names if key in lookup(name).defaults]
        if set(takers) <= set(refused):
            raise refused[takers[0]]
    warn_if_small(*panel.values.shape)
    table = pd.DataFrame.from_dict(rows, "index", columns=["n_factors", "stopped_at", "options", "note"])
    return table.astype({"n_factors": "Int64"}).rename_axis("method")


def warn_capped(method: str, k_max: int, where: str = "") -> None:
    message = f"The search of {method} ended at k_max={k_max}{where}, so the count may depend on that cap."
    if method == "igf":
        message += (
            " Changing volatility alone can cause this. The method robust-igf (--method robust-igf) allows for it "
            "and needs no cap."
        )
    warnings.warn(message, KMaxWarning, stacklevel=3)
