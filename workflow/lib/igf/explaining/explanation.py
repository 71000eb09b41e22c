"""The result of `explain`."""

import html
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from igf.explaining import text
from igf.output.files import StrPath, write_text
from igf.spectral.spectrum import Spectrum

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class Explanation:
    """Factors are named G1, G2, … if global and L1, L2, … if local, by their share of the variance."""

    #: The least and the most global factors that the data support.
    n_global_range: tuple[int, int]
    #: The paper's count, on the `n_paper_assets` that miss under 5% of the returns; None if there are too few.
    n_paper: int | None
    n_paper_assets: int
    #: A row for each factor: kind, label, share, leading and opposite (the assets at its ends), members,
    #: reach and confirmed; and with known series, known and known_r2.
    factors: pd.DataFrame
    #: Each asset's correlation with each factor.
    loadings: pd.DataFrame
    #: Uncorrelated, in the units of the returns, and scaled so that a typical member has a beta of 1.
    factor_returns: pd.DataFrame
    #: Positive definite, in the units of the returns.
    covariance: pd.DataFrame
    #: Each asset's label, or "".
    groups: pd.Series
    #: Of the panel once its days and assets are scaled to equal noise.
    spectrum: Spectrum
    options: dict[str, Any]
    share_missing: float
    #: What was read and cleaned.
    notes: list[str]
    #: The number of global factors at each τ, from this one fit.
    n_global_by_tau: pd.Series | None = None
    #: The share of each known series' variance that the global factors span.
    known_spanned: pd.Series | None = None
    #: What would make the answer better.
    advice: tuple[str, ...] = ()
    #: A row for each global factor whose betas moved: size, date, change, rose and fell.
    beta_moves: pd.DataFrame | None = None
    #: By date, the betas on the first of those factors, of the assets whose betas rose and fell most.
    beta_paths: pd.DataFrame | None = None
    #: Whether the fit met its tolerance.
    converged: bool = True

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A result pickled by a release that did not measure a factor's standing confirms none."""
        if "confirmed" not in state["factors"]:
            state["factors"] = state["factors"].assign(reach=np.nan, confirmed=False)
        self.__dict__.update(state)

    @property
    def n_global(self) -> int:
        return int((self.factors["kind"] == "global").sum())

    @property
    def n_local(self) -> int:
        return len(self.factors) - self.n_global

    @property
    def n_assets(self) -> int:
        return len(self.loadings)

    @property
    def n_observations(self) -> int:
        return len(self.factor_returns)

    @property
    def variance_shares(self) -> dict[str, float]:
        """The average asset's variance as `global`, `local` and `noise`, corrected for what the fit takes."""
        shares = {
            kind: float(self.factors["share"][self.factors["kind"] == kind].sum()) for kind in ("global", "local")
        }
        return shares | {"noise": max(0.0, 1 - sum(shares.values()))}

    @property
    def correlation(self) -> pd.DataFrame:
        """That of `covariance`."""
        deviations = np.sqrt(np.diag(self.covariance))
        return self.covariance / np.outer(deviations, deviations)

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
