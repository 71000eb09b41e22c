"""What `explain` says of how far each number can be trusted."""

import numpy as np
import pandas as pd
import pytest

import igf
from igf.studies.scenarios import simulated
from igf.studies.scenarios.random_markets import random_market

pytestmark = pytest.mark.filterwarnings("ignore::igf.IgfWarning")


@pytest.mark.slow
def test_the_noise_share_is_the_truth_and_plain_factors_are_confirmed(rng):
    errors, confirmed = [], []
    for _ in range(20):
        market = random_market(rng, most_cells=60_000)
        found = igf.explain(market.returns)
        errors.append(found.variance_shares["noise"] - market.noise_share)
        confirmed += found.factors["confirmed"].tolist()[: min(found.n_global, market.n_global)]
    assert np.abs(errors).mean() < 0.03 and np.mean(confirmed) >= 0.9


@pytest.mark.slow
def test_factors_found_in_noise_are_not_confirmed(rng):
    """A test that lets everything through finds them."""
    found = [igf.explain(simulated.market(200, 80, rng), alpha=0.6).factors for _ in range(70)]
    false = pd.concat([factors[1:] for factors in found])
    assert len(false) >= 10 and false["confirmed"].mean() <= 0.05
    assert all(factors["confirmed"].iloc[0] for factors in found)


@pytest.fixture(scope="module")
def three_groups():
    rng = np.random.default_rng(0)
    returns = simulated.market(700, 240, rng)
    for members in np.split(np.arange(164), [24, 84]):
        returns[:, members] += np.outer(rng.standard_normal(700), 0.6 * rng.normal(1, 0.3, len(members)))
    return returns


def test_reach_is_a_groups_share_of_the_assets(three_groups):
    factors = igf.explain(three_groups, tau=0.4).factors
    np.testing.assert_allclose(factors["reach"], [1, 1 / 3, 1 / 4, 1 / 10], rtol=0.2)
    assert factors["confirmed"].all()


def test_the_count_against_tau_is_what_each_tau_gives(three_groups):
    curve = igf.explain(three_groups).n_global_by_tau
    taus = [0.05, 0.2, 0.3, 0.4]
    assert curve[taus].tolist() == [4, 3, 2, 1]
    assert [igf.count_factors(three_groups, "robust-igf", tau=tau, alpha=0.001).n_factors for tau in taus] == [
        4,
        3,
        2,
        1,
    ]


@pytest.mark.slow
def test_short_histories_do_not_lead_by_chance(rng):
    """A quarter of the assets have 60 days of 800. The loadings of all have one law."""
    short = []
    for _ in range(6):
        returns = simulated.market(800, 200, rng) + simulated.dense_factors(800, 200, (6, 5), rng)
        returns[:740, :50] = np.nan
        short += [asset < 50 for members in igf.explain(returns).factors["members"][1:3] for asset in members[:10]]
    assert np.mean(short) <= 0.25


def test_what_is_not_confirmed_is_folded_away(three_groups):
    found = igf.explain(three_groups)
    found.factors.loc[["G3", "L1"], "confirmed"] = False
    assert "\nG2 " in found.summary() and "\nG3 " not in found.summary()
    assert found.summary().splitlines()[-1].startswith("Not confirmed: G3 and 1 local factor, with")
    assert found.to_html().count("<details>") == 2


def test_the_sp500s_noise_is_near_what_cannot_be_predicted(real_data):
    prices = igf.read_prices(real_data / "sp500/sp500_adjclose.csv.gz", start="2019-09-01")
    returns = igf.log_returns(prices)
    scores, left = returns.dropna(axis=1).apply(lambda column: (column - column.mean()) / column.std()).to_numpy(), 0
    for fold in range(5):
        precision = igf.FactorCovariance().fit(np.delete(scores, np.s_[fold::5], axis=0)).precision_
        left += np.square(scores[fold::5] @ precision / np.diag(precision)).sum()
    assert igf.explain(returns).variance_shares["noise"] == pytest.approx(left / np.square(scores).sum(), abs=0.06)
