"""The one style of every figure: colour-blind safe, and told apart in grey by dashes and markers."""

import functools
import io
import textwrap
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any, ParamSpec

import matplotlib as mpl
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from igf.errors import OptionError
from igf.output.files import StrPath, replacing
from igf.output.text import visible

# The palette of Okabe and Ito.
BLUE, GREEN, RED, ORANGE, SKY, PURPLE = "#0072B2", "#009E73", "#D55E00", "#E69F00", "#56B4E9", "#CC79A7"
BLACK = "#000000"
GREY = "#666666"
WIDTH = 6.8  # inches: two journal columns
#: Text is 10.5 points at that width, and this much of it in one column: 8 points, the least that journals like.
_LEAST_TEXT = 8 / 10.5

_RC: Any = {
    "font.family": "STIXGeneral",
    "mathtext.fontset": "stix",
    "font.size": 10.5,
    "axes.titlesize": 10.5,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "lines.linewidth": 1.4,
    "lines.markersize": 4.5,
    "legend.frameon": False,
    "legend.fontsize": 9.5,
    "legend.handlelength": 2.6,
    "pdf.fonttype": 42,
    "savefig.dpi": 220,
}
#: The keys of `_RC` that shrink with a narrow figure.
_SIZES = ("font.size", "axes.titlesize", "legend.fontsize", "lines.linewidth", "lines.markersize")
_P = ParamSpec("_P")
_width = ContextVar("width", default=WIDTH)
_has_headline = ContextVar("has_headline", default=True)


@contextmanager
def page(width: float, headline: bool) -> Iterator[None]:
    """Draw and save figures of this width in inches, with or without the line that names their data."""
    tokens = _width.set(width), _has_headline.set(headline)
    try:
        yield
    finally:
        _width.reset(tokens[0])
        _has_headline.reset(tokens[1])


def is_narrow() -> bool:
    """Whether two panels no longer fit side by side."""
    return _width.get() < 0.8 * WIDTH


def points(size: float) -> float:
    """A size of text or line that was chosen for `WIDTH`, at the current width."""
    return size * min(max(_width.get() / WIDTH, _LEAST_TEXT), 1)


def _rc() -> Any:
    return _RC | {key: points(_RC[key]) for key in _SIZES}


class _Figure(Figure):
    """Shows itself in a notebook, although pyplot knows nothing of it."""

    def _repr_png_(self) -> bytes:
        return png(self, 110)


def png(figure: Figure, dpi: int) -> bytes:
    image = io.BytesIO()
    with mpl.rc_context(_rc()):
        figure.savefig(image, format="png", dpi=dpi, metadata={"Software": None})
    return image.getvalue()


def styled(draw: Callable[_P, Figure]) -> Callable[_P, Figure]:
    """Draw in our style without changing the user's."""

    @functools.wraps(draw)
    def wrapper(*args: _P.args, **kwargs: _P.kwargs) -> Figure:
        with mpl.rc_context(_rc()):
            return draw(*args, **kwargs)

    return wrapper


def new_figure(height: float = 3.9, rows: int = 1, columns: int = 1, **options: Any) -> tuple[Figure, Any]:
    """`height` is that at `WIDTH`. It changes half as fast as the width, since legends and labels hardly shrink."""
    figure = _Figure((_width.get(), height * (1 + _width.get() / WIDTH) / 2), layout="constrained")
    if "mosaic" in options:
        return figure, list(figure.subplot_mosaic(**options).values())
    return figure, figure.subplots(rows, columns, **options)


def two_panels(height: float, width_ratios: tuple[float, float] = (1, 1)) -> tuple[Figure, Any]:
    """Side by side, or in a narrow figure one above the other."""
    return new_figure(1.5 * height, rows=2) if is_narrow() else new_figure(height, columns=2, width_ratios=width_ratios)


def legend_below(figure: Figure, columns: int = 4) -> None:
    """One legend for all panels, outside them so that it hides no data."""
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    if not entries:
        return
    for fewer in range(columns, 0, -1):
        legend = figure.legend(list(entries.values()), list(entries), loc="outside lower center", ncols=fewer)
        if fewer == 1 or legend.get_window_extent().width <= figure.bbox.width:
            break
        legend.remove()


def legend_above(axes: Axes) -> None:
    """For one panel of several."""
    if axes.get_legend_handles_labels()[0]:
        spacing = {"borderaxespad": 0, "columnspacing": 1.2, "handlelength": 1.8}
        axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2 if is_narrow() else 3, **spacing)


def framed(figure: Figure, headline: str, columns: int = 4) -> Figure:
    """With a line above that names the data, and a legend below in at most so many `columns`.

    The line may hold a user's text, so it is not read as TeX.
    """
    if _has_headline.get():
        text = textwrap.fill(visible(headline), round(115 * _width.get() / WIDTH / points(1)))
        figure.suptitle(text, x=0.01, ha="left", fontsize=points(9.5), parse_math=False)
    else:  # the file still says which data it shows
        figure.set_label(visible(headline))
    if not figure.legends and not any(axes.get_legend() for axes in figure.axes):
        legend_below(figure, columns)
    return figure


def band(axes: Axes, x: pd.Series, centre: pd.Series, half_width: pd.Series, color: str) -> None:
    axes.fill_between(x, centre - half_width, centre + half_width, color=color, alpha=0.16, linewidth=0)


def whole_counts(axes: Axes, name: str = "Number of factors") -> None:
    axes.set_ylabel(name)
    axes.yaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    top = max(axes.get_ylim()[1], 1.2)
    axes.set_ylim(-0.04 * top, top)


def save(figure: Figure, paths: Iterable[StrPath | None]) -> Figure:
    """Write the figure to each path that is given, in the format of its suffix."""
    for path in filter(None, paths):
        kind = Path(path).suffix[1:].lower()
        if kind not in figure.canvas.get_supported_filetypes():
            raise OptionError(f"Cannot draw to {path}; give a name that ends in .png, .pdf or .svg.")
        metadata: Any = {"CreationDate": None} if kind == "pdf" else {}
        if figure.get_label():
            metadata["Title"] = figure.get_label()
        with mpl.rc_context(_rc()), replacing(path) as temporary:
            figure.savefig(temporary, format=kind, metadata=metadata or None)
    return figure
