"""One asset's hedge. For its returns y, the other assets X and the components U, the lasso first solves

    minimise   Σₜ ωₜ(yₜ − Xₜb − Uₜc)² + Σₖ ρₖcₖ² + 2σ·√(2n·log(p/(1 + d)))·Σⱼ|bⱼ|

Since σ is the residual's own standard deviation, a tight relation has next to no penalty (Sun and Zhang, 2012). d are
the hedge's degrees of freedom, so a basket's large holdings open the way for its small ones. The weights ω are 1 but
for gaps. The lasso shrinks every position, so b is then fitted again, under the prior bⱼ ~ N(0, b̂ⱼ² + gⱼ²). Here b̂ is
the lasso's, and g a guess from the correlations alone, which lets a hedge spread over near copies of its assets.
"""

import math
import warnings
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from sklearn import config_context
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import lasso_path

from igf.core.linalg import Array
from igf.risk.hedging.panel import LEAST_VARIANCE, CalmPanel

#: A search ends when σ² changes by less than this share, or after so many rounds. ω has the same accuracy.
TOLERANCE, MOST_ROUNDS = 0.01, 30
#: The guess makes a second book where it leaves this many times the fitted hedge's variance: by degrees, between these.
LOOSER = 2, 4
#: A hedge fades out as the chance in its choice, 2d·log(p/(1 + d))/n, goes between these shares of what it gains.
BY_CHANCE = 0.2, 0.35


@dataclass(frozen=True, eq=False)
class Book:
    """An asset against a hedge. Its `weights` on the assets have the length 1."""

    weights: Array
    #: From 0 to 1, so that a book comes in by degrees.
    trust: float
    #: Without the factors. A book of unrelated assets would have 1.
    variance: float
    returns: Array
    #: √ω: the share of its variance on each day that is its own, and not the doubt about a gap or an outlier.
    known: Array
    #: (1 − d/n)⁻²: its variance on new days over that on these, by generalised cross-validation.
    optimism: float


def searched(panel: CalmPanel, assets: Array) -> list["Search"]:
    """One product a round tells every search which assets its residual still leans on."""
    searches = unsettled = [Search(panel, asset) for asset in assets]
    with config_context(skip_parameter_validation=True), warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # it is slow to choose among near copies, but any will do
        for _ in range(MOST_ROUNDS):
            leanings = np.array([one.weighted_residuals for one in unsettled]) @ panel.returns.T
            unsettled = [one for one, row in zip(unsettled, leanings, strict=True) if one.improve(row)]
            if not unsettled:
                break
    return searches


