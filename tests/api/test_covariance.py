import numpy as np
import pandas as pd
import pytest
from scipy.stats import multivariate_normal
from sklearn.base import clone
from sklearn.covariance import EmpiricalCovariance, ledoit_wolf
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV, TimeSeriesSplit
from sklearn.utils.estimator_checks import parametrize_with_checks

import igf
from igf.risk.memory import decaying_weights, likeliest_half_life
from igf.risk.shape import shape_of
from igf.studies.rivals import dcc_nl
from igf.studies.scenarios.random_markets import random_market
from two_factors import RETURNS, changed

pytestmark = pytest.mark.filterwarnings("ignore::igf.IgfWarning")


def market(n_days, rng):
    """Returns of 120 assets in 10 sectors and of unequal volatility, and their true covariance."""
    loadings = np.c_[rng.normal(0.8, 0.2, 120), 0.7 * np.eye(10).repeat(12, axis=0)]
    units = 0.01 * np.exp(rng.normal(0, 0.4, 120))
    truth = (loadings @ loadings.T + np.eye(120)) * np.outer(units, units)
    return rng.multivariate_normal(np.zeros(120), truth, n_days), truth


def true_risk(covariance, truth):
    weights = np.linalg.solve(covariance, np.ones(len(truth)))
    return weights @ truth @ weights / weights.sum() ** 2


@parametrize_with_checks([igf.FactorCovariance(), igf.FactorCovariance(half_life="auto")])
def test_it_is_a_scikit_learn_estimator(estimator, check):
    check(estimator)


@pytest.mark.parametrize("n_days", [80, 120, 121, 500])
def test_it_is_positive_definite_and_beats_ledoit_wolf_against_the_truth(n_days, rng):
    returns, truth = market(n_days, rng)
    fitted = igf.FactorCovariance().fit(returns)
    assert np.linalg.eigvalsh(fitted.covariance_)[0] > 0
    np.testing.assert_allclose(fitted.precision_ @ fitted.covariance_, np.eye(120), atol=1e-8)
    assert true_risk(fitted.covariance_, truth) < true_risk(ledoit_wolf(returns)[0], truth)
    np.testing.assert_allclose(igf.explain(returns).covariance, fitted.covariance_)


def test_it_has_the_units_of_each_column_and_the_sectors(rng):
    returns, truth = market(1000, rng)
    units = np.resize([1, 100], 120)
    covariance = igf.FactorCovariance().fit(returns * units).covariance_ / np.outer(units, units)
    errors = (covariance - truth) / np.sqrt(np.outer(np.diag(truth), np.diag(truth)))
    assert np.abs(errors).mean() < 0.03 and abs(errors[:12, :12].mean()) < 0.05


def test_a_late_listing_keeps_its_variance_and_its_beta(rng):
    returns, truth = market(1000, rng)
    returns[:600, ::3] = np.nan
    ratios = igf.FactorCovariance().fit(returns).covariance_ / truth
    assert np.diag(ratios)[::3].mean() == pytest.approx(1, abs=0.06)
    assert ratios[::3, 1::3].mean() == pytest.approx(1, abs=0.12)


def test_copies_leave_it_positive_definite():
    covariance = igf.FactorCovariance().fit(RETURNS.assign(copy=RETURNS["A00"])).covariance_
    assert np.linalg.eigvalsh(covariance)[0] > 0
    assert covariance[0, 60] / covariance[0, 0] > 0.99


@pytest.mark.parametrize("dead", [0.0, 0.001, np.nan, np.r_[0.01, -0.01, np.zeros(298)]])
def test_an_asset_that_does_not_move_is_refused_by_name(dead):
    model = igf.FactorCovariance().fit(RETURNS)
    with pytest.raises(igf.DataError, match="GONE never move"):
        model.fit(RETURNS.assign(GONE=dead))
    with pytest.raises(NotFittedError):
        model.score(RETURNS)


@pytest.mark.parametrize("half_life", [None, 5, "auto"])
def test_an_asset_that_has_stopped_moving_keeps_its_risk(half_life):
    stopped = changed(RETURNS, slice(100, None), 0, 0.0)
    with pytest.warns(igf.CleaningWarning, match="A00 do not move"):
        covariance = igf.explain(stopped, half_life=half_life).covariance_parts.matrix()
    assert covariance[0, 0] > 0.6 * RETURNS["A00"].var()
    assert np.linalg.solve(covariance, np.ones(60))[0] < 0.3 * np.linalg.solve(covariance, np.ones(60)).sum()


