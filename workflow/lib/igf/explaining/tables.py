"""What `explain` found, apart from how it is shown. The text, the plots and the page read this."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from igf.core.linalg import Array
from igf.core.spectrum import Spectrum
from igf.returns.units import Unit
from igf.risk.covariance import Covariance
from igf.risk.memory import HalfLife
from igf.risk.model import RiskModel


@dataclass(frozen=True, eq=False)
class RiskFit:
    """What a book's risk needs of the fit."""

    model: RiskModel
    #: Those whose returns are the factors'.
    portfolios: Array
    #: The returns that were fitted, and the same assets' as they were given, with the moves across gaps.
    panel: pd.DataFrame
    returns: pd.DataFrame
    unit: Unit | None
    is_adjusted: bool
    #: The one that `explain` was given.
    half_life: HalfLife


@dataclass(frozen=True, eq=False, repr=False)
class Tables:
    """`Explanation` documents each field."""

    n_global_range: tuple[int, int]
    n_paper: int | None
    n_paper_assets: int
    factors: pd.DataFrame
    loadings: pd.DataFrame
    factor_returns: pd.DataFrame
    fit: RiskFit
    groups: pd.Series
    spectrum: Spectrum
    options: dict[str, Any]
    share_missing: float
    notes: list[str]
    n_global_by_tau: pd.Series
    known_spanned: pd.Series | None
    advice: tuple[str, ...]
    beta_moves: pd.DataFrame
    beta_paths: pd.DataFrame
    converged: bool
    betas: pd.DataFrame
    residuals: pd.DataFrame
    factor_covariance: pd.DataFrame
    appeared: tuple[str, ...] | None
    went: tuple[str, ...] | None
    unmeasured: pd.Series
    half_life: float | None
    dropped: Mapping[str, str]
    n_silent: pd.Series
    ended: pd.Index

    @property
    def covariance_parts(self) -> Covariance:
        """They give Σw without the matrix, which may not fit in memory."""
        return self.fit.model.covariance(self.fit.half_life)

    @cached_property
    def covariance(self) -> pd.DataFrame:
        """Made when it is first used. A forecast has no asset whose returns have ended."""
        assets = self.loadings.index
        matrix = pd.DataFrame(self.covariance_parts.matrix(), assets, assets, copy=False)
        if self.half_life is None or self.ended.empty:
            return matrix
        return matrix.drop(index=self.ended, columns=self.ended)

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
        kinds = self.factors["kind"]
        shares = {kind: float(self.factors["share"][kinds == kind].sum()) for kind in ("global", "local")}
        return shares | {"noise": max(0.0, 1 - sum(shares.values()))}

    @property
    def correlation(self) -> pd.DataFrame:
        """That of `covariance`."""
        deviations = np.sqrt(np.diag(self.covariance))
        return self.covariance / np.outer(deviations, deviations)
