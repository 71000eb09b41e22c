"""The Brown-Harding factor model (paper, Sec. III A and B)."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from igf.core.laws import marchenko_pastur
from igf.errors import OptionError

#: The observations and assets of the paper's windows.
PAPER_SHAPE = (834, 417)


@dataclass(frozen=True, kw_only=True)
class BrownHarding:
    """The factor model that the paper simulates: Σ = σ_f² LLᵀ + σ_e² I, with loadings L drawn from N(b, σ_b²).

    The loadings' common mean makes one strong component, and their spread K − 1 weak ones. The defaults are the
    paper's.

    Parameters
    ----------
    n_factors : int, default 4
        K.
    loading_mean : float, default 1
        b.
    loading_variance : float, default 0.08
        σ_b².
    factor_variance : float, default 0.000158
        σ_f².
    noise_variance : float, default 0.0045
        σ_e².

    References
    ----------
    .. [1] García-Medina, A. Iterative detection of global factors near the BBP phase transition. Sec. III.

    Examples
    --------
    >>> import igf
    >>> import numpy as np
    >>> model = igf.BrownHarding()
    >>> model.sample(800, 400, np.random.default_rng(0)).shape
    (800, 400)
    >>> round(model.critical_p_at_fixed_q(0.5))  # the weak factors show from this many assets
    252
    """

    n_factors: int = 4  # K
    loading_mean: float = 1.0  # b
    loading_variance: float = 0.08  # σ_b²
    factor_variance: float = 0.000158  # σ_f²
    noise_variance: float = 0.0045  # σ_e²

    def __post_init__(self) -> None:
        if self.n_factors < 1 or min(self.loading_variance, self.factor_variance, self.noise_variance) <= 0:
            raise OptionError(f"The model needs at least one factor and positive variances; got {self}.")

    def loadings(self, n_assets: int, rng: np.random.Generator) -> NDArray[np.float64]:
        """Draw L, of shape (n_assets, K)."""
        return rng.normal(self.loading_mean, math.sqrt(self.loading_variance), (n_assets, self.n_factors))

    def signal(self, n_observations: int, n_assets: int, rng: np.random.Generator) -> NDArray[np.float64]:
        """Draw the factors' part of the returns, with fresh loadings; shape (n_observations, n_assets)."""
        loadings = self.loadings(n_assets, rng)
        return rng.normal(0, math.sqrt(self.factor_variance), (n_observations, self.n_factors)) @ loadings.T

    def sample(self, n_observations: int, n_assets: int, rng: np.random.Generator) -> NDArray[np.float64]:
        """Draw returns of shape (n_observations, n_assets): fresh loadings, factors and noise."""
        returns = self.signal(n_observations, n_assets, rng)
        returns += rng.normal(0, math.sqrt(self.noise_variance), returns.shape)
        return returns

    def population_eigenvalues(self, n_assets: int) -> NDArray[np.float64]:
        """The K spikes of Σ, for large p."""
        strengths = np.full(self.n_factors, self.loading_variance)
        strengths[0] += self.n_factors * self.loading_mean**2
        return n_assets * self.factor_variance * strengths + self.noise_variance

    def bulk_edge(self, n_observations: int, n_assets: int) -> float:
        """λ₊ on the covariance scale."""
        return marchenko_pastur.edges(n_assets / n_observations, self.noise_variance)[1]

    def harding_limits(self, n_observations: int, n_assets: int) -> NDArray[np.float64]:
        """Where the K leading sample eigenvalues settle: above their spikes, or at λ₊ if too weak."""
        q = n_assets / n_observations
        spikes = self.population_eigenvalues(n_assets)
        signal_to_noise = spikes / self.noise_variance - 1
        separated = spikes * (1 + q / signal_to_noise)
        return np.where(signal_to_noise >= math.sqrt(q), separated, self.bulk_edge(n_observations, n_assets))

    def critical_p_at_fixed_n(self, n_observations: int) -> float:
        """p_c, where the weak factors leave the bulk as p grows and n stays."""
        return self._noise_to_weak_signal**2 / n_observations

    def critical_p_at_fixed_q(self, q: float) -> float:
        """p_c when n = p/q grows with p."""
        return self._noise_to_weak_signal * math.sqrt(q)

    @property
    def _noise_to_weak_signal(self) -> float:
        return self.noise_variance / (self.factor_variance * self.loading_variance)

    @property
    def mean_variance(self) -> float:
        """d₀, the variance of the average asset."""
        second_moment = self.loading_mean**2 + self.loading_variance
        return self.noise_variance + self.factor_variance * self.n_factors * second_moment

    @property
    def leading_participation_limit(self) -> float:
        """The limit of PR(u₁)/p for Σ, whose entries are N(b√K, σ_b²). It is 1 only as Kb²/σ_b² → ∞."""
        m2, s2 = self.n_factors * self.loading_mean**2, self.loading_variance
        return (m2 + s2) ** 2 / (m2**2 + 6 * m2 * s2 + 3 * s2**2)

    @property
    def cv_d(self) -> float:
        """CV_D, the coefficient of variation of the assets' variances (Appendix B)."""
        b2, s2 = self.loading_mean**2, self.loading_variance
        spread = self.factor_variance * math.sqrt(self.n_factors * (2 * s2**2 + 4 * b2 * s2))
        return spread / self.mean_variance


def as_visible_at(model: BrownHarding, n_observations: int, n_assets: int) -> BrownHarding:
    """The model with σ_f² scaled, so that its weak factors show at this size as well as they do at the paper's.

    A factor with r times the strength of the BBP threshold has its eigenvalue √q·(r − 1)²/r beyond the edge. It shows
    if that gap is large beside the scatter of the largest noise eigenvalue, which is wider in a small panel. So the gap
    is kept in units of that scatter, for the weakest of the paper's weak factors.
    """
    paper = BrownHarding()

    def weakest(n: int, p: int) -> float:
        """Its r. In a sample, m equal factors spread down to exp(−2√(m/n + m/p)): about a Marčenko-Pastur edge."""
        spread = math.sqrt((paper.n_factors - 1) * (1 / n + 1 / p))
        return p / paper.critical_p_at_fixed_q(p / n) * math.exp(-2 * spread)

    def scatter(n: int, p: int) -> float:
        """The Tracy-Widom scale (1 + √q)^(4/3)·q^(−1/6)·n^(−2/3), over √q."""
        return ((1 + math.sqrt(p / n)) ** 2 / p) ** (2 / 3)

    def shortfall(n: int, p: int) -> float:
        """The r that gives the paper's gap, over the r that the model has."""
        r = weakest(*PAPER_SHAPE)
        gap = (r - 1) ** 2 / r * scatter(n, p) / scatter(*PAPER_SHAPE)
        return (1 + gap / 2 + math.sqrt(gap + gap**2 / 4)) / weakest(n, p)

    scale = shortfall(n_observations, n_assets) / shortfall(*PAPER_SHAPE)  # exactly 1 at the paper's size
    return replace(model, factor_variance=model.factor_variance * scale)
