"""The headline, the table of factors, a book's risk and FactorCovariance are views of one model."""

import pickle
import tracemalloc

import numpy as np
import pytest

import igf
from igf.studies.scenarios.random_markets import random_market
from two_factors import RETURNS

pytestmark = pytest.mark.filterwarnings("ignore::igf.IgfWarning")


def assert_shares_agree(found):
    risks = [found.risk({asset: 1}, half_life=None, jumps="keep") for asset in found.betas.index]
    assert np.mean([risk.specific_share for risk in risks]) == pytest.approx(found.variance_shares["noise"], abs=0.01)
    shares = np.mean([risk.factors["share"] for risk in risks], axis=0)
    np.testing.assert_allclose(shares, found.factors["share"], atol=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(5))
def test_the_headline_and_the_table_are_the_mean_risk_of_single_assets(seed):
    assert_shares_agree(igf.explain(random_market(np.random.default_rng(seed), 30_000).returns))


def test_so_they_are_on_the_sp500(real_data):
    prices = igf.read_prices(real_data / "sp500/sp500_adjclose.csv.gz", start="2019-09-01")
    assert_shares_agree(igf.explain(igf.log_returns(prices)))


@pytest.mark.parametrize("half_life", [None, 20, "auto"])
def test_factor_covariance_has_explains_factor_form_also_after_a_pickle(half_life):
    found, model = igf.explain(RETURNS, half_life=half_life), igf.FactorCovariance(half_life=half_life).fit(RETURNS)
    for one in (pickle.loads(pickle.dumps(model)), model):
        common = found.betas @ found.factor_covariance @ found.betas.T
        np.testing.assert_allclose(one.loadings_ @ one.loadings_.T, common, rtol=1e-6, atol=1e-12)
    assert found.variance_shares == igf.explain(RETURNS).variance_shares


def test_the_summary_and_a_books_risk_hold_no_matrix_of_all_the_assets(rng):
    returns = 0.01 * (rng.standard_normal((40, 1)) + rng.standard_normal((40, 6000)))
    tracemalloc.start()
    found = pickle.loads(pickle.dumps(igf.explain(returns)))
    risk, summary = found.risk({0: 1, 1: -1}), found.summary()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * 6000**2 / 2 and "1 global factor" in summary
    assert risk.volatility == pytest.approx((returns[:, 0] - returns[:, 1]).std(), rel=0.3)


def test_a_matrix_that_cannot_fit_is_refused_before_the_fit(monkeypatch, rng):
    monkeypatch.setattr("igf.api.covariance.RiskModel", None)
    with pytest.raises(igf.DataError, match=r"300,000 assets takes 2160\.0 GB"):
        igf.FactorCovariance().fit(rng.standard_normal((12, 300_000)))


def test_the_rest_of_a_result_works_where_its_matrix_cannot_fit(monkeypatch):
    monkeypatch.setattr("igf.risk.covariance._can_hold", lambda _: False)
    found = igf.explain(RETURNS)
    with pytest.raises(MemoryError, match="Use fewer assets"):
        found.correlation  # noqa: B018
    assert found.risk({"A00": 1}).volatility > 0 and "G1" in found.to_html()
