"""The skfolio adapter, in skfolio's own walk-forward."""

import numpy as np
import pandas as pd
import pytest
from sklearn import config_context
from sklearn.utils.estimator_checks import parametrize_with_checks

import igf
from project import synthetic_prices
from two_factors import RETURNS

pytest.importorskip("skfolio")
pytestmark = pytest.mark.filterwarnings("ignore::igf.IgfWarning")


@pytest.mark.parametrize("half_life", [None, "auto"])
@pytest.mark.parametrize("gaps", ["zeros", "missing"])
def test_it_survives_listings_and_delistings(gaps, half_life):
    from skfolio.model_selection import WalkForward, cross_val_predict
    from skfolio.moments import EWMu
    from skfolio.optimization import MeanRisk
    from skfolio.preprocessing import prices_to_returns
    from skfolio.prior import EmpiricalPrior

    prices = synthetic_prices(701, 30)
    prices.iloc[:400, 0] = prices.iloc[330:, 1] = np.nan
    returns = prices_to_returns(prices, drop_inceptions_nan=False) if gaps == "zeros" else prices.pct_change()[1:]
    prior = EmpiricalPrior(mu_estimator=EWMu(), covariance_estimator=igf.SkfolioCovariance(half_life=half_life))
    held = cross_val_predict(MeanRisk(prior_estimator=prior), returns, cv=WalkForward(train_size=200, test_size=100))
    weights = np.array([portfolio.weights for portfolio in held])
    assert weights.shape == (5, 30) and weights.max() < 0.5
    np.testing.assert_allclose(weights.sum(axis=1), 1)
    assert not weights[:3, 0].any() and weights[3:, 0].all()  # listed on day 400
    assert weights[:2, 1].all() and not weights[2:, 1].any()  # gone from day 330
    assert np.isfinite(held.returns).all()


def covered(returns, **arguments):
    return ~np.isnan(np.diag(igf.SkfolioCovariance().fit(returns, **arguments).covariance_))


@pytest.mark.parametrize("closed", [np.nan, 0.0])
def test_a_market_on_holiday_stays_and_a_delisted_stock_is_named(closed):
    returns = synthetic_prices(301, 30).pct_change()[1:]
    returns.iloc[-7:, :10] = returns.iloc[-15:, -1] = closed
    with pytest.warns(igf.CleaningWarning, match="Left out S29,"):
        assert covered(returns).tolist() == covered(returns[::-1]).tolist() == [True] * 29 + [False]


def test_the_active_mask_decides_and_reaches_it_through_a_prior():
    from skfolio.moments import EWMu
    from skfolio.optimization import MeanRisk
    from skfolio.prior import EmpiricalPrior

    returns, active = synthetic_prices(301, 30).pct_change()[1:], np.ones((300, 30), bool)
    returns.iloc[-8:, 0], active[-1, 1] = np.nan, False
    assert covered(returns, active_mask=active)[:3].tolist() == [True, False, True]
    prior = EmpiricalPrior(mu_estimator=EWMu(), covariance_estimator=igf.SkfolioCovariance())
    with config_context(enable_metadata_routing=True):
        weights = MeanRisk(prior_estimator=prior).fit(returns, active_mask=active).weights_
    assert weights[1] == 0 and weights.max() < 0.5
    with pytest.raises(igf.DataError, match="active_mask has the shape"):
        covered(returns, active_mask=active[1:])


def test_japan_stays_through_its_holiday_of_may_2019(real_data):
    returns = pd.read_csv(real_data / "markets/world3.csv.gz", index_col=0, parse_dates=True).iloc[:, ::5].pct_change()
    before, during = (covered(returns[:day][-300:]) for day in ("2019-04-26", "2019-05-07"))
    assert returns["2019-04-30":"2019-05-07"].isna().all().sum() >= 25 and (during == before).all()


@parametrize_with_checks([igf.SkfolioCovariance()])
def test_it_is_a_scikit_learn_estimator(estimator, check):
    check(estimator)


def test_a_very_quiet_asset_that_misses_its_last_rows_is_left_out():
    returns = RETURNS.assign(A00=RETURNS["A00"] / 200)
    assert np.isfinite(igf.SkfolioCovariance().fit(returns).covariance_).all()
    returns.iloc[-3:, :2] = np.nan
    with pytest.warns(igf.CleaningWarning, match="Left out A00, which"):
        assert np.isnan(np.diag(igf.SkfolioCovariance().fit(returns).covariance_)).sum() == 1
