"""What must hold of robust-igf's count for any panel. Each law is tried on markets of random size and structure."""

import numpy as np
import pytest

import igf
from igf.estimators import robust_igf
from igf.estimators.robust.priors import is_moved
from igf.studies.scenarios import random_markets, simulated
from igf.studies.scenarios.changing import changing_market
from igf.studies.scenarios.random_markets import random_market

pytestmark = pytest.mark.filterwarnings("ignore::igf.IgfWarning")
SIZES = (200, 500), (100, 250)
TESTS = ("low-rank rule: ", "edge test: ", "localised: ", "a group wider than τ")


def robust(returns, **options):
    return igf.count_factors(returns, "robust-igf", **options)


def any_market(seed):
    """Noise, a market with gaps, or one that also changes, and in half of them some groups of any size."""
    rng = np.random.default_rng([38, seed])
    returns = [
        lambda: rng.standard_normal(rng.integers((60, 20), (300, 150))),
        lambda: random_market(rng, 50_000).returns,
        lambda: random_market(rng, 50_000, (1.5, 6)).returns,
        lambda: changing_market(rng)[0][-300:, :150],
    ][seed % 4]()
    returns = returns[:, np.isfinite(returns).sum(axis=0) > min(60, len(returns) - 1)]
    for _ in range(rng.integers(1, 4) * (seed % 8 >= 4)):
        members = rng.random(returns.shape[1]) < rng.uniform(0.1, 0.6)
        sizes = rng.uniform(0.2, 0.8) * np.nanstd(returns, axis=0) * members
        returns = returns + np.outer(rng.standard_normal(len(returns)), sizes)
    return returns


@pytest.mark.sweep
@pytest.mark.parametrize("seed", range(20))
def test_a_second_listing_hides_no_plain_factor(seed):
    rng = np.random.default_rng([1, seed])
    returns, n_global = random_markets.plain_market(rng, SIZES)
    twinned = robust(random_markets.listed_again(returns, rng.uniform(0.01, 0.1), rng.uniform(0.9, 1), rng))
    assert twinned.n_factors >= min(n_global, robust(returns).n_factors)
    assert twinned.n_factors_range[0] <= n_global <= twinned.n_factors_range[1]


@pytest.mark.sweep
@pytest.mark.parametrize("seed", range(20))
def test_the_market_is_global_at_every_tau_under_its_reach(seed):
    """Less a tenth, since a reach is estimated. With fewer than 80 days its error can be larger."""
    rng = np.random.default_rng([2, seed])
    while len((market := random_market(rng, 60_000)).returns) < 80:
        continue
    deviations = np.sqrt(market.noise_variances + np.square(market.loadings).sum(axis=1))
    reach = is_moved(market.loadings[:, 0] / deviations).mean()
    for tau in (rng.uniform(0.2, reach - 0.1), reach - 0.1):
        loadings = robust(market.returns, tau=tau).loadings.to_numpy()
        truth = market.loadings[:, 0] / deviations
        assert np.linalg.norm(np.linalg.qr(loadings)[0].T @ truth) > 0.9 * np.linalg.norm(truth)


@pytest.mark.sweep
@pytest.mark.parametrize("seed", range(16))
def test_a_higher_tau_loses_only_the_factors_that_reach_less_far(seed):
    """A reach is an estimate, so one up to half as large again as τ may be within its error of it."""
    returns = any_market(seed)
    found = igf.explain(returns)
    reaches, curve = found.factors.query("kind == 'global'")["reach"], found.n_global_by_tau
    assert curve.is_monotonic_decreasing and curve[0.2] == found.n_global
    for tau in (0.3, 0.5):
        assert (reaches > 1.5 * tau).sum() <= curve[tau] <= (reaches > tau).sum()
    assert [robust(returns, tau=tau).n_factors for tau in (0.05, 0.5)] == curve[[0.05, 0.5]].tolist()


@pytest.mark.parametrize("seed", range(24))
def test_the_number_beside_a_verdict_is_the_one_that_decided_it(seed):
    tau, alpha = (0.05, 0.2, 0.45)[seed % 3], (0.01, 0.05)[seed % 2]
    result = robust(any_market(seed), tau=tau, alpha=alpha)
    table = result.components
    assert (table["statistic"] > table["threshold"]).equals(table["accepted"])
    assert table["reason"].str.startswith(TESTS).all()
    by_edge = table[table["reason"].str.endswith("above the noise")]
    assert (by_edge["p_value"] < alpha).equals(by_edge["accepted"])
    assert result.n_factors_range[0] <= result.n_factors <= result.n_factors_range[1]


@pytest.mark.sweep
@pytest.mark.parametrize("seed", range(4, 24, 3))
def test_a_local_factor_that_reaches_further_than_tau_says_why(seed):
    for tau in (0.2, 0.4):
        local = igf.explain(any_market(seed), tau=tau).factors.query("kind == 'local'")
        assert local["reason"].str.startswith("localised: ").all()
        assert (local["reason"] == "localised: its reach is at most τ").equals(local["reach"] <= tau)


def test_the_page_says_why_too(rng):
    returns = simulated.market(500, 200, rng)
    returns[:, :80] += 0.25 * rng.standard_normal((500, 1))
    reach = igf.explain(returns).factors["reach"].iloc[1]
    found = igf.explain(returns, tau=reach - 0.001)
    assert found.factors["kind"].tolist() == ["global", "local"]
    assert f"reach {reach:.0%} (localised: its reach is within its error of τ)" in found.to_html()


def test_alpha_decides_on_a_weak_factor_and_not_on_the_market(rng):
    returns = simulated.market(800, 400, rng) + simulated.dense_factors(800, 400, (1.1,), rng)
    market, weak = robust(returns, alpha=1e-15).verdicts[:2]
    assert market.accepted and market.reason.startswith("low-rank rule")
    assert not weak.accepted and weak.reason == "edge test: not above the noise" and weak.p_value < 0.25
    assert [robust(returns, alpha=times * weak.p_value).verdicts[1].accepted for times in (0.9, 1.1)] == [False, True]


def test_explain_fits_the_whole_panel_once(rng, monkeypatch):
    lengths, whiten = [], robust_igf.whiten
    monkeypatch.setattr(
        robust_igf, "whiten", lambda returns, *rest: lengths.append(len(returns)) or whiten(returns, *rest)
    )
    igf.explain(simulated.market(200, 60, rng))
    assert lengths == [200, 100, 100]
