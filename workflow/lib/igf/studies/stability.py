"""Are the factors stable?

Above: the global factors of the first market in windows that share no day, largest first. Each is shaded by the share
of the other windows that have it too, and named after French's factors or the sectors; a dot has no name, and at most
seven are shown. Below: each market's median count against the window's length, and its count over the whole history
at three frequencies.
"""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from igf.core.linalg import Array
from igf.estimators.decomposition import Decomposition, count_as_is
from igf.explaining import known
from igf.explaining.factors import describe
from igf.explaining.labels import best_label
from igf.explaining.matching import ALIKE, cosines_with_span
from igf.output import style
from igf.output.text import label
from igf.returns.periods import FREQUENCIES, period_of, summed_returns
from igf.returns.windows import moving
from igf.studies.study import NEEDS_PRICES, Study

COLUMNS = ["method", "question", "setting", "count", "factor", "name", "found_in", "found_in_twin"]
LENGTHS = (125, 250, 500, 1000, 2000)
PERIOD = 500
_MOST_WINDOWS = 4
_LEAST_ROWS = 60
_MOST_FACTORS = 7
_MOST_LETTERS = 13
_FREQUENCIES = pd.Index(["daily", "weekly", "monthly"])
#: Each method, and its title in the figure.
METHODS = {"igf": "The paper's IGF", "robust-igf": "robust-igf"}
#: GICS sectors, short enough for a cell.
_SHORT = {
    "Information Technology": "Tech",
    "Consumer Discretionary": "Discretionary",
    "Consumer Staples": "Staples",
    "Communication Services": "Media",
    "Health Care": "Health",
}


def follow(returns: pd.DataFrame, french: pd.DataFrame, sectors: pd.Series, options: dict[str, Any]) -> pd.DataFrame:
    """`french` and `sectors` name the factors, and may be empty. `options` go to the paper's IGF."""
    if returns.empty:
        return pd.DataFrame(columns=COLUMNS)
    rows: list[dict[str, Any]] = []
    for method in METHODS:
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
        ranks = np.flatnonzero([one.accepted for one in decomposition.count(method, options).verdicts])
        vectors = decomposition.vectors[:, ranks] * np.sign(np.sum(decomposition.vectors[:, ranks] ** 3, axis=0))
        returns = decomposition.scores @ vectors
    else:
        count, scores = count_as_is(values, method, options)
        found = describe(values, scores, count)
        vectors = found.loadings[:, : count.n_factors]
        returns = found.returns[:, : count.n_factors]
    loadings = np.zeros((len(moves), vectors.shape[1]))
    loadings[moves] = vectors
    return loadings, returns


def _periods(
    returns: pd.DataFrame, french: pd.DataFrame, sectors: pd.Series, method: str, options: dict[str, Any]
) -> Iterator[dict[str, Any]]:
    """A row for each factor of each window. The yardstick is a twin window: other days of the same years.

    Two neighbouring windows are dealt out, by turns of five days, into twins of the same length.
    """
    starts = range(len(returns) % PERIOD, len(returns) - PERIOD + 1, PERIOD)[-10:]
    windows = [returns.iloc[start : start + PERIOD] for start in starts] if len(starts) > 1 else []
    found = [_factors(window, method, options) for window in windows]
    in_twins = []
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
    labels = sectors.fillna("").to_frame()
    everyone = np.arange(len(loadings))
    return [
        (known.name_by(pairs, k)[0] if pairs else "") or best_label(loadings[:, k], everyone, labels, is_global=True)
        for k in returns
    ]


def stability_study(markets: list[tuple[str, pd.DataFrame]]) -> Study:
    tables = [table.assign(market=name)[["market", *table]] for name, table in markets if len(table)]
    if not tables:
        return Study(pd.DataFrame(), [], [f"This study {NEEDS_PRICES}."])
    table = pd.concat(tables)
    findings = [_overall(rows) for _, rows in table.groupby("method", sort=False) if len(tables) > 1]
    findings += [_finding(rows) for _, rows in table.groupby(["market", "method"], sort=False)]
    return Study(table, findings, [], f"Each market's returns; the factors are those of {tables[0]['market'].iloc[0]}")


def _overall(rows: pd.DataFrame) -> str:
    """One method in all the markets."""
    lengths = rows[rows["question"] == "length"].groupby("market")["count"]
    rises = lengths.last() > lengths.first()
    finding = (
        f"The count is higher in the longest window than in the shortest in {rises.sum()} of {len(rises)} markets."
    )
    if len(later := rows[rows["factor"] > 1].groupby("market")[["found_in", "found_in_twin"]].mean()):
        finding += f" Over the {len(later)} with several periods, another period {_has_again(rows, later)}"
    return f"All markets, {rows['method'].iloc[0]}: {finding}"


