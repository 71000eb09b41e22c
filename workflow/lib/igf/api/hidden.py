"""`hidden_factors`: is anything left in the noise once the visible factors are out?"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from igf.api.cautions import warn_if_small
from igf.api.panel import checked
from igf.api.rules import as_in_the_paper
from igf.core.linalg import Array, suitable_threads
from igf.core.noise.outliers import shrink_outliers
from igf.core.noise.serial import unsmooth
from igf.core.noise.whitening import whiten
from igf.core.spectrum import standardise
from igf.errors import DataError, OptionError
from igf.estimators.hidden import N_DRAWS, n_visible, residual_of, tilt
from igf.estimators.options import as_generator, check_whole
from igf.output.records import fields_of


@dataclass(frozen=True, repr=False)
class HiddenFactors:
    """The result of `hidden_factors`.

    Attributes
    ----------
    p_value : float
        The chance of so large a statistic, if nothing but independent noise is left.
    statistic : float
        −Σ log(z − λ) over the residual's eigenvalues λ, in standard deviations above what noise gives. It is infinite
        if an eigenvalue is still plainly above the noise edge.
    n_factors : int
        The visible factors that were taken out first.
    """

    p_value: float
    statistic: float
    n_factors: int

    def to_dict(self) -> dict[str, Any]:
        """The result in plain values, for JSON."""
        return fields_of(self, "p_value", "statistic", "n_factors")

    def __repr__(self) -> str:
        if np.isinf(self.statistic):
            return f"After {self.n_factors} factor(s), another is still plainly visible. Take out more."
        verdict = "more than independent noise" if self.p_value <= 0.05 else "no sign of anything but noise"
        return f"After {self.n_factors} visible factor(s) there is {verdict}: the p-value is {self.p_value:.2g}."


def hidden_factors(
    returns: Any, n_factors: int | None = None, *, n_draws: int = N_DRAWS, rng: int | np.random.Generator = 0
) -> HiddenFactors:
    """Test for factors that are too weak to give an eigenvalue above the noise edge.

    Such factors still raise many eigenvalues a little [1]_. The test's level holds with unequal noise, heavy tails and
    changing volatility. Autocorrelation would pass for factors, so it is filtered out first.

    Parameters
    ----------
    returns : array or DataFrame of shape (n_observations, n_assets)
        Any gaps get the paper's rule.
    n_factors : int, optional
        The leading components to take out first. By default, all that are above the edge at the 1% level.
    n_draws : int, default 99
        The copies of the residual with random signs, which show what noise would give.
    rng : int or numpy.random.Generator, default 0
        The seed of the draws.

    Returns
    -------
    HiddenFactors

    References
    ----------
    .. [1] Onatski, A., Moreira, M. J. and Hallin, M. (2013). Asymptotic power of sphericity tests for high-dimensional
       data. Annals of Statistics 41.

    Examples
    --------
    >>> import igf
    >>> import numpy as np
    >>> noise = np.random.default_rng(0).standard_normal((300, 100))
    >>> igf.hidden_factors(noise).p_value > 0.05
    True
    """
    check_whole("n_draws", n_draws, 2)
    values = as_in_the_paper(checked(returns), opening="The test cannot take gaps or copies, so it").values
    warn_if_small(*values.shape)
    with suitable_threads(values.shape):
        scores = _without_autocorrelation(standardise(values))
        whitened = whiten(shrink_outliers(scores), changing=False)
    visible = n_visible(whitened)
    n_factors = visible if n_factors is None else n_factors
    check_whole("n_factors", n_factors, 0)
    if n_factors > min(values.shape) / 2:
        raise OptionError(f"n_factors must leave half of the {min(values.shape)} assets or rows; got {n_factors}.")
    with suitable_threads(values.shape):
        statistic, p_value = tilt(*residual_of(whitened, n_factors), n_factors, n_draws, as_generator(rng))
    if np.isnan(statistic) and n_factors < visible:  # what was left in is so strong that no copy looks like noise
        return HiddenFactors(0, np.inf, n_factors)
    if np.isnan(statistic):
        raise DataError("Too little noise is left to test. Remove copies and assets that seldom move.")
    return HiddenFactors(p_value, statistic, n_factors)


def _without_autocorrelation(scores: Array) -> Array:
    seen = np.ones(scores.shape, bool)
    filtered = unsmooth(scores, seen)[0]
    if filtered is not scores and unsmooth(filtered, seen)[0] is not filtered:
        raise DataError(
            "The returns are more autocorrelated than a filter can undo, and this test would take that for factors. "
            "Use longer periods that do not overlap."
        )
    return filtered
