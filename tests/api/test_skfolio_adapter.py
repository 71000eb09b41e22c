"""The skfolio adapter, in skfolio's own walk-forward."""

import tarfile
from pathlib import Path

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


@pytest.mark.parametrize("n_rows", [1, 3])
@pytest.mark.parametrize("filling", [0.0, np.nan])
def test_a_firm_that_went_quiet_after_a_bid_is_left_out_once_its_prices_end(n_rows, filling):
    returns = RETURNS.copy()
    returns.iloc[-60:, 0] /= 8
    assert covered(returns).all()
    returns.iloc[-n_rows:, :4] = filling  # by chance, or for a holiday, three others stand still too
    with pytest.warns(igf.CleaningWarning, match="Left out A00, which"):
        assert covered(returns).tolist() == [False] + [True] * 59


@pytest.mark.parametrize("estimator", [igf.FactorCovariance, igf.SkfolioCovariance])
def test_an_asset_that_stands_still_with_a_large_weight_is_named(estimator, recwarn):
    returns = RETURNS.assign(A00=RETURNS["A00"] / 4)
    returns.iloc[-2:, 1] = 0
    estimator().fit(returns)
    assert not [one for one in recwarn if "did not move" in str(one.message)]
    returns.iloc[-2:, 0] = 0
    with pytest.warns(igf.CleaningWarning, match=r"^A00 \(\d+%\) did not move in the last row"):
        estimator().fit(returns)


def test_three_real_takeovers_get_no_weight_after_their_last_price(real_data):
    with tarfile.open(real_data / "snapshot/members.tar.xz") as packed:
        files = {Path(one.name).stem: one for one in packed if "/data/" in one.name and one.isfile()}
        names = ["PCP", "TE", "GAS", *"AAPL XOM JNJ PG KO WMT PEP MRK PFE HD MCD IBM T VZ SO DUK".split()]
        closes = {name: pd.read_csv(packed.extractfile(files[name]), index_col=0, parse_dates=True) for name in names}
    prices = pd.DataFrame({name: bars["close"] for name, bars in closes.items()})
    for name in names[:3]:
        end = prices.index.get_loc(prices[name].last_valid_index()) + 3
        returns = prices[[name, *names[3:]]].iloc[end - 500 : end + 1].ffill().pct_change()[1:]
        with pytest.warns(igf.CleaningWarning, match=f"Left out {name}, which"):
            assert covered(returns).tolist() == [False] + [True] * 16
