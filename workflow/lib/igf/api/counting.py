"""`count_factors`, and `compare` with its advice on what to make of many counts."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from igf.api.matrix import decompose_matrix
from igf.api.panel import as_panel, warn_if_small, warn_of_copies, warn_of_doubts
from igf.api.result import FactorCount, count_decomposed, explained_count, in_brackets
from igf.core.linalg import Array
from igf.errors import DataError, OptionError
from igf.estimators.decomposition import Decomposition
from igf.estimators.registry import METHODS, check_options, lookup
from igf.estimators.result import Count

_QUESTIONS = {
    "noise": "How many components stand above the noise, local ones included?",
    "strong": "How many are strong, or come before a gap in the spectrum?",
    "global": "How many are global?",
}


def count_factors(
    returns: Any, method: str = "igf", *, n_observations: int | None = None, **options: Any
) -> FactorCount:
    """Count the factors in a panel of returns.

    Parameters
    ----------
    returns : array or DataFrame of shape (n_observations, n_assets)
        A table of polars or xarray will do too. Only robust-igf takes gaps (NaN).
    method : str, default "igf"
        The paper's estimator by default. On real returns use "robust-igf". docs/estimators.md lists the others.
    n_observations : int, optional
        If given, `returns` is a correlation or covariance matrix of this many observations. robust-igf, onatski and
        parallel-analysis cannot take a matrix.
    **options
        For the method. IGF takes `tau`, the least participation ratio PR/p of a global factor (0.3), and `k_max`, the
        most components that it examines (15). `explain` lists those of robust-igf.

    Returns
    -------
    FactorCount

    References
    ----------
    .. [1] García-Medina, A. Iterative detection of global factors near the BBP phase transition.

    Examples
    --------
    >>> import igf
    >>> prices, sectors = igf.example_market()  # synthetic: 3 global factors and 8 sectors
    >>> returns = igf.log_returns(prices.dropna(axis=1))
    >>> igf.count_factors(returns, method="robust-igf").n_factors
    3
    >>> igf.count_factors(returns.corr(), "eigenvalue-ratio", n_observations=len(returns)).n_factors  # the market only
    1
    """
    check_options([method], options)
    if n_observations is None:
        panel = as_panel(returns, gaps=lookup(method).takes_gaps)
        result = explained_count(panel, method, options)
        warn_of_copies(panel, result)
    else:
        decomposition, panel = decompose_matrix(returns, n_observations)
        result = count_decomposed(decomposition, method, options, panel)
    warn_if_small(result.n_observations, result.n_assets, method)
    warn_of_doubts(result)
    return result


def compare(
    returns: Any, methods: Iterable[str] | None = None, *, n_observations: int | None = None, **options: Any
) -> pd.DataFrame:
    """Count by several methods, from one decomposition of the correlation matrix.

    Parameters
    ----------
    returns : array or DataFrame of shape (n_observations, n_assets)
        Without gaps.
    methods : list of str, optional
        By default all.
    n_observations : int, optional
        If given, `returns` is a correlation or covariance matrix of this many observations.
    **options
        Each goes to every method that takes it. `k_max` is held to 8 for Onatski's test.

    Returns
    -------
    DataFrame
        A row for each method: `n_factors`, `stopped_at`, `options` and `note`. A method that cannot run has no count,
        and its `note` says why. `attrs["advice"]` says which methods answer the same question, and why they differ.

    Examples
    --------
    >>> import igf
    >>> prices, sectors = igf.example_market()  # synthetic: 3 global factors and 8 sectors
    >>> returns = igf.log_returns(prices.dropna(axis=1))
    >>> igf.compare(returns, ["robust-igf", "eigenvalue-ratio"])["n_factors"].to_dict()
    {'robust-igf': 3, 'eigenvalue-ratio': 1}
    """
    if isinstance(methods, str):
        methods = [methods]
    names = list(METHODS if methods is None else methods)
    if not names:
        raise OptionError("methods is empty; name at least one, or leave it out for all.")
    check_options(names, options)
    if n_observations is None:
        panel = as_panel(returns)
        decomposition = Decomposition(panel.values, options.get("k_max"))
        warn_of_copies(panel)
    else:
        decomposition = decompose_matrix(returns, n_observations)[0]
    counts: dict[str, Count] = {}
    rows: dict[str, tuple[Any, ...]] = {}
    refused: dict[str, OptionError] = {}
    for name in names:
        method = lookup(name)
        own = {key: value for key, value in options.items() if key in method.defaults}
        if method.highest_k_max and own.get("k_max"):
            own["k_max"] = min(own["k_max"], method.highest_k_max)
        try:
            count = counts[name] = decomposition.count(name, own)
        except (DataError, OptionError) as error:
            rows[name] = (None, "", "", str(error))
            if isinstance(error, OptionError):
                refused[name] = error
            continue
        rows[name] = (count.n_factors, count.stopped_at, in_brackets(count.options).strip(" ()"), "")
        warn_of_doubts(count)
    for key in options:
        takers = [name for name in names if key in lookup(name).defaults]
        if set(takers) <= set(refused):
            raise refused[takers[0]]
    warn_if_small(decomposition.spectrum.n_observations, decomposition.spectrum.n_assets)
    table = pd.DataFrame.from_dict(rows, "index", columns=["n_factors", "stopped_at", "options", "note"])
    table = table.astype({"n_factors": "Int64"}).rename_axis("method")
    table.attrs["advice"] = advice(counts, decomposition.scores)
    return table


def advice(counts: Mapping[str, Count], scores: Array) -> list[str]:
    """The methods by the question that they answer, then what in this panel sets them apart."""
    lines = []
    for question, words in _QUESTIONS.items():
        found = {name: count.n_factors for name, count in counts.items() if METHODS[name].question == question}
        if found:
            least, most = min(found.values()), max(found.values())
            lines.append(f"{words} {least if least == most else f'{least} to {most}'}: {', '.join(found)}.")
    if len({count.n_factors for count in counts.values()}) > 1:
        lines += _causes(counts, scores) or ["They differ because some components lie close to the noise edge."]
    return lines


def _causes(counts: Mapping[str, Count], scores: Array) -> list[str]:
    causes = []
    ours = counts.get("robust-igf")
    if ours and ours.factors and ours.factors.members:
        causes.append(
            f"This panel has {len(ours.factors.members)} local factor(s). The first kind of method counts them, and "
            "igf takes a blend of them for a global one; robust-igf sets them apart."
        )
    eigenvalues = next(iter(counts.values())).spectrum.eigenvalues
    if eigenvalues[0] > 3 * eigenvalues[1]:
        causes.append(
            f"The first eigenvalue is {eigenvalues[0] / eigenvalues[1]:.0f} times the second. A ratio tends to stop "
            "at that gap, and a method that takes all the variance for noise sets its edge too high."
        )
    if len(scores):
        calm, volatile = np.quantile(np.square(scores - scores.mean(axis=1, keepdims=True)).mean(axis=1), [0.1, 0.9])
        by_chance = np.exp(2.6 * np.sqrt(2 / scores.shape[1]))
        if volatile > 1.5 * by_chance * calm > 0:
            causes.append(
                f"The most volatile tenth of days have {volatile / calm:.0f} times the variance of the calmest, "
                "or more. That widens the noise, so methods that assume one variance count too many."
            )
    if capped := [name for name, count in counts.items() if count.reached_k_max]:
        causes.append(f"The cap k_max, not the data, ended {', '.join(capped)}.")
    return causes
