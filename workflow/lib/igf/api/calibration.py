"""`calibrate_tau`: the paper's calibration at the user's own dimensions."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from igf.api.cautions import warn_if_small
from igf.api.panel import as_frame
from igf.api.rules import as_in_the_paper
from igf.core.model import BrownHarding, as_visible_at
from igf.errors import OptionError
from igf.estimators.calibration import (
    STEADY_DRAWS,
    TAU_GRID,
    OptionNames,
    advice_without_tau,
    calibrated_tau,
    independent_spectra,
    tau_sensitivity,
)
from igf.estimators.options import as_generator, check_tau, check_whole
from igf.output.files import StrPath
from igf.output.progress import tracked
from igf.output.records import fields_of, plain
from igf.returns.cleaning import LEAST_OBSERVATIONS

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_NAMES = OptionNames(
    k_max="--k-max (option k_max)",
    taus="--taus (option taus)",
    n_draws="--draws (option n_draws)",
    match="use --match-strength (option match_strength)",
    strengthen="Use more assets or observations.",
)


@dataclass(frozen=True, eq=False, repr=False)
class Calibration:
    """The result of `calibrate_tau`.

    Attributes
    ----------
    tau : float or None
        The largest τ on the grid whose median count is the model's number of factors. None if there is no such τ.
    table : DataFrame
        A row for each τ, with a summary of the counts.
    n_assets, n_observations : int
        The size of each simulated panel.
    n_draws : int
        The number of panels.
    model : BrownHarding
        The model that they were drawn from.
    description : str
        Those in a line.
    advice : str
        What to change, if `tau` is None.
    """

    tau: float | None
    table: pd.DataFrame
    n_assets: int
    n_observations: int
    n_draws: int
    model: BrownHarding
    advice: str

    @property
    def description(self) -> str:
        return (
            f"Simulated: {self.n_draws} Brown-Harding panels with {self.model.n_factors} factors, "
            f"{self.n_assets} assets and {self.n_observations} observations"
        )

    def summary(self) -> str:
        """The answer and the table, as text."""
        if self.tau is not None:
            answer = f"tau = {self.tau:g} is the largest on the grid whose median count is {self.model.n_factors}."
        else:
            answer = f"No tau on the grid gives a median count of {self.model.n_factors}. {self.advice}"
        return "\n\n".join([answer, self.description, self.table.to_string(index=False, float_format="{:.3g}".format)])

    __repr__ = summary

    def to_dict(self) -> dict[str, Any]:
        """The result in plain values, as ``igf calibrate --json`` prints it."""
        return fields_of(self, "tau", "n_assets", "n_observations", "n_draws") | {"grid": plain(self.table)}

    def plot(self, path: StrPath | None = None) -> "Figure":
        """Draw the count against τ, as in the paper's figure 5.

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

        return style.save(count_plots.sensitivity(self.table, self.tau, self.description, self.model.n_factors), [path])


def calibrate_tau(
    returns: Any = None,
    *,
    n_assets: int | None = None,
    n_observations: int | None = None,
    taus: Sequence[float] = TAU_GRID,
    k_max: int = 15,
    n_draws: int = STEADY_DRAWS,
    match_strength: bool = True,
    rng: int | np.random.Generator = 0,
    progress: bool = False,
) -> Calibration:
    """Find the largest τ at which IGF's median count is right in the paper's model, at your panel's size.

    The simulated panels are independent, where the paper's overlap. That estimates the same median with less noise.

    Parameters
    ----------
    returns : array or DataFrame of shape (n_observations, n_assets), optional
        Only its shape is used, after the paper's rule for gaps.
    n_assets, n_observations : int, optional
        The size, in place of `returns`.
    taus : sequence of float, default 0.1 to 0.4 by 0.05
        The grid of τ, the least participation ratio PR/p of a global factor.
    k_max : int, default 15
        The most components that IGF examines.
    n_draws : int, default 185
        The number of panels.
    match_strength : bool, default True
        In a small panel the model's weak factors are under the BBP threshold, and no τ finds them. This scales them to
        be as visible as at the paper's size.
    rng : int or numpy.random.Generator, default 0
        The seed of the draws.
    progress : bool, default False
        Show a progress bar.

    Returns
    -------
    Calibration

    References
    ----------
    .. [1] García-Medina, A. Iterative detection of global factors near the BBP phase transition. Sec. V.

    Examples
    --------
    >>> import igf
    >>> igf.calibrate_tau(n_assets=50, n_observations=100).tau
    0.25
    """
    if returns is not None and not np.isscalar(returns):
        rows, columns = as_in_the_paper(as_frame(returns, "returns")).values.shape
        n_observations, n_assets = n_observations or rows, n_assets or columns
    if n_assets is None or n_observations is None:
        raise OptionError("Give the returns (or a file), or both n_assets and n_observations by name.")
    model = BrownHarding()
    check_whole("n_assets", n_assets, model.n_factors + 1)
    check_whole("n_observations", n_observations, LEAST_OBSERVATIONS)
    check_whole("n_draws", n_draws)
    check_whole("k_max", k_max)
    for tau in list(taus) or [math.nan]:
        check_tau(tau)
    warn_if_small(n_observations, n_assets)
    if match_strength:
        model = as_visible_at(model, n_observations, n_assets)

    shape = (n_observations, n_assets)
    spectra = independent_spectra(model, shape, n_draws, as_generator(rng), n_vectors=k_max, onatski=False)
    table = tau_sensitivity(list(tracked(spectra, "Panels", progress, n_draws)), taus, k_max=k_max)
    found = calibrated_tau(table, model.n_factors)
    advice = ""
    if found is None:
        advice = advice_without_tau(
            table, model, shape, n_draws=n_draws, k_max=k_max, is_matched=match_strength, names=_NAMES
        )
    return Calibration(found, table, n_assets, n_observations, n_draws, model, advice)
