"""Minimum-variance portfolios, each formed from one window and held over the days after it."""

from contextlib import suppress

import numpy as np
import pandas as pd
from sklearn.covariance import ledoit_wolf

from igf.errors import DataError
from igf.estimators.decomposition import Decomposition
from igf.estimators.registry import METHODS
from igf.laws import marchenko_pastur
from igf.replication.experiments.streams import stream
from igf.risk.factor_form import FactorForm
from igf.risk.model import RiskModel
from igf.spectral.linalg import Array
from igf.studies.risk.holding import walk_forward
from igf.studies.risk.shrinkage import preconditioned, quadratic_inverse, unit_diagonal

#: The row at which the first window starts, and the days for which a portfolio is held.
FIRST_ROW, HELD = 300, 120
OURS, OUR_FORM, YARDSTICK = "igf.FactorCovariance", "igf's factor form", "Ledoit-Wolf"


def backtest(log_returns: pd.DataFrame, length: int, seed: int) -> pd.DataFrame:
    ends = range(FIRST_ROW + length, len(log_returns) - HELD + 1, HELD)
    return walk_forward(
        log_returns, lambda past, end: covariances(past, stream(seed, "risk", length, end)), ends, length, HELD
    )


def covariances(past: Array, rng: np.random.Generator) -> dict[str, Array]:
    n_days, n_assets = past.shape
    sample, decomposition, counts = np.cov(past.T), Decomposition(past), {}
    for name, method in METHODS.items():
        with suppress(DataError):  # a user's panel may be too small for it
            counts[name] = decomposition.count(name, {"rng": rng} if "rng" in method.defaults else {})
    ours = counts["robust-igf"]
    assert ours.factors
    whole = RiskModel(past).covariance()
    form = FactorForm(whole, ours.factors.portfolios / past.std(axis=0)[:, None])
    found = {
        OURS: whole.matrix(),
        OUR_FORM: form.loadings @ form.loadings.T + np.diag(form.specific(whole.diagonal())),
        YARDSTICK: ledoit_wolf(past)[0],
        "nonlinear shrinkage": quadratic_inverse(sample, n_days - 1),
        "nonlinear shrinkage after one factor": preconditioned(sample, n_days - 1),
    }
    if n_days > n_assets:  # the ridge is for share classes that had one price, which leave no inverse
        found["sample"] = sample + 1e-9 * np.diag(np.diag(sample))

    units = np.sqrt(np.outer(np.diag(sample), np.diag(sample)))
    eigenvalues, vectors = (part[..., ::-1] for part in np.linalg.eigh(sample / units))
    is_noise = eigenvalues <= marchenko_pastur.edges(n_assets / n_days, 1)[1]
    found["eigenvalue clipping"] = (
        unit_diagonal((vectors * np.where(is_noise, eigenvalues[is_noise].mean(), eigenvalues)) @ vectors.T) * units
    )
    sizes = {f"factors: {name}": count.n_factors for name, count in counts.items()}
    sizes["factors: robust-igf, with local"] = ours.n_factors + len(ours.factors.members)
    for name, size in sizes.items():
        common = (vectors[:, :size] * eigenvalues[:size]) @ vectors[:, :size].T
        found[name] = (common + np.diag(np.maximum(1 - np.diag(common), 1e-6))) * units
    return found
