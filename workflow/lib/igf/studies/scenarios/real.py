"""Panels with a known number of global factors, made from a window of real returns by flipping signs."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from igf.core.linalg import Array
from igf.core.spectrum import principal_components, standardise
from igf.studies.scenarios.simulated import Rng, dense_factors
from igf.studies.study import dated_windows

#: The sum of a planted factor's squared loadings, on standardised returns.
PLANTED_STRENGTH = 4


@dataclass(frozen=True)
class Window:
    """Real returns, and each asset's sector as a number from 0, where sectors are known."""

    returns: Array
    sectors: Array | None = None

    def moving(self) -> "Window":
        moves = np.ptp(self.returns, axis=0) > 0
        return Window(self.returns[:, moves], None if self.sectors is None else self.sectors[moves])


def windows_of(returns: pd.DataFrame, sectors: pd.Series, length: int, step: int) -> list[Window]:
    """Sectors count as known if most assets have one; each of the rest is then a sector of its own."""
    codes = pd.factorize(sectors)[0]
    unknown = codes < 0
    codes[unknown] = codes.max(initial=0) + 1 + np.arange(unknown.sum())
    known = codes if unknown.sum() < len(codes) / 2 else None
    return [Window(window.to_numpy(), known) for _, window in dated_windows(returns, length, step)]


def flipped(window: Window, rng: Rng, n_kept: int) -> Array:
    """The window's leading components, plus the rest with each entry's sign flipped at random."""
    kept, rest = _split(window.returns, n_kept)
    return kept + rest * rng.choice([-1, 1], rest.shape)


def sectors_only(window: Window, rng: Rng, n_planted: int) -> Array:
    """The first component, plus the rest with one random sign for each day and sector, plus planted factors."""
    assert window.sectors is not None
    kept, rest = _split(window.returns, 1)
    signs = rng.choice([-1, 1], (len(rest), window.sectors.max() + 1))
    return planted(kept + rest * signs[:, window.sectors], n_planted, rng)


def planted(scores: Array, n_factors: int, rng: Rng) -> Array:
    return scores + dense_factors(len(scores), scores.shape[1], (PLANTED_STRENGTH,) * n_factors, rng)


def _split(returns: Array, n_kept: int) -> tuple[Array, Array]:
    scores = standardise(returns)
    vectors = principal_components(scores, n_kept)[1]
    kept = scores @ vectors @ vectors.T
    return kept, scores - kept
