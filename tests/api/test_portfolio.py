"""The skfolio adapter, in skfolio's own walk-forward."""

import numpy as np
import pytest

import igf
from project import synthetic_prices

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
