"""The result of `explain`."""

import html
from typing import TYPE_CHECKING

from igf.explaining import text
from igf.explaining.tables import Tables
from igf.output.files import StrPath, write_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Explanation(Tables):
    """The result of `explain`.

    Global factors are named G1, G2, … and local ones L1, L2, …, in the order of their shares of the variance.

    Attributes
    ----------
    n_global, n_local, n_assets, n_observations : int
    n_global_range : tuple of int
        The least and the most global factors that the data support.
    n_global_by_tau : Series
        The number of global factors at each τ, read from this one fit.
    n_paper : int or None
        The paper's count, on the `n_paper_assets` that miss under 5% of the returns. None if they are too few.
    factors : DataFrame
        A row for each factor, with its

        - `kind`, "global" or "local", and `label`;
        - `share` of the average asset's variance, and `reach`, the share of the assets that it moves;
        - `leading` and `opposite` assets, those at its two ends, and its `members` (all assets, if it is global);
        - `confirmed`, whether both halves of the days find it again;
        - `known` and `known_r2`, if known series were given: the best of them, and the variance that they explain.
    variance_shares : dict
        The average asset's variance as `global`, `local` and `noise`. They add up to 1.
    loadings : DataFrame of shape (n_assets, n_factors)
        Each asset's correlation with each factor, in the sample.
    factor_returns : DataFrame of shape (n_observations, n_factors)
        Uncorrelated, in the units of the returns, and scaled so that a typical member has a beta of 1.
    covariance, correlation : DataFrame of shape (n_assets, n_assets)
        Those of `FactorCovariance`.
    beta_moves : DataFrame
        A row for each global factor whose betas moved: the `size` of the moves, the `date` and size (`change`) of the
        sharpest step, and the assets whose betas `rose` and `fell` most.
    beta_paths : DataFrame
        Those assets' betas by date, on the first such factor.
    known_spanned : Series or None
        The share of each known series' variance that the global factors span.
    converged : bool
        Whether the fit met its tolerance.
    advice : tuple of str
        What would make the answer better.
    groups : Series
        Each asset's label, or "".
    spectrum : Spectrum
        The eigenvalues of the panel, once its days and assets are scaled to equal noise.
    options : dict
        Those of the fit.
    share_missing : float
        The share of the returns that are gaps.
    notes : list of str
        What was read and cleaned.
    """

    def summary(self, n_lines: int = 40) -> str:
        """The answer as text, with as many factors as fit in `n_lines` lines."""
        return text.summary(self, n_lines)

    def __repr__(self) -> str:
        return self.summary()

    def plot(self, path: StrPath | None = None) -> "Figure":
        """Draw the factors' shares of the variance beside the correlation matrix.

        Parameters
        ----------
        path : str or Path, optional
            Where to save it, as PNG, PDF or SVG.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from igf.explaining import plots
        from igf.plots import style

        figure = plots.overview(self)
        style.save(figure, [path] if path else [])
        return figure

    def to_html(self, path: StrPath | None = None, *, title: str = "these returns") -> str:
        """Make one page that works offline.

        Parameters
        ----------
        path : str or Path, optional
            Where to write it.
        title : str
            What the page calls the data.

        Returns
        -------
        str
        """
        from igf.explaining.page import render

        page = render(self, title)
        if path:
            write_text(path, page)
        return page

    def _repr_html_(self) -> str:
        """In a frame, so that the page's style and script stay out of the notebook."""
        page = html.escape(self.to_html())
        return f'<iframe sandbox="allow-scripts" style="width:100%;height:46em;border:0" srcdoc="{page}"></iframe>'
