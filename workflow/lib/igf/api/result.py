"""A count as the user gets it: with names and dates, a summary and a plot."""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from igf.api.panel import Panel
from igf.estimators.decomposition import Decomposition, count_as_is
from igf.estimators.registry import lookup
from igf.estimators.result import Count
from igf.output.files import StrPath
from igf.output.records import fields_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ENDINGS = {
    "edge": "The search ended by itself.",
    "k_max": "The search ended at k_max, not at the noise edge: a higher cap may give a higher count.",
    "exhausted": "The search ran out of components.",
}


@dataclass(frozen=True, eq=False, repr=False)
class FactorCount(Count):
    """The result of `count_factors`, whatever the method.

    Attributes
    ----------
    n_factors, n_assets, n_observations : int
    method : str
    options : dict
        All of the method's, the defaults included.
    stopped_at : {"edge", "k_max", "exhausted"}
        Why the search ended: a component failed the test, the cap was reached, or no component was left.
    components : DataFrame
        A row for each component examined: its `eigenvalue`; the `statistic` that the method sets against its
        `threshold`; `participation` (PR/p); `p_value`, where there is one; `accepted`; and the `reason`. With
        robust-igf the reason names the test whose statistic and threshold are shown.
    loadings : DataFrame of shape (n_assets, n_factors)
        The accepted components' unit eigenvectors, each signed to have a positive sum.
    factor_returns : DataFrame of shape (n_observations, n_factors)
        The standardised returns times the loadings. It has no rows if only a matrix was given.
    converged : bool
        Whether the fit met its tolerance. A method that does not iterate always does.
    n_factors_range : tuple of int or None
        From robust-igf: the least and the most global factors that the data support.
    n_local : int or None
        From robust-igf: the number of local factors.
    local_members : list of list
        From robust-igf: each local factor's assets, those that load most first.
    note : str
        Why the method is not the default one, if you did not choose it.
    """

    loadings: pd.DataFrame
    factor_returns: pd.DataFrame
    note: str = ""

    @property
    def n_assets(self) -> int:
        return self.spectrum.n_assets

    @property
    def n_observations(self) -> int:
        return self.spectrum.n_observations

    @property
    def n_factors_range(self) -> tuple[int, int] | None:
        """The least and the most factors that the data support, from a method that says."""
        return self.factors.count_range if self.factors else None

    @property
    def converged(self) -> bool:
        """Whether the fit met its tolerance. A method that does not iterate always does."""
        return self.factors.converged if self.factors else True

    @property
    def n_local(self) -> int | None:
        return len(self.factors.members) if self.factors else None

    @property
    def local_members(self) -> list[list[Any]]:
        """The assets of each local factor, those that load most first."""
        return [self.loadings.index[group].tolist() for group in self.factors.members] if self.factors else []

    @property
    def components(self) -> pd.DataFrame:
        """A row for each component examined: eigenvalue, statistic, threshold, PR/p, and the verdict."""
        table = pd.DataFrame([asdict(component) for component in self.verdicts])
        return table.rename(columns={"rank": "component"}).set_index("component")

    def summary(self) -> str:
        """The count and the verdict on each component, as text."""
        table = self.components.dropna(axis=1, how="all").rename(columns={"participation": "PR/p"})
        if table["statistic"].equals(table["eigenvalue"]):
            del table["statistic"]
        if "p_value" in table:
            table.insert(table.columns.get_loc("PR/p"), "p-value", table.pop("p_value"))
        table["accepted"] = table["accepted"].map({True: "yes", False: "no"})
        noun = "factor" if self.n_factors == 1 else "factors"
        answer = (
            f"{self.n_factors} {noun} in {self.n_assets} assets over "
            f"{self.n_observations} observations, by {self.method}{in_brackets(self.options)}"
        )
        if self.factors:
            least, most = self.factors.count_range
            answer += f"\nThese are global; the data support {least} to {most}. Local factors: {self.n_local}."
        if self.note:
            answer += f"\n{self.note}"
        rows = table.reset_index().to_string(index=False, float_format="{:.3f}".format, max_rows=100)
        return "\n\n".join([answer, rows, _ENDINGS[self.stopped_at]])

    __repr__ = summary

    def to_dict(self) -> dict[str, Any]:
        """The result in plain values, as ``igf count --json`` prints it."""
        names = ["n_factors", "n_assets", "n_observations", "method", "options", "stopped_at"]
        if self.factors:
            names += ["n_factors_range", "n_local", "local_members", "converged"]
        if self.note:
            names.append("note")
        return fields_of(self, *names, "components")

    def plot(self, path: StrPath | None = None) -> "Figure":
        """Draw the spectrum against the fitted Marčenko-Pastur law, and PR/p against τ.

        Parameters
        ----------
        path : str or Path, optional
            Where to save it, as PNG, PDF or SVG.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from igf.explaining import count_plots
        from igf.output import style

        return style.save(count_plots.explanation(self), [path])


def in_brackets(options: Any) -> str:
    shown = [f"{name}={value}" for name, value in options.items() if isinstance(value, int | float | str)]
    return f" ({', '.join(shown)})" if shown else ""


def explained_count(panel: Panel, method: str, options: dict[str, Any]) -> FactorCount:
    if lookup(method).takes_gaps:
        count, scores = count_as_is(panel.values, method, options)
        return _named(count, count.vectors, panel.assets, pd.DataFrame(scores, panel.dates, copy=False))
    return count_decomposed(Decomposition(panel.values, options.get("k_max")), method, options, panel)


def count_decomposed(decomposition: Decomposition, method: str, options: dict[str, Any], panel: Panel) -> FactorCount:
    count = decomposition.count(method, options)
    if count.vectors is None and decomposition.extend(len(count.verdicts)):
        count = decomposition.count(method, options)
    vectors = decomposition.vectors if count.vectors is None else count.vectors
    return _named(count, vectors, panel.assets, pd.DataFrame(decomposition.scores, panel.dates, copy=False))


def _named(count: Count, vectors: Any, assets: pd.Index, scores: pd.DataFrame) -> FactorCount:
    ranks = [component.rank for component in count.verdicts if component.accepted]
    vectors = vectors[:, [rank - 1 for rank in ranks]]
    vectors = vectors * np.where(vectors.sum(axis=0) < 0, -1, 1)
    names = [f"PC{rank}" for rank in ranks]
    return FactorCount(
        **vars(count),
        loadings=pd.DataFrame(vectors, assets, names),
        factor_returns=pd.DataFrame(scores.to_numpy() @ vectors, scores.index, names),
    )
