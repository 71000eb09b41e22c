"""What must hold on a market of any shape, with any gaps."""

import numpy as np
import pandas as pd
import pytest

import igf
from igf.studies.scenarios.random_markets import random_market

pytestmark = pytest.mark.filterwarnings("ignore::igf.IgfWarning")


def with_other_gaps(returns, rng):
    """Beyond those of the random markets: one long history, or a start and an end for every asset."""
    n_days, n_assets = returns.shape
    days, kind = np.arange(n_days)[:, None], rng.integers(3)
    if kind == 1 and n_days > 200:
        return np.where((days < 0.6 * n_days) & (np.arange(n_assets) > 0), np.nan, returns)
    if kind == 2 and n_days > 200:
        starts, ends = rng.uniform(-0.2, 0.3, n_assets) * n_days, rng.uniform(0.7, 1.2, n_assets) * n_days
        return np.where((days < starts) | (days > ends), np.nan, returns)
    return returns


@pytest.mark.sweep
@pytest.mark.parametrize("seed", range(40))
def test_shares_variances_and_correlations_are_sane(seed):
    rng = np.random.default_rng(seed)
    market = random_market(rng, most_cells=60_000)
    returns = pd.DataFrame(with_other_gaps(market.returns, rng))
    found = igf.explain(returns)
    returns = returns[found.covariance.index]

    shares = np.r_[found.factors["share"], found.variance_shares["noise"]]
    assert shares.min() >= 0 and shares.sum() == pytest.approx(1)
    assert np.square(found.loadings).sum(axis=1).max() <= 1 + 1e-9
    assert (np.diag(found.covariance) / returns.var()).between(0.4, 2.5).all()
    assert np.linalg.eigvalsh(found.correlation)[0] > 0
    truth = market.correlation[np.ix_(returns.columns, returns.columns)]
    ours, pairwise = (np.nanmean(np.square(matrix - truth)) ** 0.5 for matrix in (found.correlation, returns.corr()))
    assert ours <= 1.15 * pairwise
    assert "market" in found.factors["label"].tolist()


@pytest.mark.sweep
@pytest.mark.parametrize("seed", range(40))
def test_a_market_that_moves_nearly_every_asset_is_never_local(seed):
    """From a dozen rows and three assets on, from hardly any noise to much, and with strong groups."""
    rng = np.random.default_rng(seed)
    n_days, n_assets = (round(np.exp(rng.uniform(*np.log(ends)))) for ends in ((12, 600), (3, 400)))
    betas = rng.uniform(0.7, 1.3, n_assets) * (rng.random(n_assets) < 0.97)
    sectors = rng.standard_normal((n_days, 8))[:, rng.integers(rng.integers(1, 9), size=n_assets)] * rng.uniform(0, 1)
    noise = rng.standard_normal((n_days, n_assets)) * np.exp(rng.uniform(-4, 0))
    market = rng.standard_normal(n_days)
    returns = with_other_gaps(np.outer(market / market.std(), betas) + sectors + noise, rng)
    found = igf.explain(returns, tau=rng.uniform(0.1, 0.45))
    likeness = found.factor_returns.corrwith(pd.Series(market)).abs()
    assert likeness.empty or likeness.idxmax().startswith("G")
    assert found.n_global >= 1 or n_days * n_assets < 200


def test_one_long_history_does_not_make_the_others_its_copies(rng):
    returns = 1.2 * rng.standard_normal((1100, 1)) + rng.standard_normal((1100, 24))
    returns[:700, 0] *= 2
    returns[:700, 1:] = np.nan
    correlation = igf.explain(returns).correlation.to_numpy()
    assert correlation[np.triu_indices(24, 1)].mean() == pytest.approx(1.44 / 2.44, abs=0.06)


@pytest.mark.sweep
@pytest.mark.parametrize("noise", [1e-4, 1e-2, 0.05])
def test_a_smooth_curve_has_its_level_slope_and_curvature_and_no_local_factor(noise, rng):
    for n_points in rng.integers(20, 50, 4):
        places = np.linspace(0, 1, n_points)
        returns = rng.multivariate_normal(np.zeros(n_points), np.exp(-np.square(places[:, None] - places)), 600)
        found = igf.explain(returns + noise * rng.standard_normal(returns.shape))
        assert found.n_global in (3, 4) and found.n_local == 0 and found.variance_shares["global"] > 0.98


def test_a_curve_with_no_noise_and_staggered_starts_has_global_factors(rng):
    places = np.linspace(0, 1, 30)
    returns = rng.multivariate_normal(np.zeros(30), np.exp(-np.square(places[:, None] - places)), 600)
    returns += 1e-4 * rng.standard_normal(returns.shape)
    returns[np.arange(600)[:, None] < 90 * (np.arange(30) // 8)] = np.nan
    found = igf.explain(returns)
    assert found.variance_shares["global"] > 0.95 and found.n_global in (2, 3, 4)
    np.testing.assert_allclose(np.diag(found.covariance), np.nanvar(returns, axis=0), rtol=0.25)


def test_too_many_factors_for_the_panel_widen_the_range_and_say_why(rng):
    returns = rng.standard_normal((400, 12)) @ rng.standard_normal((12, 30)) + 0.5 * rng.standard_normal((400, 30))
    with pytest.warns(igf.FitWarning, match="little noise to measure"):
        least, most = igf.count_factors(returns, "robust-igf").n_factors_range
    assert least <= 1 and most >= 12
    n_doubted = sum(bool(igf.count_factors(returns[start:][:360]).factors.doubts) for start in (0, 20, 40))
    with pytest.warns(igf.FitWarning, match=f"{n_doubted} of 3 windows"):
        igf.rolling(returns, "robust-igf", window=360)


def test_an_index_may_be_older_than_its_members(rng):
    returns = pd.DataFrame(rng.standard_normal((300, 1)) + rng.standard_normal((300, 20))) / 100
    returns["index"] = returns.mean(axis=1)
    returns.iloc[:40, :20] = np.nan
    found = igf.explain(returns)
    assert (found.n_global, found.n_local) == (1, 0) and np.isfinite(found.factor_returns).all(axis=None)
    assert found.covariance.loc["index", "index"] == pytest.approx(returns["index"].var(), rel=0.15)


@pytest.mark.parametrize("seed", range(12))
def test_an_asset_and_its_inverse_have_a_positive_definite_covariance(seed):
    returns = np.random.default_rng(seed).standard_t(3, (50, 1)) * [0.01, -0.01]
    assert np.linalg.eigvalsh(igf.FactorCovariance().fit(returns).covariance_)[0] > 0


@pytest.mark.parametrize("share", [0.1, 0.3, 0.45])
def test_assets_that_are_priced_weekly_make_no_factor(share, rng):
    levels = (rng.standard_normal((600, 1)) + rng.standard_normal((600, 100))).cumsum(axis=0) / 100
    n_weekly = round(100 * share)
    levels[:, :n_weekly] = levels[np.arange(600) // 5 * 5, :n_weekly]
    levels[:, -1] = levels[:, -2]
    returns = igf.log_returns(pd.DataFrame(np.exp(levels), pd.bdate_range("2020", periods=600)))
    with pytest.warns(igf.CleaningWarning, match="keep their price on most dates"):
        found = igf.explain(returns)
    assert (found.n_global, found.n_local) == (1, 0)
    assert len(found.covariance) == 100 and np.isfinite(found.loadings).all(axis=None)
