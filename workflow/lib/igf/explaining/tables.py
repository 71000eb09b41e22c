"""What `explain` found, apart from how it is shown. The text, the plots and the page read this."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from igf.risk.covariance import Covariance
from igf.spectral.linalg import Array
from igf.spectral.spectrum import Spectrum


class _MadeWhenUsed:
    """A field that may be given a covariance's parts, and that makes the matrix when it is first read."""

    def __set__(self, found: "Tables", covariance: pd.DataFrame | Covariance) -> None:
        vars(found)["covariance"] = covariance

    def __get__(self, found: "Tables | None", _: type) -> pd.DataFrame:
        if found is None:
            return self
        if isinstance(held := vars(found)["covariance"], Covariance):
            self.__set__(found, pd.DataFrame(held.matrix(), found.loadings.index, found.loadings.index, copy=False))
        return vars(found)["covariance"]


def covariance_times(found: "Tables", books: Array) -> Array:
    """Σw for each column w, without making the matrix."""
    return np.asarray(vars(found)["covariance"] @ books)


@dataclass(frozen=True, eq=False, repr=False)
class Tables:
    """`Explanation` documents each field."""

    n_global_range: tuple[int, int]
    n_paper: int | None
    n_paper_assets: int
    factors: pd.DataFrame
    loadings: pd.DataFrame
    factor_returns: pd.DataFrame
    covariance: pd.DataFrame
    groups: pd.Series
    spectrum: Spectrum
    options: dict[str, Any]
    share_missing: float
    notes: list[str]
    n_global_by_tau: pd.Series | None = None
    known_spanned: pd.Series | None = None
    advice: tuple[str, ...] = ()
    beta_moves: pd.DataFrame | None = None
    beta_paths: pd.DataFrame | None = None
    converged: bool = True
    betas: pd.DataFrame | None = None
    residuals: pd.DataFrame | None = None
    factor_covariance: pd.DataFrame | None = None
    appeared: tuple[str, ...] | None = None
    went: tuple[str, ...] | None = None
    paper_filled: bool = False
    unmeasured: pd.Series | None = None
    half_life: float | None = math.nan
    dropped: Mapping[str, str] | None = None
    n_silent: pd.Series | None = None

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A result pickled by a release that did not measure a factor's standing confirms none, and gives no reason."""
        if "confirmed" not in state["factors"]:
            state["factors"] = state["factors"].assign(reach=np.nan, confirmed=False)
        if "reason" not in state["factors"]:
            state["factors"] = state["factors"].assign(reason="")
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
        kinds = self.factors["kind"]
        shares = {kind: float(self.factors["share"][kinds == kind].sum()) for kind in ("global", "local")}
        return shares | {"noise": max(0.0, 1 - sum(shares.values()))}

    @property
    def correlation(self) -> pd.DataFrame:
        """That of `covariance`."""
        deviations = np.sqrt(np.diag(self.covariance))
        return self.covariance / np.outer(deviations, deviations)


Tables.covariance = _MadeWhenUsed()  # set afterwards, or it would be the field's default
