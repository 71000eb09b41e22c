"""`explain`: how many factors there are, what they are, and the covariance that they give."""

import os
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from igf.api.cautions import warn_if_small, warn_of_doubts, warn_of_left_out
from igf.api.panel import checked
from igf.api.rules import as_in_the_paper, panel_for
from igf.errors import CleaningWarning, DataError, some, warn
from igf.estimators.decomposition import Decomposition, count_as_is
from igf.estimators.registry import check_options
from igf.explaining import known as known_series
from igf.explaining.explanation import Explanation
from igf.explaining.factors import Described, describe, factor_names
from igf.explaining.labels import best_label, groups_of, told_apart
from igf.explaining.lags import lag_advice
from igf.explaining.matching import earlier_loadings, named_like
from igf.explaining.moves import beta_moves
from igf.explaining.standing import confirmed, count_by_tau
from igf.explaining.tables import RiskFit
from igf.output.progress import steps
from igf.reading.labels import read_loadings
from igf.returns.units import unit_of
from igf.risk.factor_form import FactorForm
from igf.risk.memory import HalfLife, check_half_life
from igf.risk.model import RiskModel
from igf.risk.silence import have_ended, n_silent

_N_LEADING = 8


def explain(
    returns: Any,
    *,
    groups: Any = None,
    known: Any = None,
    half_life: HalfLife = None,
    like: Any = None,
    progress: bool = False,
    **options: Any,
) -> Explanation:
    """Find the global and local factors in a panel of returns, name them, and give their covariance.

    A local factor moves up to a share `tau` of the assets, as an industry does. A global one moves more. The estimator
    is robust-igf, whose model is in docs/robust-igf.md.

    Parameters
    ----------
    returns : array or DataFrame of shape (n_observations, n_assets)
        It may have gaps (NaN).
    groups : dict, Series, DataFrame or path, optional
        Labels by asset, such as sectors, to name the factors after. A DataFrame has a column for each kind of label.
    known : DataFrame, Series, path, or a list of those, optional
        Dated series, such as French's factors, to name the factors after.
    half_life : float or "auto", optional
        Makes the covariance a forecast, in which a row's weight halves every `half_life` rows. "auto" weighs
        half-lives by how well they forecast within the sample. By default the covariance is that of the whole sample.
    like : Explanation, DataFrame or path, optional
        An earlier result, or its loadings. A factor that matches one of its factors keeps that one's name and sign.
    progress : bool, default False
        Show the steps of a slow fit.
    **options
        For robust-igf:

        - `tau` (0.2), the largest share of the assets that a local factor moves;
        - `alpha` (0.05), the level of the edge test, which decides on the weakest global factors;
        - `max_iter` (500), the most sweeps in each stage of the fit;
        - `tol` (1e-3), the relative size of a step at which the fit stops.

    Returns
    -------
    Explanation

    Examples
    --------
    >>> import igf
    >>> prices, sectors = igf.example_market()  # synthetic: 3 global factors and 8 sectors
    >>> found = igf.explain(igf.log_returns(prices), groups=sectors)
    >>> found.n_global, found.n_local
    (3, 8)
    >>> found.factors.loc["G1", "label"]
    'market'
    >>> sorted(found.factors.query("kind == 'local'")["label"])[:3]
    ['Banks', 'Energy', 'Health']
    """
    check_options(["robust-igf"], options)
    check_half_life(half_life)
    attrs = getattr(returns, "attrs", {})
    given = checked(returns)
    panel = panel_for("robust-igf", given)
    values = panel.values
    assets = panel.assets
    labels = groups_of(assets, groups)
    series = [] if known is None else known_series.covering(panel.dates, known)
    like = read_loadings(Path(like), assets) if isinstance(like, str | os.PathLike) else like
    earlier = None if like is None else earlier_loadings(like, assets)
    with steps("Fitting", progress):
        count, scores = count_as_is(values, "robust-igf", options)
        model = RiskModel(values)
        found = describe(values, scores, count, model.covariance())
        is_confirmed = confirmed(values, count)[found.places]
        covariance = model.covariance(half_life)
    warn_of_doubts(count)
    warn_if_small(*values.shape)
    warn_of_left_out(assets, count)
    assert count.factors
    ended = assets[have_ended(values, panel.dates)]
    if half_life is not None and len(ended):
        warn(CleaningWarning, f"The forecast covariance leaves out {some(ended, 30)}, whose returns have ended.")

    names = factor_names(count.n_factors, len(found.members))
    matched = None
    if earlier is not None:
        matched = named_like(pd.DataFrame(found.loadings, assets, names), earlier)
        names = matched.names
        found = found.turned(matched.signs)
    factors = _table(found, names, count.n_factors, labels)
    reasons = {place: verdict.reason for place, verdict in zip(count.fit.counted, count.verdicts, strict=False)}
    factors = factors.assign(
        reach=count.fit.reaches.reach[found.places],
        confirmed=is_confirmed,
        reason=pd.Series([reasons[k] for k in found.places], factors.index, str),
    )
    factor_returns = pd.DataFrame(found.returns, panel.dates, factors.index)
    spanned = None
    if series:
        pairs = [known_series.aligned(one, factor_returns) for one in series]
        factors = _named(factors, [known_series.name_by(pairs, name) for name in factors.index])
        spanned = known_series.spanned(pairs, factors.index[: count.n_factors])
    factors["label"] = told_apart(factors["label"], factors["leading"])
    form = FactorForm(covariance, found.portfolios)
    filled = pd.DataFrame(scores * np.nanstd(values, axis=0), panel.dates, assets)
    moves = beta_moves(count.fit, filled, factor_returns.iloc[:, : count.n_factors])
    loadings = pd.DataFrame(found.loadings, assets, factors.index)
    loadings.attrs = {"retired": list(matched.retired)} if matched and matched.retired else {}
    dropped = dict.fromkeys(
        map(str, given.columns[~given.columns.isin(assets)]), "they have too few returns, or never move"
    )
    return Explanation(
        n_global_range=count.factors.count_range,
        **_paper_count(given),
        factors=factors,
        loadings=loadings,
        factor_returns=factor_returns,
        fit=RiskFit(
            model=model,
            portfolios=found.portfolios,
            panel=pd.DataFrame(values, panel.dates, assets, copy=False),
            returns=given.loc[:, given.columns.isin(assets)],
            unit=unit_of(given, attrs),
            is_adjusted=attrs.get("adjusted", False),
            half_life=half_life,
        ),
        groups=labels.iloc[:, 0].rename(None),
        spectrum=count.spectrum,
        options=dict(count.options),
        share_missing=float(np.isnan(values).mean()),
        notes=list(attrs.get("notes", ())),
        n_global_by_tau=count_by_tau(count),
        known_spanned=spanned,
        advice=tuple(lag_advice(scores, panel.dates, labels)),
        beta_moves=moves.table,
        beta_paths=moves.paths,
        converged=count.factors.converged,
        betas=pd.DataFrame(form.betas, assets, factors.index),
        residuals=pd.DataFrame(values - np.nanmean(values, axis=0) - found.returns @ form.betas.T, panel.dates, assets),
        factor_covariance=pd.DataFrame(form.factor_covariance, factors.index, factors.index),
        unmeasured=pd.Series(found.unmeasured, factors.index, name="unmeasured"),
        half_life=covariance.half_life,
        dropped=attrs.get("dropped", {}) | dropped,
        n_silent=pd.Series(n_silent(values), assets),
        ended=ended,
        appeared=matched.appeared if matched else None,
        went=matched.went if matched else None,
    )