class Search:
    """The lasso is solved on a growing set of assets, of which the first is the hedged one. σ, d and ω follow it."""

    def __init__(self, panel: CalmPanel, asset: int) -> None:
        self._panel = panel
        self._assets = np.array([asset])
        self._book = np.ones(1)  # 1 and −b
        self._known = 1.0 - panel.missing[asset]  # √ω
        # The average comes after the assets. Scaling it down raises its penalty.
        self._scales = np.append(np.ones(len(panel.units)), panel.takes_average[asset])
        self._freedom = 0.0  # d
        self._variance = 1.0  # σ²
        self._optimism = 1.0
        self._lasso = np.zeros(0)
        self._guess = np.zeros(0)
        self._is_settled = True
        self._weigh_days()
        self._measure()

    def books(self, trust: float) -> Iterator[Book]:
        """The asset against its hedge, and perhaps against the guess.

        A hedge on a curve leaves only noise, so the slope lies in none of them. It does lie in a point's spread against
        the average of the others.
        """
        gain = math.log1p(max(float(self._book @ self._book) / self._variance - 1, 1e-9))
        trust *= float(np.interp(self._freedom * self._chance() / self._n_days / gain, BY_CHANCE, (1, 0)))
        if not trust:
            return
        yield self._as_book(self._book, trust, self._variance, self._optimism)
        guessed = self._guess @ self._rows[1:]
        size = self._rows[0] @ guessed / (guessed @ guessed + 1e-30)
        variance = np.square(self._rows[0] - size * guessed).sum() / self._n_days
        if share := float(np.interp(variance / self._variance, LOOSER, (0, 1))):
            yield self._as_book(np.append(1, -size * self._guess), trust * share, variance, 1)

    def improve(self, leanings: Array) -> bool:
        """One round, given Xᵀωe for the lasso's residuals e. Returns whether it was needed."""
        penalty = math.sqrt(self._n_days * self._variance * self._chance())
        excess = np.maximum(np.abs(leanings) * self._scales - penalty, 0) / self._n_days
        excess[self._assets] = 0
        joining = np.flatnonzero(excess)
        if self._is_settled and not len(joining):
            return False
        if np.abs(self._known - self._roots).max() > TOLERANCE:
            self._weigh_days()
        if len(joining):
            self._join(joining, np.copysign(excess, leanings)[joining])
        self._fit(penalty)
        before = self._variance
        self._measure()
        self._is_settled = abs(self._variance / before - 1) < TOLERANCE
        return True

    def _as_book(self, weights: Array, trust: float, variance: float, optimism: float) -> Book:
        """Where positions are missing, the residual is scaled back to its variance on other days."""
        panel = self._panel
        weights = weights * self._scales[self._assets]
        whole = weights @ panel.returns[self._assets]
        common = self._betas(whole * self._roots) @ panel.controls
        hidden = np.square(weights) @ panel.missing[self._assets]
        unexplained = np.clip(hidden @ (np.square(whole - common) - variance) / (hidden @ hidden + 1e-30), 0, 1)
        returns = (common + (whole - common) / np.sqrt(1 + unexplained * hidden / variance)) * panel.day_sizes
        on_all = np.bincount(self._assets, weights, len(self._scales))
        on_assets = on_all[:-1] + on_all[-1] * panel.average
        length = np.linalg.norm(on_assets)
        return Book(on_assets / length, trust, variance / length**2, returns / length, self._known, optimism)

    def _chance(self) -> float:
        """2·log(p/(1 + d)): the squared standard errors that the weakest of d assets picked from p has by chance."""
        return 2 * math.log(max(len(self._panel.units) / (1 + self._freedom), 1))

    def _weigh_days(self) -> None:
        self._roots = self._known
        self._n_days = float(self._known @ self._known)
        controls = self._panel.controls * self._known
        self._inverse = np.linalg.inv(controls @ controls.T + np.diag(self._panel.ridges))
        self._rows = self._without_components(self._assets)

    def _betas(self, weighted: Array) -> Array:
        """c, for returns that were multiplied by √ω."""
        return weighted * self._roots @ self._panel.controls.T @ self._inverse

    def _without_components(self, assets: Array) -> Array:
        """A row for each: √ω(x − Uc), and then √ρ·c, which bears the ridge."""
        panel = self._panel
        weighted = panel.returns[assets] * np.outer(self._scales[assets], self._roots)
        betas = self._betas(weighted)
        return np.hstack([weighted - betas @ panel.controls * self._roots, betas * np.sqrt(panel.ridges)])

    def _join(self, assets: Array, excess: Array) -> None:
        """Among k assets that all correlate by e, least squares gives each the weight e/(1 + ke)."""
        guess = excess / (1 + np.abs(excess).sum()) if len(self._assets) == 1 else np.zeros(len(assets))
        self._guess = np.append(self._guess, guess)
        self._lasso = np.append(self._lasso, np.zeros(len(assets)))
        self._rows = np.vstack([self._rows, self._without_components(assets)])
        self._assets = np.append(self._assets, assets)

    def _fit(self, penalty: float) -> None:
        own = self._rows[0]
        others = self._rows[1:].T
        among = others.T @ others
        with_own = own @ others
        settings = {"tol": 1e-5 * self._variance, "max_iter": 200, "coef_init": self._lasso, "check_input": False}
        found = lasso_path(others, own, alphas=[penalty / len(own)], precompute=among, Xy=with_own, **settings)
        self._lasso = found[1][:, 0]
        prior = np.hypot(self._lasso, self._guess) / math.sqrt(self._variance)
        inverse = np.linalg.inv(among * np.outer(prior, prior) + np.eye(len(prior)))
        self._book = np.append(1, -prior * (inverse @ (prior * with_own)))
        self._freedom = len(prior) - inverse.trace()
        self._optimism = (1 - self._freedom / max(self._n_days, 2 * self._freedom)) ** -2

    def _measure(self) -> None:
        n_rows = len(self._roots)
        self.weighted_residuals = np.append(1, -self._lasso) @ self._rows[:, :n_rows] * self._roots
        residuals = self._book @ self._rows
        self._variance = max(float(residuals @ residuals) / self._n_days * self._optimism, LEAST_VARIANCE)
        doubt = np.square(self._book) @ self._panel.doubts[self._assets]
        self._known = ~self._panel.missing[self._assets[0]] / (1 + doubt / self._variance)