def _finding(rows: pd.DataFrame) -> str:
    lengths, frequencies, periods = (rows[rows["question"] == name] for name in ("length", "frequency", "period"))
    parts = []
    if len(lengths):
        (short, few), (long, many) = lengths[["setting", "count"]].iloc[[0, -1]].to_numpy()
        parts.append(f"The count goes from {few:g} at {short} days to {many:g} at {long}.")
    if len(frequencies):
        counts = ", ".join(f"{row.count:g} {row.setting}" for row in frequencies.itertuples())
        parts.append(f"Over the whole history it is {counts}.")
    if len(later := periods[periods["factor"] > 1]):
        parts.append(
            f"Another of the {periods['setting'].nunique()} periods {_has_again(periods, later)} Of the {len(later)} "
            f"later ones, {(later['found_in'] >= 0.5).sum()} can be found in half or more of the other periods, and "
            f"{(later['found_in'] == 0).sum()} in none."
        )
    return f"{rows['market'].iloc[0]}, {rows['method'].iloc[0]}: {' '.join(parts)}"


def _has_again(rows: pd.DataFrame, later: pd.DataFrame) -> str:
    return (
        f"has the first factor in {rows['found_in'][rows['factor'] == 1].mean():.0%} of cases, and a later one in "
        f"{later['found_in'].mean():.0%}, against {later['found_in_twin'].mean():.0%} for other days of the same years."
    )


def draw(table: pd.DataFrame) -> Figure:
    figure, panels = style.new_figure(9.4, mosaic="aa;bb;cd;ef", height_ratios=(5, 5, 3, 3))
    first = table[table["market"] == table["market"].iloc[0]]
    for method, (grid, by_length, by_frequency) in zip(METHODS, (panels[::2], panels[1::2]), strict=True):
        _grid(grid, first.query("method == @method and question == 'period'"), METHODS[method])
        for number, market in enumerate(table["market"].unique()):
            own = table[(table["market"] == market) & (table["method"] == method)]
            lengths, frequencies = (own[own["question"] == name] for name in ("length", "frequency"))
            looks = {"color": colormaps["tab10"](number % 10), "marker": "osD^v<>ph*"[number % 10], "markersize": 3.5}
            by_length.plot(lengths["setting"].astype(int), lengths["count"], label=market.replace("$", r"\$"), **looks)
            by_frequency.plot(_FREQUENCIES.get_indexer(frequencies["setting"]), frequencies["count"], **looks)
        by_length.set_xscale("log")
        by_length.set_xticks(ticks := table.query("question == 'length'")["setting"].astype(int).unique(), ticks)
        by_length.minorticks_off()
        by_length.set(title=METHODS[method], xlabel="Days in the window")
        by_frequency.set_xticks(range(3), _FREQUENCIES)
        for axes in (by_length, by_frequency):
            axes.set_ylim(0, table["count"].max() + 1)
            style.whole_counts(axes, "Global factors")
    style.legend_below(figure, 5)
    return figure


def _grid(axes: Axes, rows: pd.DataFrame, title: str) -> None:
    axes.set_title(title)
    if rows.empty:
        axes.text(0, 0.5, "The history is too short for two periods.")
        axes.set_axis_off()
        return
    ends = pd.Index(rows["setting"].unique())
    rows = rows[rows["factor"] <= _MOST_FACTORS]
    shares = np.full((int(rows["factor"].max()), len(ends)), np.nan)
    for row in rows.itertuples():
        place = int(row.factor) - 1, ends.get_loc(row.setting)
        shares[place] = row.found_in
        words = _in_a_cell(row.name)
        colour = "white" if row.found_in > 0.6 else "black"
        axes.text(*place[::-1], words, ha="center", va="center", fontsize=6.5, color=colour, parse_math=False)
    image = axes.imshow(shares, cmap="YlGnBu", vmin=-0.1, vmax=1, aspect="auto")
    bar = axes.figure.colorbar(image, ax=axes, ticks=[0, 0.5, 1], label="Share of other periods", pad=0.01, aspect=25)
    bar.ax.set_ylim(0, 1)
    axes.set_xticks(range(len(ends)), [f"to {end[:7]}" for end in ends], fontsize=8)
    axes.set_yticks(range(len(shares)), map(str, range(1, len(shares) + 1)))
    axes.set_ylabel("Factor")
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)


def _in_a_cell(name: object) -> str:
    """A line for each end of a contrast, or each series of a sum."""
    if not isinstance(name, str) or not name:
        return "·"
    first, *rest = re.split(r" (vs|[+−]) ", name, maxsplit=1)
    ends = [_SHORT.get(end, end) for end in (first, *rest[1:])]
    ends = [end if len(end) <= _MOST_LETTERS else f"{end[: _MOST_LETTERS - 1]}…" for end in ends]
    if not rest:
        return ends[0]
    return f"{ends[0]} {rest[0]}\n{ends[1]}" if len(ends[0]) < len(ends[1]) else f"{ends[0]}\n{rest[0]} {ends[1]}"
