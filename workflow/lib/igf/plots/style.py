"""The one style of every figure: colour-blind safe, and told apart in grey by dashes and markers."""

import functools
import io
import textwrap
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, ParamSpec

import matplotlib as mpl
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from igf.errors import OptionError
from igf.output.files import StrPath, replacing
from igf.output.names import visible

# The palette of Okabe and Ito.
BLUE, GREEN, RED, ORANGE, SKY, PURPLE = "#0072B2", "#009E73", "#D55E00", "#E69F00", "#56B4E9", "#CC79A7"
BLACK, GREY = "#000000", "#666666"
WIDTH = 6.8  # inches: two journal columns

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
_P = ParamSpec("_P")


class _Figure(Figure):
    """Shows itself in a notebook, although pyplot knows nothing of it."""

    def _repr_png_(self) -> bytes:
        return png(self, 110)


def png(figure: Figure, dpi: int) -> bytes:
    image = io.BytesIO()
    with mpl.rc_context(_RC):
        figure.savefig(image, format="png", dpi=dpi, metadata={"Software": None})
    return image.getvalue()


def styled(draw: Callable[_P, Figure]) -> Callable[_P, Figure]:
    """Draw in our style without changing the user's."""

    @functools.wraps(draw)
    def wrapper(*args: _P.args, **kwargs: _P.kwargs) -> Figure:
        with mpl.rc_context(_RC):
            return draw(*args, **kwargs)

    return wrapper


def new_figure(height: float = 3.9, rows: int = 1, columns: int = 1, **options: Any) -> tuple[Figure, Any]:
    figure = _Figure((WIDTH, height), layout="constrained")
    return figure, figure.subplots(rows, columns, **options)


def legend_below(figure: Figure, columns: int = 4) -> None:
    """One legend for all panels, outside them so that it hides no data."""
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    figure.legend(list(entries.values()), list(entries), loc="outside lower center", ncols=columns)


def headline(figure: Figure, lines: Iterable[str]) -> None:
    """Lines above the panels that name the data. They may hold a user's text, so none is read as TeX."""
    text = "\n".join(textwrap.fill(visible(line), 115) for line in lines)
    figure.suptitle(text, x=0.01, ha="left", fontsize=9.5, parse_math=False)


def band(axes: Axes, x: pd.Series, centre: pd.Series, half_width: pd.Series, color: str) -> None:
    axes.fill_between(x, centre - half_width, centre + half_width, color=color, alpha=0.16, linewidth=0)


def whole_counts(axes: Axes, name: str = "Number of factors") -> None:
    axes.set_ylabel(name)
    axes.yaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    top = max(axes.get_ylim()[1], 1.2)
    axes.set_ylim(-0.04 * top, top)


def save(figure: Figure, paths: Iterable[StrPath]) -> None:
    """Write the figure to each path, in the format of its suffix."""
    for path in paths:
        kind = Path(path).suffix[1:].lower()
        if kind not in figure.canvas.get_supported_filetypes():
            raise OptionError(f"Cannot draw to {path}; give a name that ends in .png, .pdf or .svg.")
        undated: Any = {"CreationDate": None} if kind == "pdf" else None
        with mpl.rc_context(_RC), replacing(path) as temporary:
            figure.savefig(temporary, format=kind, metadata=undated)