def test_with_gaps_a_row_is_scored_on_the_assets_that_it_has():
    model, rows = igf.FactorCovariance().fit(RETURNS), changed(RETURNS[:9], slice(4), slice(20), np.nan)
    expected = [
        multivariate_normal(model.location_[seen], model.covariance_[np.ix_(seen, seen)]).logpdf(row[seen])
        for row, seen in zip(rows.to_numpy(), rows.notna().to_numpy(), strict=True)
    ]
    assert model.score(rows) == pytest.approx(np.mean(expected))
    np.testing.assert_allclose(model.mahalanobis(rows)[4:], EmpiricalCovariance.mahalanobis(model, rows[4:]))


@pytest.mark.slow
def test_a_grid_search_works_with_gaps_and_prefers_the_forecast_where_risk_moves(rng):
    returns = market(700, rng)[0] * np.exp(np.linspace(0, 2, 700))[:, None]
    returns[rng.random(returns.shape) < 0.02] = np.nan
    search = GridSearchCV(igf.FactorCovariance(), {"half_life": [None, 20]}, cv=TimeSeriesSplit(2, test_size=20))
    assert search.fit(returns).best_params_ == {"half_life": 20}


def test_a_crash_counts_by_how_recent_it_is(rng):
    calm = market(500, rng)[0]
    recent, old = (calm * np.where(np.arange(500) // 20 == month, 3, 1)[:, None] for month in (24, 2))
    sizes = {
        half_life: [igf.FactorCovariance(half_life=half_life).fit(r).covariance_.mean() for r in (recent, old)]
        for half_life in (None, 10, "auto")
    }
    assert sizes[None][0] == pytest.approx(sizes[None][1], rel=0.4)
    assert sizes[10][0] > 2.5 * sizes[10][1] and sizes["auto"][0] > 2 * sizes["auto"][1]


def test_where_risk_is_steady_the_forecast_is_near_the_truth(rng):
    returns, truth = market(600, rng)
    model = igf.FactorCovariance(half_life="auto").fit(returns)
    assert model.half_life_ >= 42 and model.covariance_.mean() == pytest.approx(truth.mean(), rel=0.25)
    dated = pd.DataFrame(returns, pd.bdate_range("2020-01-01", periods=600))
    np.testing.assert_allclose(clone(model).fit(dated[::-1]).covariance_, model.covariance_)
    np.testing.assert_allclose(igf.explain(dated, half_life="auto").covariance, model.covariance_)


@pytest.mark.parametrize("half_life", [0, -3, "soon", True, np.nan])
def test_an_impossible_half_life_is_refused(half_life):
    with pytest.raises(igf.OptionError, match="half_life"):
        igf.FactorCovariance(half_life=half_life).fit(RETURNS)


def test_the_factor_form_has_the_names_the_diagonal_and_the_true_specific_risk(rng):
    returns, truth = market(1000, rng)
    model = igf.FactorCovariance().fit(pd.DataFrame(returns).add_prefix("S"))
    loadings, specific = model.loadings_, model.specific_variance_
    assert list(loadings) == ["G1", *(f"L{k}" for k in range(1, 11))] and specific.index[0] == "S0"
    rebuilt = (loadings @ loadings.T).to_numpy() + np.diag(specific)
    np.testing.assert_allclose(np.diag(rebuilt), np.diag(model.covariance_))
    assert np.mean(specific / np.diag(truth)) == pytest.approx(1 / (1 + 0.68 + 0.49), abs=0.02)
    assert true_risk(rebuilt, truth) < 1.03 * true_risk(model.covariance_, truth)


def test_the_transformer_takes_gaps_with_robust_igf():
    gappy = changed(RETURNS, slice(100), slice(25), np.nan).assign(empty=np.nan)
    ours, whole = (igf.FactorTransformer("robust-igf").fit_transform(panel) for panel in (gappy, RETURNS))
    assert abs(np.corrcoef(ours[:100, 0], whole[:100, 0])[0, 1]) > 0.95
    assert ours[:100, 0].std() == pytest.approx(whole[:100, 0].std(), rel=0.15)


def test_the_transformer_takes_what_pca_takes():
    values = RETURNS.assign(flat=1.0)
    fitted = igf.FactorTransformer("robust-igf").fit(values)
    assert fitted.n_components_ == 2 and not fitted.components_[:, -1].any()
    assert np.isfinite(fitted.transform(values.assign(flat=2.0))).all()
    failed = igf.FactorTransformer(options={"tau": 7})
    with pytest.raises(igf.OptionError):
        failed.fit(values)
    with pytest.raises(NotFittedError):
        failed.transform(values)


def curves(n_days, rng):
    """Two to four futures curves of random length and tightness, whose spreads jump on each curve's roll days."""
    blocks, common = [], rng.standard_normal((n_days, 1))
    for _ in range(rng.integers(2, 5)):
        places = np.linspace(0, 1, rng.integers(4, 25))
        level, slope, noise = (
            rng.standard_normal((n_days, 1)),
            rng.standard_normal((n_days, 1)),
            10 ** rng.uniform(-2.5, -1.2),
        )
        own = noise * rng.standard_normal((n_days, len(places)))
        own[rng.integers(21) :: 21] *= rng.uniform(1, 6)
        blocks.append((0.5 * common + level) * (1 - 0.3 * places) + 0.3 * slope * np.exp(-3 * places) + own)
    neighbours = np.flatnonzero(np.diff(np.repeat(range(len(blocks)), [block.shape[1] for block in blocks])) == 0)
    return 0.01 * np.hstack(blocks), np.diff(np.eye(sum(block.shape[1] for block in blocks)))[:, neighbours]


@pytest.mark.parametrize("half_life", [None, "auto"])
@pytest.mark.parametrize("gaps", [False, True])
def test_spreads_between_near_copies_have_their_own_volatility_on_held_out_days(half_life, gaps, rng):
    ratios = []
    for _ in range(4):
        returns, spreads = curves(1200, rng)
        past = returns[:700].copy()
        past[: 200 * gaps, ::3] = np.nan
        covariance = igf.FactorCovariance(half_life=half_life).fit(past).covariance_
        assert np.linalg.eigvalsh(covariance)[0] > 0
        ratios += list(np.sqrt(np.diag(spreads.T @ covariance @ spreads)) / (returns[700:] @ spreads).std(axis=0))
    assert np.mean(np.abs(np.log(ratios)) < np.log(1.25)) >= 0.9


def test_the_forecast_follows_one_factors_size_and_one_assets_volatility(rng):
    sectors, noise = rng.standard_normal((700, 6)), rng.standard_normal((700, 60))
    sectors[-120:, 0] *= 2.5
    noise[-120:, -1] *= 2.5
    returns = rng.standard_normal((700, 1)) + sectors.repeat(10, axis=1) + noise
    whole, ahead = (igf.FactorCovariance(half_life=h).fit(returns).covariance_ for h in (None, "auto"))
    hedged = np.r_[np.ones(10), -np.ones(50) / 5], np.r_[np.zeros(20), np.ones(10), -np.ones(10), np.zeros(20)]
    grown, steady = (weights @ ahead @ weights / (weights @ whole @ weights) for weights in hedged)
    assert grown > 1.5 * steady and ahead[-1, -1] / whole[-1, -1] > 1.2 * ahead[-2, -2] / whole[-2, -2]


def minimum_variance(returns, half_life="auto", **options):
    weights = igf.FactorCovariance(options, half_life=half_life).fit(returns).precision_.sum(axis=1)
    return weights / weights.sum()


@pytest.mark.slow
@pytest.mark.parametrize("half_life", [None, "auto"])
def test_no_seed_order_or_rounding_moves_the_portfolio(half_life, rng):
    for _ in range(6):
        returns = random_market(rng, most_cells=60_000).returns
        returns *= 0.02 / np.nanstd(returns, axis=0)
        weights, order = minimum_variance(returns, half_life), rng.permutation(returns.shape[1])
        assert (minimum_variance(returns, half_life) == weights).all()
        assert abs(minimum_variance(returns[:, order], half_life) - weights[order]).sum() < 0.005
        assert abs(minimum_variance(returns.round(6), half_life) - weights).sum() < 0.02


def test_the_covariance_pays_for_no_count(monkeypatch):
    monkeypatch.setattr("igf.api.covariance.count_as_is", None)
    model = igf.FactorCovariance(half_life="auto").fit(RETURNS)
    monkeypatch.undo()
    assert model.n_global_ == 2 and model.fit(RETURNS.iloc[:, :40]).loadings_.shape == (40, 2)


@pytest.mark.sweep
@pytest.mark.parametrize("n_assets", [5, 12, 60])
@pytest.mark.parametrize("half_life", [None, "auto"])
def test_a_split_belongs_to_its_asset(n_assets, half_life, rng):
    returns = 0.01 * (rng.standard_normal((500, 1)) + rng.standard_normal((500, n_assets)))
    split = returns.copy()
    split[rng.integers(500), 0] -= np.log(rng.choice([2, 4, 20]))
    before, after = (igf.explain(panel, half_life=half_life) for panel in (returns, split))
    np.testing.assert_allclose(after.covariance.iloc[1:, 1:], before.covariance.iloc[1:, 1:], rtol=0.1)
    assert after.variance_shares["global"] == pytest.approx(before.variance_shares["global"], abs=0.04)
    assert after.covariance.iloc[0, 0] > 2 * before.covariance.iloc[0, 0]


def test_a_long_history_does_not_make_the_forecast_stale(rng):
    factor = rng.standard_normal((4000, 1))
    signs = np.where((np.arange(4000)[:, None] < 3250) & (np.arange(20) < 10), -1, 1)
    returns = (signs * factor + rng.standard_normal((4000, 20))) * np.where(np.arange(4000) < 1500, 5, 1)[:, None]
    whole, last = (igf.FactorCovariance(half_life="auto").fit(one).covariance_ for one in (returns, returns[-750:]))
    assert whole[:10, 10:].mean() > 0.7 * last[:10, 10:].mean()
    assert np.trace(whole) == pytest.approx(np.trace(last), rel=0.3)


@pytest.mark.parametrize(("change", "n_days"), [(10, 60), (0.1, 500)])
def test_the_forecast_follows_a_tenfold_change(change, n_days, rng):
    returns = rng.standard_normal((1000, 20)) + rng.standard_normal((1000, 1)) * (np.arange(20) > 0)
    returns[-n_days:, 0] *= change
    forecasts = igf.FactorCovariance(half_life="auto").fit(returns).covariance_, dcc_nl(returns, 21, fitted=False)
    ours, theirs = (abs(np.log(covariance[0, 0] ** 0.5 / change)) for covariance in forecasts)
    assert ours < min(theirs, np.log(1.5))


def test_the_half_life_that_auto_takes_does_not_jump(rng):
    squares, wave = rng.chisquare(1, 750), np.sin(np.arange(750) / 25)
    path = np.log([likeliest_half_life(squares * np.exp(size * wave)) for size in np.linspace(0, 2, 400)])
    assert path[0] - path[-1] > 1.5 and abs(np.diff(path)).max() < 0.1


def test_the_forecasts_shape_is_the_manuals_formula(rng):
    panel, recent = market(300, rng)[0][:, :30] * 100, decaying_weights(300, 60)
    parts = (shape_of(panel, np.full(300, 1 / 300), weights) for weights in (None, recent))
    whole, ahead = (vectors @ inner @ vectors.T + rest * np.eye(30) for vectors, inner, rest in parts)
    vectors = np.linalg.eigh(panel.T @ panel)[1]
    variances = np.diag(vectors.T @ whole @ vectors)
    days = panel @ vectors / variances**0.5
    days /= np.sqrt(np.square(days).mean(axis=1, keepdims=True))
    signal, root = np.maximum(1 - np.median(variances) / variances, 0), vectors * variances**0.5
    change = (0.2 + 0.48 * np.outer(signal, signal)) * (days.T * recent @ days - np.eye(30))
    np.testing.assert_allclose(ahead, root @ (np.eye(30) + change) @ root.T, atol=1e-8)


def test_markets_that_close_at_different_hours_are_named(rng):
    factor = rng.standard_normal((501, 1))
    returns = np.c_[factor[1:].repeat(20, 1), (factor[1:] / 2 + factor[:-1]).repeat(20, 1)]
    returns = pd.DataFrame(returns + rng.standard_normal((500, 40)), pd.bdate_range("2020-01-01", periods=500))
    with pytest.warns(igf.FitWarning, match="close at different hours"):
        igf.FactorCovariance().fit(returns)


@pytest.mark.parametrize("half_life", [None, "auto"])
def test_its_loadings_are_those_of_explains_factors(half_life, real_data):
    returns = igf.log_returns(igf.read_prices(real_data / "other/ftse100_adjclose.csv.gz", start="2019-01-01"))
    found, model = igf.explain(returns), igf.FactorCovariance(half_life=half_life).fit(returns)
    ours, theirs = model.loadings_.div(np.diag(model.covariance_) ** 0.5, axis=0), found.loadings
    cosines = (ours * theirs).sum() / np.sqrt(np.square(ours).sum() * np.square(theirs).sum())
    assert list(ours) == list(theirs) and cosines[: found.n_global].min() > 0.85
