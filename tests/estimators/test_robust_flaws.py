"""What real prices have and the model lacks makes no factor: stale prices, copies, bad days and change."""

import numpy as np
import pandas as pd
import pytest

import igf
from igf.studies.scenarios import changing, simulated
from igf.studies.scenarios.catalogue import LOOKALIKES, MISLEADING, SCENARIOS
from panels import robust, rough

pytestmark = pytest.mark.filterwarnings("ignore::igf.IgfWarning")


def test_holidays_and_twin_shares_make_no_factor(rng):
    counts = []
    for _ in range(5):
        returns = rough(500, 100, 2, rng) + 0.05
        returns[::20], returns[:, 1] = 0, returns[:, 0]
        counts.append(robust(returns).n_factors)
    assert np.median(counts) == 2


@pytest.mark.parametrize("seed", range(5))
def test_tight_clusters_are_no_global_factor(seed):
    """Each holds near copies of one asset, in a market of three global factors and ten sectors."""
    rng = np.random.default_rng([9, seed])
    loadings = np.r_[[rng.normal(0.8, 0.2, 140)], 0.2 * rng.standard_normal((2, 140)), 0.45 * np.eye(10).repeat(14, 1)]
    common, own = rng.standard_normal((500, 13)) @ loadings, rng.standard_normal((500, 140))
    for members in np.split(rng.choice(140, 24, replace=False), 2):
        common[:, members] = common[:, members[:1]] + 0.88 * rng.standard_normal((500, 1))
        own[:, members] *= 0.47
    assert robust(common + own).n_factors == 3


def test_momentum_gets_a_range_that_holds_and_a_cure(rng):
    for _ in range(3):
        result = robust(MISLEADING["momentum"].make(rng))
        assert result.n_factors_range[0] <= MISLEADING["momentum"].n_factors <= result.n_factors_range[1]
        assert "shorter windows" in "".join(result.factors.doubts)


def test_weekly_prices_are_set_aside_unless_they_are_most_of_the_panel(rng):
    for _ in range(3):
        returns = MISLEADING["weekly"].make(rng)
        result = robust(returns)
        assert result.n_factors == 1 and not result.factors.doubts
        mostly = robust(returns[:, : returns.shape[1] // 2])
        assert mostly.n_factors_range[0] <= 1 <= mostly.n_factors_range[1]
        assert "--frequency" in "".join(mostly.factors.doubts)


def test_skewed_noise_has_no_factor_and_needs_no_warning(rng):
    results = [robust(MISLEADING["skewed"].make(rng)) for _ in range(8)]
    assert [result.n_factors for result in results].count(0) >= 7
    assert all(result.n_factors_range[0] == 0 and not result.factors.doubts for result in results)


def test_the_cures_work(rng):
    daily = simulated.priced_weekly(rng)
    weekly = robust(np.diff(np.r_[0 * daily[:1], daily].cumsum(axis=0)[::5], axis=0))
    assert (weekly.n_factors, weekly.factors.doubts) == (1, ())
    returns = simulated.momentum(rng)
    counts = igf.rolling(returns, "robust-igf", window=42, step=42)["n_factors"]
    assert 2 <= counts.median() <= 3 < robust(returns).n_factors


def smoothed(returns, rng):
    weights = rng.uniform(0, 0.6, returns.shape[1])
    return (1 - weights) * returns[1:] + weights * returns[:-1]


def with_a_bad_day(returns, rng):
    errors = 20 * rng.standard_normal(returns.shape[1]) * (rng.random(returns.shape[1]) < 0.5)
    returns[100:102] += [errors, -errors]
    return returns


def with_twins(returns, rng):
    return np.c_[returns, returns[:, :5] + 0.1 * rng.standard_normal((len(returns), 5))]


def half_trade_later(returns, rng):
    return np.c_[returns[1:, ::2], (returns[1:, 1::2] + returns[:-1, 1::2]) / 2]


@pytest.mark.sweep
@pytest.mark.parametrize("spoil", [smoothed, with_a_bad_day, with_twins, half_trade_later])
def test_flaws_of_real_prices_make_no_global_factor(spoil, rng):
    counts = [robust(spoil(simulated.market(400, 80, rng), rng)).n_factors for _ in range(20)]
    assert counts.count(1) >= 16


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "least"), [*((name, 8) for name in LOOKALIKES if name != "short_and_wide"), ("short_and_wide", 6)]
)
def test_twins_pairs_sub_industries_and_few_days(name, least, rng):
    """Of 10."""
    draws = [SCENARIOS[name].draw(rng, []) for _ in range(10)]
    assert sum(robust(returns).n_factors == truth for returns, truth in draws) >= least


@pytest.mark.sweep
@pytest.mark.parametrize("trait", ["drifting_betas", "break_in_betas", "own_volatility", "part_time_factor"])
def test_change_makes_no_factor_and_hides_none(trait, rng):
    draws = [changing.changing_market(rng, [getattr(changing, trait)]) for _ in range(6)]
    assert sum(robust(returns).n_factors == truth for returns, truth in draws) >= 5


@pytest.mark.parametrize("n_holdings", [5, 8, 40])
def test_a_total_beside_its_holdings_is_named_and_changes_no_count(n_holdings, rng):
    holdings = pd.DataFrame(rough(700, n_holdings, 2, rng, 2)).add_prefix("H")
    panel = holdings.copy()
    panel.insert(2, "BOOK", (holdings @ rng.uniform(0.5, 1.5, n_holdings)).round(4))
    with pytest.warns(igf.CleaningWarning, match="BOOK are copies or combinations"):
        found = igf.explain(panel)
    assert found.n_global == robust(holdings).n_factors and robust(panel).n_assets == n_holdings + 1
    assert found.covariance.loc["BOOK", "BOOK"] == pytest.approx(panel["BOOK"].var(), rel=0.3)


@pytest.mark.parametrize("sizes", [(1, 0.5, 0.5), (1, 0.2, 0.2)])
def test_a_fitted_curve_has_its_factors_and_no_noise(sizes, rng):
    """Nelson and Siegel's level, slope and curvature."""
    decays = np.arange(1, 61) / 8
    slope = (1 - np.exp(-decays)) / decays
    changes = rng.standard_normal((240, 3)) * sizes @ [np.ones(60), slope, slope - np.exp(-decays)]
    found = igf.explain(changes)
    assert (found.n_global, found.n_local) == (3, 0) and found.variance_shares["noise"] < 1e-3
    with pytest.raises(igf.DataError, match="Exactly 3 factor"):
        igf.count_factors(changes, "igf")


def test_two_unrelated_markets_on_two_calendars_each_reach_their_own_assets(rng):
    returns = np.c_[simulated.market(420, 8, rng), 2 * rng.standard_normal((420, 1)) + rng.standard_normal((420, 3))]
    returns[np.arange(420) % 7 > 3, :8] = np.nan
    factors = igf.explain(returns).factors
    assert sorted(factors["reach"]) == pytest.approx([3 / 11, 8 / 11], abs=0.1)
    assert [min(row.leading[:3]) >= 8 for row in factors.itertuples()] == (factors["reach"] < 0.5).tolist()
