"""The result of `explain`."""

import html
from types import EllipsisType
from typing import TYPE_CHECKING, Any

import pandas as pd

from igf.errors import CleaningWarning, OptionError, some, warn
from igf.explaining import text
from igf.explaining.book import Risk
from igf.explaining.book_risk import Asked, risk_of
from igf.explaining.tables import Tables
from igf.output.files import StrPath, write_text
from igf.output.records import fields_of
from igf.output.text import label
from igf.reading.books.positions import Positions, positions_in
from igf.risk.memory import HalfLife, check_half_life

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Explanation(Tables):
    """The result of `explain`.

    Global factors are named G1, G2, … and local ones L1, L2, …, in the order of their shares of the variance. With
    `like`, they keep that order and take the earlier names.

    Attributes
    ----------
    n_global, n_local, n_assets, n_observations : int
    n_global_range : tuple of int
        The least and the most global factors that the data support.
    n_global_by_tau : Series
        The number of global factors at each τ.
    n_paper : int or None
        The paper's count, on the `n_paper_assets` that miss under 5% of their prices. None if they are too few.
    factors : DataFrame
        A row for each factor, with its

        - `kind`, "global" or "local", and `label`;
        - `share` of the average asset's variance, and `reach`, the share of the assets that it moves;
        - `leading` and `opposite` assets, those at its two ends, and its `members` (all assets, if it is global);
        - `confirmed`, whether both halves of the days find it again;
        - `reason`, the test that made it global or local;
        - `known` and `known_r2`, if known series were given: the best of them, and the variance that they explain.
    variance_shares : dict
        The average asset's variance as `global`, `local` and `noise`. They add up to 1.
    loadings : DataFrame of shape (n_assets, n_factors)
        Each asset's correlation with each factor, in the sample.
    factor_returns : DataFrame of shape (n_observations, n_factors)
        Uncorrelated, in the units of the returns, and scaled so that a typical member has a beta of 1.
    betas : DataFrame of shape (n_assets, n_factors)
        How far each asset moves with each factor, by `covariance`. So with a half-life they are today's.
    residuals : DataFrame of shape (n_observations, n_assets)
        returns = their mean + factor_returns @ betas.T + residuals. They are NaN in the gaps.
    factor_covariance : DataFrame of shape (n_factors, n_factors)
        By `covariance`, without the noise that `factor_returns` take from their assets.
    unmeasured : Series
        For each factor, the share of a residual's variance that is really the factor's, since the betas have errors.
        It is about 1/n_observations. The shares of `factors` and of `risk` include it.
    appeared, went : tuple of str or None
        With `like`: the factors that are new, and the earlier ones that have no match.
    covariance, correlation : DataFrame of shape (n_assets, n_assets)
        Those of `FactorCovariance`. They are made when first used, and nothing else needs them. A forecast leaves out
        the assets that have `ended`.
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
    half_life : float or None
        The one that the covariance used.
    dropped : dict
        The assets that were left out on the way from prices to this result, each with the reason.
    n_silent : Series
        The last rows in which each asset did not move, or had no return.
    ended : Index
        The assets whose returns have ended. A holiday or a quiet spell is no end.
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

    def to_dict(self) -> dict[str, Any]:
        """The result in plain values, as ``igf explain --json`` prints it."""
        counts = ("n_global", "n_global_range", "n_global_by_tau", "n_local", "n_paper", "n_assets", "n_observations")
        about = ("variance_shares", "options", "advice", "converged", "half_life")
        if_asked_for = [name for name in ("appeared", "went", "known_spanned") if getattr(self, name) is not None]
        return fields_of(self, *counts, *about, *if_asked_for, "beta_moves", "factors")

    def risk(
        self,
        weights: Any,
        benchmark: Any = None,
        column: str | None = None,
        *,
        half_life: HalfLife | EllipsisType = ...,
        leave_out: bool = False,
        jumps: str | None = None,
    ) -> Risk:
        """Split the risk of a book of positions among the factors, the positions and their groups.

        Parameters
        ----------
        weights : Series, dict, DataFrame or path
            Each position's weight by its symbol, negative if it is short. A Series or dict is used as given. A table
            is read as docs/files.md says, and the result's `notes` tell how.
        benchmark : Series, dict, DataFrame or path, optional
            Its weights, given in the same ways. The result is then the tracking error and its split.
        column : str, optional
            The column of `weights` to take: its heading, its number from 1, or SHEET!COLUMN.
        half_life : float, "auto" or None, optional
            That of the forecast, as in `explain`. None gives the whole sample's risk. The default is the one that
            `explain` was given, or else "auto".
        leave_out : bool, default False
            Go on where positions with no prices are over 2% of the gross book, or of the benchmark.
        jumps : {"keep", "drop"}, optional
            What to do with a held asset's jumps that look like splits. Unset, those that matter stop the report.

        Returns
        -------
        Risk

        Examples
        --------
        >>> import igf
        >>> prices, sectors = igf.example_market()  # synthetic
        >>> found = igf.explain(igf.log_returns(prices), groups=sectors)
        >>> risk = found.risk(dict.fromkeys(prices, 1 / 160))
        >>> risk.factors.set_index("label")["share"].idxmax()
        'market'
        """
        if isinstance(half_life, EllipsisType):
            half_life = self.fit.half_life or "auto"
        check_half_life(half_life)
        if jumps not in (None, "keep", "drop"):
            raise OptionError(f'jumps must be "keep" or "drop"; got {jumps!r}.')
        ended = self.ended[:0] if half_life is None else self.ended
        book = self._positions(weights, ended, column, leave_out=leave_out)
        theirs = None
        if benchmark is not None:
            theirs = self._positions(benchmark, ended, leave_out=leave_out, as_benchmark=True)
        return risk_of(book, theirs, self, Asked(half_life, jumps))

    def _positions(
        self, weights: Any, ended: pd.Index, column: str | None = None, *, leave_out: bool, as_benchmark: bool = False
    ) -> Positions:
        dropped = {**self.dropped, **dict.fromkeys(ended, "their prices have ended")}
        assets = self.loadings.index.drop(ended)
        book = positions_in(assets, weights, dropped, column, leave_out=leave_out, as_benchmark=as_benchmark)
        silent = self.n_silent[book.weights.index[book.weights != 0]]
        book.notes.extend(self._about_silence(silent[silent > 1]))
        for doubt in book.doubts:
            warn(CleaningWarning, f"The benchmark: {doubt}" if as_benchmark else doubt)
        return book

    def _about_silence(self, n_silent: pd.Series) -> list[str]:
        if n_silent.empty:
            return []
        dates = self.factor_returns.index
        named = some((f"{name} (since {label(dates[-n - 1])})" for name, n in n_silent.items()), 20)
        return [f"No new price for {named}. The risk rests on earlier prices."]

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
        from igf.output import style

        return style.save(plots.overview(self), [path])

    def to_html(self, path: StrPath | None = None, *, title: str = "these returns", risk: Risk | None = None) -> str:
        """Make one page that works offline.

        Parameters
        ----------
        path : str or Path, optional
            Where to write it.
        title : str
            What the page calls the data.
        risk : Risk, optional
            A book's risk to show on it.

        Returns
        -------
        str
        """
        from igf.explaining.page import render

        page = render(self, title, risk)
        if path:
            write_text(path, page)
        return page

    def _repr_html_(self) -> str:
        """In a frame, so that the page's style and script stay out of the notebook."""
        page = html.escape(self.to_html())
        return f'<iframe sandbox="allow-scripts" style="width:100%;height:46em;border:0" srcdoc="{page}"></iframe>'
