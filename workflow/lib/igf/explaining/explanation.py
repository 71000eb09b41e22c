"""The result of `explain`."""

import html
from typing import TYPE_CHECKING

from igf.explaining import text
from igf.explaining.tables import Tables
from igf.output.files import StrPath, write_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Explanation(Tables):
    """Factors are named G1, G2, … if global and L1, L2, … if local, by their share of the variance."""

    def summary(self, n_lines: int = 40) -> str:
        """The answer and as many factors as fit."""
        return text.summary(self, n_lines)

    def __repr__(self) -> str:
        return self.summary()

    def plot(self, path: StrPath | None = None) -> "Figure":
        """The factors' shares of the variance beside the correlation matrix; saved to `path` if given."""
        from igf.explaining import plots
        from igf.plots import style

        figure = plots.overview(self)
        style.save(figure, [path] if path else [])
        return figure

    def to_html(self, path: StrPath | None = None, *, title: str = "these returns") -> str:
        """One self-contained page, which is written to `path` if given."""
        from igf.explaining.page import render

        page = render(self, title)
        if path:
            write_text(path, page)
        return page

    def _repr_html_(self) -> str:
        """In a frame, so that the page's style and script stay out of the notebook."""
        page = html.escape(self.to_html())
        return f'<iframe sandbox="allow-scripts" style="width:100%;height:46em;border:0" srcdoc="{page}"></iframe>'
