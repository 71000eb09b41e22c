"""Following one market's global factors through periods, lengths and frequencies, by the paper's method and ours."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from igf.estimators.decomposition import Decomposition, count_as_is
from igf.explaining import known
from igf.explaining.factors import describe
from igf.explaining.labels import best_label
from igf.explaining.matching import ALIKE, cosines_with_span
from igf.returns.cleaning import label
from igf.returns.periods import FREQUENCIES, period_of, summed_returns
from igf.returns.windows import moving
from igf.risk.model import RiskModel
from igf.spectral.linalg import Array

METHODS = ("igf", "robust-igf")
COLUMNS = ["method", "question", "setting", "count", "factor", "name", "found_in", "found_in_twin"]
LENGTHS, PERIOD, _MOST_WINDOWS, _LEAST_ROWS = (125, 250, 500, 1000, 2000), 500, 4, 60


def follow(returns: pd.DataFrame, french: pd.DataFrame, sectors: pd.Series, options: dict[str, Any]) -> pd.DataFrame:
    """`french` and `sectors` name the factors, and may be empty. `options` go to the paper's IGF."""
    rows: list[dict[str, Any]] = []
    for method in METHODS if len(returns) else ():
        own = options if method == "igf" else {}
        for question, setting, panels in _samples(returns):
            counts = [_factors(panel, method, own)[0].shape[1] for panel in panels]
            rows.append({"method": method, "question": question, "setting": setting, "count": np.median(counts)})
        rows += [{"method": method, **row} for row in _periods(returns, french, sectors, method, own)]
    return pd.DataFrame(rows, columns=COLUMNS)


def _samples(returns: pd.DataFrame) -> Iterator[tuple[str, Any, list[pd.DataFrame]]]:
    for length in LENGTHS:
        if n_windows := min(len(returns) // length, _MOST_WINDOWS):
            starts = np.linspace(0, len(returns) - length, n_windows).astype(int)
            yield "length", length, [returns.iloc[start : start + length] for start in starts]
    if period_of(returns.index) == "D":
        for frequency in (None, *FREQUENCIES):
            if len(returns) >= _LEAST_ROWS and len(summed := summed_returns(returns, frequency)) >= _LEAST_ROWS:
                yield "frequency", frequency or "daily", [summed]


def _factors(panel: pd.DataFrame, method: str, options: dict[str, Any]) -> tuple[Array, Array]:
    """The global factors' loadings, which are 0 for an asset that does not move, and their returns."""
    moves = moving(panel.to_numpy())
    values = panel.to_numpy()[:, moves]
    if method == "igf":
        decomposition = Decomposition(values, options["k_max"])
        ranks = [
            component.rank - 1 for component in decomposition.count(method, options).verdicts if component.accepted
        ]
        vectors = decomposition.vectors[:, ranks] * np.sign(np.sum(decomposition.vectors[:, ranks] ** 3, axis=0))
        returns = decomposition.scores @ vectors
    else:
        count, scores = count_as_is(values, method, options)
        found = describe(values, scores, count, RiskModel(values))
        vectors, returns = found.loadings[:, : count.n_factors], found.returns[:, : count.n_factors]
    loadings = np.zeros((len(moves), vectors.shape[1]))
    loadings[moves] = vectors
    return loadings, returns


def _periods(
    returns: pd.DataFrame, french: pd.DataFrame, sectors: pd.Series, method: str, options: dict[str, Any]
) -> Iterator[dict[str, Any]]:
    """A row for each factor of each window. The yardstick is a twin: other days that come from the same years.

    Two neighbouring windows are dealt out, by turns of five days, into twins of the same length.
    """
    starts = range(len(returns) % PERIOD, len(returns) - PERIOD + 1, PERIOD)[-10:]
    windows = [returns.iloc[start : start + PERIOD] for start in starts] if len(starts) > 1 else []
    found, in_twins = [_factors(window, method, options) for window in windows], []
    is_odd = np.arange(2 * PERIOD) // 5 % 2 == 1
    for both in map(pd.concat, zip(windows[::2], windows[1::2], strict=False)):
        one, other = (_factors(both[half], method, options)[0] for half in (is_odd, ~is_odd))
        in_twins += [*_is_among(one, other)[1:], *_is_among(other, one)[1:]]
    for window, (loadings, factor_returns) in zip(windows, found, strict=True):
        shares = np.mean([_is_among(loadings, other) for other, _ in found if other is not loadings], axis=0)
        names = _names(loadings, pd.DataFrame(factor_returns, window.index), french, sectors)
        for k, (name, share) in enumerate(zip(names, shares, strict=True)):
            row = {"question": "period", "setting": label(window.index[-1]), "count": len(names), "factor": k + 1}
            yield row | {"name": name, "found_in": share, "found_in_twin": np.mean(in_twins) if in_twins else np.nan}


def _is_among(loadings: Array, others: Array) -> Array:
    """Whether what sets each factor apart from the larger ones is in the span of the others."""
    return cosines_with_span(loadings, others) > ALIKE


def _names(loadings: Array, returns: pd.DataFrame, french: pd.DataFrame, sectors: pd.Series) -> list[str]:
    covered = french.reindex(returns.index).dropna()
    pairs = [known.aligned(series, returns) for _, series in covered.items()] if len(covered) > PERIOD / 2 else []
    labels, everyone = sectors.fillna("").to_frame(), np.arange(len(loadings))
    return [
        (known.name_by(pairs, k)[0] if pairs else "") or best_label(loadings[:, k], everyone, labels, is_global=True)
        for k in returns
    ]
