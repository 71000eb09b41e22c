"""`count_factors`, and `compare` with its advice on what to make of many counts."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from igf.api.cautions import warn_if_small, warn_of_doubts, warn_of_left_out
from igf.api.matrix import decompose_matrix
from igf.api.panel import checked
from igf.api.result import FactorCount, count_decomposed, explained_count, in_brackets
from igf.api.rules import as_in_the_paper, panel_for
from igf.core.linalg import Array
from igf.errors import DataError, OptionError
from igf.estimators.decomposition import Decomposition, count_as_is
from igf.estimators.registry import METHODS, check_options, chosen_method, lookup
from igf.estimators.result import Count
from igf.returns.cleaning import check_max_missing

_QUESTIONS = {
    "noise": "How many components stand above the noise, local ones included?",
    "strong": "How many are strong, or come before a gap in the spectrum?",
    "global": "How many are global?",
}


def count_factors(
    returns: Any,
    method: str | None = None,
    *,
    n_observations: int | None = None,
    max_missing: float | None = None,
    **options: Any,
) -> FactorCount:
    """Count the factors in a panel of returns.

    Parameters
    ----------
    returns : array or DataFrame of shape (n_observations, n_assets)
        A table of polars or xarray will do too. It may have gaps (NaN), for which each method has its own rule.
    method : str, default "robust-igf"
        "igf" is the paper's estimator, and docs/estimators.md lists the others.
    n_observations : int, optional
        If given, `returns` is a correlation or covariance matrix of this many observations. robust-igf, onatski and
        parallel-analysis cannot take a matrix, so the default method is then "igf".
    max_missing : float, optional
        Leave out an asset that misses this share. By default robust-igf keeps every asset with enough returns. The
        other methods keep those that miss under 0.05, and interpolate their prices, as the paper does.
    **options
        For the method. `explain` lists those of robust-igf. IGF takes `tau`, the least participation ratio PR/p of a
        global factor (0.3), and `k_max`, the most components that it examines (15).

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
    >>> returns = igf.log_returns(prices)
    >>> igf.count_factors(returns).n_factors
    3
    >>> igf.count_factors(returns, "eigenvalue-ratio").n_factors  # the market only
    1
    """
    name = chosen_method(method, options, is_matrix=n_observations is not None)
    if n_observations is None:
        panel = panel_for(name, checked(returns), max_missing)
        result = explained_count(panel, name, options)
        warn_of_left_out(panel.assets, result)
    else:
        decomposition, panel = decompose_matrix(returns, n_observations)
        result = count_decomposed(decomposition, name, options, panel)
        if method is None:
            result = replace(result, note="This is the paper's method, since robust-igf needs the returns themselves.")
    warn_if_small(result.n_observations, result.n_assets, name)
    warn_of_doubts(result)
    return result


def compare(
    returns: Any,
    methods: Iterable[str] | None = None,
    *,
    n_observations: int | None = None,
    max_missing: float | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Count by several methods. Each gives what it gives in `count_factors`.

    Parameters
    ----------
    returns : array or DataFrame of shape (n_observations, n_assets)
        It may have gaps (NaN).
    methods : list of str, optional
        By default all.
    n_observations : int, optional
        If given, `returns` is a correlation or covariance matrix of this many observations.
    max_missing : float, optional
        As in `count_factors`.
    **options
        Each goes to every method that takes it. `k_max` is held to 8 for Onatski's test.

    Returns
    -------
    DataFrame
        A row for each method: `n_factors`, `stopped_at`, `options`, `note` and `n_assets`. A method that cannot run
        has no count, and its `note` says why. `attrs["advice"]` says which methods answer the same question, and why
        they differ.

    Examples
    --------
    >>> import igf
    >>> prices, sectors = igf.example_market()  # synthetic: 3 global factors and 8 sectors
    >>> igf.compare(igf.log_returns(prices), ["robust-igf", "eigenvalue-ratio"])["n_factors"].to_dict()
    {'robust-igf': 3, 'eigenvalue-ratio': 1}
    """
    if isinstance(methods, str):
        methods = [methods]
    names = list(METHODS if methods is None else methods)
    if not names:
        raise OptionError("methods is empty; name at least one, or leave it out for all.")
    check_options(names, options)
    counter = _Counter(returns, n_observations, max_missing, options.get("k_max"))
    counts: dict[str, Count] = {}
    failures: dict[str, DataError | OptionError] = {}
    for name in names:
        method = lookup(name)
        own = {key: value for key, value in options.items() if key in method.defaults}
        if method.highest_k_max and own.get("k_max"):
            own["k_max"] = min(own["k_max"], method.highest_k_max)
        try:
            counts[name] = counter.count(name, own)
        except (DataError, OptionError) as error:
            failures[name] = error
        else:
            warn_of_doubts(counts[name])
    for key in options:
        takers = [name for name in names if key in lookup(name).defaults]
        if all(isinstance(failures.get(name), OptionError) for name in takers):
            raise failures[takers[0]]
    if not counts:
        raise failures[names[0]]

    rows = {name: (None, "", "", str(error), None) for name, error in failures.items()} | {
        name: (count.n_factors, count.stopped_at, in_brackets(count.options).strip(" ()"), "", count.spectrum.n_assets)
        for name, count in counts.items()
    }
    table = pd.DataFrame.from_dict(rows, "index", columns=["n_factors", "stopped_at", "options", "note", "n_assets"])
    table = table.loc[list(dict.fromkeys(names))].astype({"n_factors": "Int64", "n_assets": "Int64"})
    table.index.name = "method"
    widest = max((count.spectrum for count in counts.values()), key=lambda spectrum: spectrum.n_assets)
    warn_if_small(widest.n_observations, widest.n_assets)
    table.attrs = {
        "n_assets": widest.n_assets,
        "n_observations": widest.n_observations,
        "advice": advice(counts, counter.scores),
        "seed": options.get("rng", 0),
    }
    return table


class _Counter:
    """The methods that cannot take gaps share one panel and one decomposition."""

    def __init__(self, returns: Any, n_observations: int | None, max_missing: float | None, k_max: int | None) -> None:
        check_max_missing(max_missing)
        self._returns = checked(returns) if n_observations is None else None
        self._shared = None if n_observations is None else decompose_matrix(returns, n_observations)[0]
        self._max_missing = max_missing
        self._k_max = k_max
        #: The standardised returns of the last count.
        self.scores = np.empty((0, 0))

    def count(self, name: str, options: dict[str, Any]) -> Count:
        if self._returns is not None and lookup(name).takes_gaps:
            panel = panel_for(name, self._returns, self._max_missing)
            count, self.scores = count_as_is(panel.values, name, options)
            return count
        if self._shared is None:
            panel = as_in_the_paper(self._returns, self._max_missing, "Every method but robust-igf")
            self._shared = Decomposition(panel.values, self._k_max)
        self.scores = self._shared.scores
        return self._shared.count(name, options)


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