def _table(found: Described, names: list[str], n_global: int, labels: pd.DataFrame) -> pd.DataFrame:
    rows = []
    assets = labels.index
    for k, members in enumerate(found.members):
        loadings = found.loadings[members, k]
        is_global = k < n_global
        # The other end is shown only if it is a good part of the factor.
        against = members[(loadings < 0) & (np.abs(loadings) > np.abs(loadings[0]) / 3)]
        row = (
            "global" if is_global else "local",
            best_label(found.loadings[:, k], members, labels, is_global=is_global),
            found.shares[k],
            assets[members[loadings > 0][:_N_LEADING]].tolist(),
            assets[against[:_N_LEADING]].tolist(),
            assets[members].tolist(),
        )
        rows.append(row)
    columns = ["kind", "label", "share", "leading", "opposite", "members"]
    return pd.DataFrame(rows, pd.Index(names, dtype=str, name="factor"), columns).astype({"share": float})


def _named(factors: pd.DataFrame, names: list[tuple[str, float]]) -> pd.DataFrame:
    labels = []
    for (name, explained), label in zip(names, factors["label"], strict=True):
        known = f"{name} (R² {explained:.2f})" if name else ""
        labels.append(", ".join(filter(None, [known, label])))
    return factors.assign(label=labels, known=[name for name, _ in names], known_r2=[r2 for _, r2 in names])


def _paper_count(returns: pd.DataFrame) -> dict[str, Any]:
    """As `count_factors` gives it, without its warnings. There is none if its rule leaves too little, or no noise."""
    n_factors = None
    n_assets = 0
    with suppress(DataError):
        values = as_in_the_paper(returns).values
        n_assets = values.shape[1]
        n_factors = Decomposition(values).count("igf", {}).n_factors
    return {"n_paper": n_factors, "n_paper_assets": n_assets}
