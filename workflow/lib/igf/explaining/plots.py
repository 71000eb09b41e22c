"""The pictures of an explanation."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.cluster.hierarchy import leaves_list, linkage
from scipy.linalg import eigh
from scipy.spatial.distance import squareform

from igf.explaining import count_plots, text
from igf.explaining.tables import Tables
from igf.output import style
from igf.output.text import cut

_COLOURS = {"global": style.BLUE, "local": style.ORANGE}
_DASHES = ("-", "--", "-.", ":")
#: A picture of the correlation has no room for more assets. A wider panel is thinned evenly.
_MOST_DRAWN = 1000


@style.styled
def overview(found: Tables) -> Figure:
    figure, (left, right) = style.new_figure(3.2, columns=2, width_ratios=(2, 3))
    _shares(left, found)
    _matrix(right, found, 6.5)
    size = f"{found.n_assets} assets over {found.n_observations} observations"
    return style.framed(figure, f"{text.answer(found)} in {size}")


@style.styled
def spectrum(found: Tables) -> Figure:
    figure, (left, right) = style.new_figure(3.1, columns=2, width_ratios=(3, 2))
    count_plots.draw_spectrum(left, found.spectrum)
    left.set_title("Eigenvalues, with the noise made equal")
    left.legend(fontsize=8.5)
    _shares(right, found)
    return figure


@style.styled
def correlation(found: Tables) -> Figure:
    figure, axes = style.new_figure(5.2)
    _matrix(axes, found, 8.5)
    return figure


@style.styled
def by_tau(found: Tables) -> Figure:
    figure, axes = style.new_figure(2.2)
    counts = found.n_global_by_tau
    tau = found.options["tau"]
    axes.plot(counts.index, counts, "o-", color=style.BLUE, markersize=4)
    axes.axvline(tau, color=style.GREY, linestyle="--", linewidth=1, label=f"This page: τ = {tau:g}")
    style.whole_counts(axes, "Global factors")
    axes.set_ylim(0, 1.1 * counts.max() + 0.5)
    axes.set_xlabel("τ, the largest share of the assets that a local factor moves")
    axes.legend()
    return figure


@style.styled
def beta_paths(found: Tables) -> Figure:
    figure, axes = style.new_figure(2.8)
    move = next(found.beta_moves.itertuples())
    paths = found.beta_paths
    is_dated = isinstance(paths.index, pd.DatetimeIndex)
    days = paths.index if is_dated else np.arange(len(paths))
    for k, (asset, path) in enumerate(paths.items()):
        colour, place = (style.BLUE, k) if k < len(move.rose) else (style.ORANGE, k - len(move.rose))
        axes.plot(days, path, color=colour, linestyle=_DASHES[place], linewidth=1.2, label=f" {cut(str(asset), 20)}")
    axes.axvline(days[np.argmax(paths.index == move.date)], color=style.GREY, linewidth=1)
    axes.set(ylabel=f"Beta on {move.Index}", xlabel="" if is_dated else "Row")
    axes.tick_params("x", labelrotation=30 if is_dated else 0)
    for name in axes.legend(fontsize=8.5, loc="center left", bbox_to_anchor=(1, 0.5)).get_texts():
        name.set_parse_math(False)
    return figure


def _shares(axes: Axes, found: Tables) -> None:
    ranks = np.arange(1, len(found.factors) + 1)
    for kind, colour in _COLOURS.items():
        if (chosen := (found.factors["kind"] == kind).to_numpy()).any():
            name = f"{chosen.sum()} {kind}: {found.variance_shares[kind]:.0%}"
            marker = "o" if kind == "global" else "."
            axes.plot(ranks[chosen], found.factors["share"][chosen], marker, color=colour, label=name)
    axes.set(title="Share of the variance", xlabel="Factor")
    axes.locator_params("x", integer=True, min_n_ticks=1)
    if len(ranks):
        axes.set_yscale("log")
        axes.set_ylim(np.clip(found.factors["share"].min() / 1.5, 1e-4, 0.08), 1)
        axes.yaxis.set_major_formatter(lambda share, _: f"{100 * share:g}%")
        axes.tick_params(which="minor", labelleft=False)
        axes.legend(handlelength=1)


def _matrix(axes: Axes, found: Tables, font_size: float) -> None:
    """The correlation, ordered by label and then by likeness, with the first component taken out of its lower half."""
    chosen = np.unique(np.linspace(0, found.n_assets - 1, _MOST_DRAWN).round().astype(int))
    one_asset_books = (np.arange(found.n_assets)[:, None] == chosen).astype(float)
    matrix = (found.covariance_parts @ one_asset_books)[chosen]
    matrix /= np.sqrt(np.outer(np.diag(matrix), np.diag(matrix)))
    variance, first = eigh(matrix, subset_by_index=[len(matrix) - 1] * 2)
    rest = matrix - variance * first @ first.T if found.n_global else matrix.copy()
    rest /= np.sqrt(np.outer(np.diag(rest), np.diag(rest)))
    order = leaves_list(linkage(np.maximum(squareform(1 - rest, checks=False), 0), "average"))
    labels = found.groups.to_numpy(dtype=str)[chosen]
    order = order[np.argsort(labels[order], kind="stable")]
    shown = np.triu(matrix[np.ix_(order, order)]) + np.tril(rest[np.ix_(order, order)], -1)
    image = axes.imshow(shown, cmap="RdBu_r", vmin=-1, vmax=1, interpolation="antialiased", aspect="auto")
    axes.figure.colorbar(image, ax=axes, shrink=0.7, ticks=[-1, 0, 1])
    title = f"Correlation of {len(chosen):,} assets" if len(chosen) < found.n_assets else "Correlation"
    axes.set_title(f"{title}; below, less the first component" if found.n_global else title)

    names = _tick_names(found, chosen[order])
    axes.set_yticks(names.index, [cut(name, 24) for name in names], fontsize=font_size, parse_math=False)
    axes.set_xticks([])
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)


def _tick_names(found: Tables, order: np.ndarray) -> pd.Series:
    """By place: the groups that have room for a name, or else the assets of a small panel."""
    places = pd.Series(np.arange(len(order))).groupby(found.groups.to_numpy(dtype=str)[order])
    if places.ngroups > 1:
        middles = places.mean()[places.size() >= len(order) / 40]
        return pd.Series(middles.index, middles.to_numpy())
    return pd.Series(found.loadings.index[order].map(str)) if len(order) <= 30 else pd.Series([], dtype=str)
