"""The first stage: the low-rank part L of the correlations C, with their sparse part set aside.

    minimise over L ⪰ 0:   Σ_{i≠j} huber_t(Cᵢⱼ − Lᵢⱼ) + Σₖ P(ℓₖ), over the eigenvalues ℓ of L

    P′(ℓ) = μ up to ℓ = μ, and (√(ℓ² + 8μ²) − ℓ)/2 beyond

At the minimum, L has the eigenvalues of L + clip(C − L, ±t) that exceed μ. These are the robust eigenvalues: no pair of
assets adds more than t to one, however closely the two move together. A pattern therefore gets into L only by the
number of pairs that it spans (Chandrasekaran and others, 2011), and no group has to be found for that.
"""

import math
from dataclasses import dataclass

import numpy as np

from igf.core.linalg import Array, symmetric_spectrum
from igf.estimators.robust.evidence import GROUP_SHARE, Evidence
from igf.output.progress import step

#: The standard deviation of a normal variable that is clipped at ±1, and the chance that it is not clipped.
CLIPPED_SD, UNCLIPPED = 0.718, 0.683
#: μ stays this many times above the largest eigenvalue of clipped noise. With less, groups that correlate by chance in
#: a short sample get into L.
CLEARANCE = 1.65
#: The rule costs p², and hardly gains from more assets than this. A wider panel is thinned by its first loadings.
MAX_ASSETS = 600
#: The eigenvectors that are followed beyond those that may be L's.
N_SPARE = 8
#: The scales and μ depend on L, so L is first found roughly, this many times and to this tolerance.
N_ROUGH, ROUGH_TOL = 2, 0.03


@dataclass(frozen=True, eq=False)
class LowRank:
    #: The leading eigenvalues of L + clip(C − L, ±t), against μ. Those above it are L's.
    eigenvalues: list[Evidence]
    #: Their eigenvectors, as weights on the panel's columns.
    portfolios: Array
    n_iter: int
    converged: bool


def threshold(n_days: int, n_assets: int, block_size: float = 1) -> float:
    """μ: the largest robust eigenvalue of groups with a share s of the assets. Without noise it is θ = p·t·s/(1 − s).

    Noise whose edge is e moves that to θ + e²/4θ, and never under e. Where each asset's noise is shared by `block_size`
    assets, its errors come in blocks, and e is larger by the root of that.
    """
    clip = n_days**-0.5
    ratio = n_assets / n_days
    edge = 2 * CLIPPED_SD * math.sqrt(ratio * block_size) + UNCLIPPED**2 * ratio
    theta = max(n_assets * clip * GROUP_SHARE / (1 - GROUP_SHARE), edge / 2)
    return max(theta + edge**2 / (4 * theta), CLEARANCE * edge)


def low_rank(panel: Array, first: Array, left_out: Array, n_days: int, max_iter: int, tol: float) -> LowRank:
    """`first` are the loadings on the first component. L, the assets' scales and κ are fitted in turn."""
    order = np.argsort(first * np.copysign(1, first.sum()))
    order = order[~left_out[order]]
    kept = order[np.unique(np.linspace(0, len(order) - 1, MAX_ASSETS).round().astype(int))]
    mu = threshold(n_days, len(kept))
    descent = _Descent(panel[:, kept], n_days, mu)
    for _ in range(N_ROUGH):
        descent.run(mu, max_iter, ROUGH_TOL)
        descent.rescale()
        mu = threshold(n_days, len(kept), descent.block_size())
    converged = descent.run(mu, max_iter, tol)
    portfolios = np.zeros((len(first), descent.vectors.shape[1]), np.float32)
    portfolios[kept] = descent.vectors * descent.scales[:, None]
    reasons = "low-rank rule: robust eigenvalue above μ", "low-rank rule: robust eigenvalue not above μ"
    eigenvalues = [Evidence(value, mu, reasons) for value in descent.values.tolist()]
    return LowRank(eigenvalues, portfolios, descent.n_iter, converged)


class _Descent:
    """Proximal gradient steps with Nesterov's momentum, L ← shrunk(L + clip(C − L, ±t)), from L = 0."""

    def __init__(self, panel: Array, n_days: int, mu: float) -> None:
        self._target = panel.T @ panel / len(panel)
        self._n_days = n_days
        self._clip = n_days**-0.5
        self.fitted = np.zeros_like(self._target)
        self.scales = np.ones_like(panel[0])
        self.n_iter = 0
        self.rescale()

        def n_followed(eigenvalues: Array) -> int:
            return min(int((eigenvalues > mu).sum()) + N_SPARE, len(eigenvalues), len(panel) - 1)

        self.vectors = symmetric_spectrum(self._target.copy("F"), n_followed)[1].astype(np.float32)

    def rescale(self) -> None:
        """So that C − L has a unit diagonal, and every entry the error t = 1/√n. It holds at least the noise."""
        by = np.maximum(np.diag(self._target) - np.diag(self.fitted), np.square(self.scales)) ** -0.5
        self._target = self._target * np.outer(by, by)
        self.fitted = self.fitted * np.outer(by, by)
        self.scales = self.scales * by

    def block_size(self) -> float:
        """κ = Σⱼ ρᵢⱼ² for the average asset i, less what chance gives."""
        rest = self._target - self.fitted
        return max(float(np.square(rest).sum()) / len(rest) - len(rest) / self._n_days, 1)

    def run(self, mu: float, max_iter: int, tol: float) -> bool:
        """Until a step moves L by less than `tol` times μ. Returns whether that came."""
        ahead = self.fitted
        pace = 1.0
        for turn in range(max_iter):
            step("separating global factors")
            clipped = np.clip(self._target - ahead, -self._clip, self._clip)
            np.fill_diagonal(clipped, 0)
            self._follow_eigenvectors(ahead + clipped, shift=mu / 2)
            new = self.vectors * shrunk(self.values, mu) @ self.vectors.T
            change = new - self.fitted
            if np.vdot(ahead - new, change) > 0:  # the momentum has overshot
                pace = 1
            next_pace = (1 + math.sqrt(1 + 4 * pace**2)) / 2
            self.fitted = new
            ahead = new + (pace - 1) / next_pace * change
            pace = next_pace
            self.n_iter += 1
            if turn and np.linalg.norm(change) < tol * mu:
                return True
        return False

    def _follow_eigenvectors(self, matrix: Array, shift: float) -> None:
        """One step of subspace iteration. The shift favours positive eigenvalues."""
        basis = np.linalg.qr(matrix @ self.vectors + shift * self.vectors)[0]
        values, turn = np.linalg.eigh(basis.T @ matrix @ basis)
        self.values = values[::-1]
        self.vectors = basis @ turn[:, ::-1]


def shrunk(values: Array, mu: float) -> Array:
    """v − μ·min(1, 2μ/v), or 0. Taking all of μ from a strong factor would leave a residual in every pair."""
    return np.maximum(values - mu * 2 * mu / np.maximum(values, 2 * mu), 0)
