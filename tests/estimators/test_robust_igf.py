import tracemalloc

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import subspace_angles
from threadpoolctl import threadpool_limits

import igf
from igf.studies.scenarios import changing, simulated
from igf.studies.scenarios.catalogue import SCENARIOS, TEXTBOOK, UNUSUAL
from igf.studies.scenarios.real import Window
from panels import robust, rough

pytestmark = pytest.mark.filterwarnings("ignore::igf.IgfWarning")


@pytest.mark.slow
@pytest.mark.parametrize(("is_rough", "least"), [(False, [0.005, 0.15, 0.4]), (True, [0.002, 0.07, 0.3])])
def test_p_values_on_noise_hold_their_level_and_are_not_far_too_large(is_rough, least, rng):
    """The upper tail of whitened noise is thinner than the law's, as the manual says."""
    draws = (rough(100, 40, 0, rng) if is_rough else rng.standard_normal((100, 40)) for _ in range(400))
    p_values, levels = np.array([robust(noise).verdicts[0].p_value for noise in draws]), np.array([0.05, 0.25, 0.5])
    shares = (p_values[:, None] <= levels).mean(axis=0)
    assert (shares >= least).all() and (shares <= levels + 2 * np.sqrt(levels * (1 - levels) / 400)).all()


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("n", "p", "k", "strength"), [(3000, 64, 5, 0.5), (500, 100, 3, 10), (100, 300, 3, 0.5), (600, 200, 20, 0.5)]
)
def test_long_panels_wide_ones_and_many_factors(n, p, k, strength, rng):
    results = [robust(rough(n, p, k, rng, strength), tau=0) for _ in range(5)]
    assert np.median([result.n_factors for result in results]) == k
    assert {result.stopped_at for result in results} == {"edge"}


def test_changing_volatility_fools_the_papers_estimator_and_not_ours(rng):
    returns = SCENARIOS["volatility_clustering"].make(rng)
    assert igf.count_factors(returns, "igf").n_factors > 10
    assert 3 <= robust(returns).n_factors <= 5


def test_a_factor_of_few_assets_is_separated_but_not_counted(rng):
    returns = rng.standard_normal((600, 200)) + rng.standard_normal((600, 1))
    returns[:, :15] += rng.standard_normal((600, 1))
    components = robust(returns).components
    assert components["accepted"][:2].tolist() == [True, False]
    assert components["p_value"][2] < 0.01 and "localised" in components["reason"][2]


def test_nothing_is_drawn_at_random(rng):
    returns = rough(200, 80, 2, rng, 0.2)
    pd.testing.assert_frame_equal(robust(returns).components, robust(returns).components)
    with pytest.raises(igf.OptionError, match="rng is not an option of robust-igf"):
        robust(returns, rng=1)


def test_each_region_is_global(rng):
    assert sum(robust(returns).n_factors == truth for returns, truth in (simulated.regions(rng) for _ in range(5))) >= 4


def regions_in_few_rows(n_regions, size, rng):
    n_days = rng.integers(60, 121)
    regions = 0.8 * rng.standard_normal((n_days, n_regions)).repeat(size, axis=1)
    return rng.standard_normal((n_days, 1)) + regions + 0.6 * rng.standard_normal(regions.shape)


@pytest.mark.parametrize("seed", range(5))
def test_four_regions_are_global_in_monthly_data(seed):
    assert robust(regions_in_few_rows(4, 25, np.random.default_rng([7, seed]))).n_factors == 4


@pytest.mark.parametrize("seed", range(3))
def test_the_range_reaches_over_large_factors_that_are_local_by_a_narrow_margin(seed):
    result = robust(regions_in_few_rows(6, 20, np.random.default_rng([8, seed])))
    assert result.n_factors_range[1] >= 5


def test_frenchs_regions_are_global_by_month(real_data):
    daily = pd.read_csv(real_data / "markets/french_4regions_returns.csv.gz", index_col=0, parse_dates=True)
    assert robust(np.log1p(daily["2011":"2020"]).resample("ME").sum()).n_factors >= 4


def test_count_compare_and_explain_agree(rng):
    returns = SCENARIOS["neighbours"].make(rng)
    found = igf.explain(returns)
    counts = [robust(returns).n_factors, igf.compare(returns, "robust-igf")["n_factors"].item()]
    assert counts == [found.n_global] * 2 == [found.n_global_by_tau[0.2]] * 2


def test_a_long_panel_needs_no_matrix_of_days_by_days(rng):
    returns = changing.changing_market(rng, [changing.drifting_betas], gaps=False)[0][:, :20]
    returns = np.tile(returns, (10_000 // len(returns), 1))
    returns += 0.5 * rng.standard_normal(returns.shape)
    tracemalloc.start()
    robust(returns)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 40 * returns.nbytes


def test_a_real_markets_count_and_global_factors_stay_when_the_data_hardly_move(real_data, rng):
    returns, same = igf.log_returns(igf.read_prices(real_data / "sp500/sp500_adjclose.csv.gz")), []
    for start in range(0, 3600, 900):
        longer = returns[start : start + 751].loc[:, lambda window: window.std() > 0]
        found = robust(window := longer[:-1])
        assert robust(window.sample(frac=1, axis=1, random_state=rng).round(6)).n_factors == found.n_factors
        for other in map(robust, (longer, window.sample(frac=0.95, axis=1, random_state=rng))):
            assert found.n_factors_range[0] <= other.n_factors <= found.n_factors_range[1]
            ours, theirs = (one.factor_returns.iloc[:750, : one.n_factors] for one in (found, other))
            assert np.cos(subspace_angles(ours, theirs)).min() > 0.95
            same.append(other.n_factors == found.n_factors)
    assert sum(same) >= 6


@pytest.mark.sweep
@pytest.mark.parametrize("name", [*TEXTBOOK, *UNUSUAL, "weak_groups"])
def test_unusual_panels(name, rng):
    scenario = SCENARIOS[name]
    assert np.median([robust(scenario.make(rng), **scenario.options).n_factors for _ in range(3)]) == scenario.n_factors


def test_the_textbook_noise_has_bai_and_ngs_correlations(rng):
    """A neighbour shares 2β + (2J − 2)β² of a variance of 1 + 2Jβ²."""
    panel = simulated.textbook(4000, 200, 0.5, 0.2, rng)
    left, values, right = np.linalg.svd(panel, full_matrices=False)
    noise = left[:, 3:] * values[3:] @ right[3:]
    assert (noise[:, 1:] * noise[:, :-1]).mean() == pytest.approx((0.4 + 18 * 0.04) / 1.8, abs=0.03)
    assert (noise[1:] * noise[:-1]).mean() == pytest.approx(0.5, abs=0.03)


def test_a_count_forms_no_matrix_of_assets_by_assets(rng):
    returns = simulated.market(40, 20_000, rng)
    tracemalloc.start()
    result = robust(returns, alpha=0.001)
    assert result.n_factors == 1 and np.sort(result.fit.reaches.strength)[-2] < 3  # no sweep has inflated the noise
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 25 * returns.nbytes  # such a matrix has 250 times the bytes, even in single precision


@pytest.mark.sweep
@pytest.mark.parametrize(
    "name", ["covering", "covering_more", "small_groups", "overlapping", "nested", "serial", "grid"]
)
def test_sectors_and_serial_correlation_make_no_global_factor(name, rng):
    assert np.median([robust(SCENARIOS[name].make(rng)).n_factors for _ in range(3)]) == SCENARIOS[name].n_factors


def test_the_local_factors_are_the_groups(rng):
    result = robust(SCENARIOS["groups_more"].make(rng))
    assert (result.n_factors, result.n_local) == (4, 10)
    assert result.n_factors_range[0] <= 4 <= result.n_factors_range[1]
    groups = [np.array(members) // 30 for members in result.local_members]
    assert sorted(group[0] for group in groups) == list(range(10))
    assert all(len(group) >= 25 and np.mean(group == group[0]) > 0.9 for group in groups)


def test_tau_is_the_scale_between_local_and_global(rng):
    returns = simulated.market(600, 200, rng)
    returns[:, :30] += rng.standard_normal((600, 1))
    returns[:, 100:180] += rng.standard_normal((600, 1))
    assert [robust(returns, tau=tau, alpha=0.001).n_factors for tau in (0.05, 0.2, 0.45)] == [3, 2, 1]


def test_many_strong_factors_are_not_taken_for_groups(rng):
    assert robust(simulated.dense_factors(600, 200, (50,) * 20, rng) + rng.standard_normal((600, 200))).n_factors == 20


@pytest.mark.sweep
@pytest.mark.parametrize("n_assets", [2, 3, 5, 12, 20, 49])
def test_one_factor_in_a_small_panel(n_assets, rng):
    assert [robust(simulated.market(500, n_assets, rng)).n_factors for _ in range(20)].count(1) >= 17


@pytest.mark.parametrize("seed", [lambda: 3, lambda: np.random.default_rng(3)])
def test_random_draws_in_windows_are_the_same_on_any_number_of_cores(seed, rng):
    returns = rough(300, 60, 3, rng, 0.15)
    one, two = (igf.rolling(returns, "parallel-analysis", window=100, n_jobs=n_jobs, rng=seed()) for n_jobs in (1, 2))
    pd.testing.assert_frame_equal(one, two)


def test_rolling_gives_the_same_on_any_number_of_cores(rng):
    returns = rough(300, 60, 3, rng, 0.15)
    one, two = (igf.rolling(returns, "robust-igf", window=100, n_jobs=n_jobs) for n_jobs in (1, 2))
    pd.testing.assert_frame_equal(one, two)
    assert one["n_factors"].nunique() > 1 and one["n_factors"].between(one["least"], one["most"]).all()


@pytest.mark.slow
@pytest.mark.parametrize("scenario", ["overlapping", "calendars"])
def test_one_count_is_the_same_to_the_last_digit_on_any_number_of_threads(scenario, rng):
    returns, statistics = SCENARIOS[scenario].make(rng), []
    for n_threads in (1, 2):
        with threadpool_limits(n_threads):
            statistics.append(robust(returns).components["statistic"].tolist())
    assert statistics[0] == statistics[1]


def test_the_real_scenarios_keep_each_entrys_size(rng):
    window = rough(100, 30, 3, rng)
    flipped = SCENARIOS["real_no_factor"].draw(rng, [Window(window)])[0]
    np.testing.assert_allclose(abs(flipped), abs(window - window.mean(0)) / window.std(0))
    assert np.linalg.eigvalsh(np.corrcoef(flipped.T))[-1] < np.linalg.eigvalsh(np.corrcoef(window.T))[-1] / 1.5


@pytest.mark.slow
@pytest.mark.parametrize(("name", "least"), [("changing", 16), ("random", 17), ("mixed_strengths", 12)])
def test_markets_drawn_at_random(name, least, rng):
    """Of 20. Each bound is two to three standard errors under the share that the stress test measures."""
    draws = [SCENARIOS[name].draw(rng, []) for _ in range(20)]
    results = [(robust(returns), truth) for returns, truth in draws]
    assert sum(result.n_factors == truth for result, truth in results) >= least
    assert sum(result.n_factors_range[0] <= truth <= result.n_factors_range[1] for result, truth in results) >= 18
    assert sum(result.converged for result, _ in results) >= 19


@pytest.mark.parametrize("share", [0.3, 0.45])
def test_a_wide_group_that_is_too_weak_for_the_low_rank_rule_is_global(share, rng):
    returns, members = simulated.with_groups(simulated.covering_groups, 0, rng), rng.random(418) < share
    result = robust(returns + np.outer(rng.standard_normal(834), members * (4 / members.sum()) ** 0.5))
    assert result.n_factors == 2 and result.verdicts[1].reason.startswith("edge test")


def test_two_unrelated_markets_of_one_size_make_no_market_of_both(rng):
    returns = np.c_[simulated.market(500, 100, rng), simulated.market(500, 100, rng)]
    assert [robust(returns, tau=tau, alpha=0.001).n_factors for tau in (0.2, 0.6)] == [2, 0]


def test_the_last_years_of_the_sp500(real_data):
    """Beyond the low-rank rule's, its figures hang on the rotation, and so a little on the processor's rounding."""
    returns = igf.log_returns(igf.read_prices(real_data / "sp500/sp500_adjclose.csv.gz", start="2019-09-01"))
    result = robust(returns)
    statistics = [result.verdicts[place].statistic for place in (0, 4, -1)]
    assert statistics == pytest.approx([515.72, 7.36, 4.66], abs=0.005)
    assert result.verdicts[0].threshold == pytest.approx(4.68, abs=0.005)
    assert result.n_factors == 5 and result.verdicts[-2].reason == "edge test: no stronger than a blend of groups"
    high = igf.explain(returns, tau=0.9)
    assert high.n_global == 1 and high.factors.loc["G1", "label"] == "market"
    assert 2 <= high.n_global_by_tau[0.5] < high.n_global_by_tau[0.2] == 5


def test_a_fit_that_is_cut_short_says_so_and_its_advice_works(rng):
    returns = simulated.monthly(rng)
    with pytest.warns(igf.FitWarning, match="did not converge in 2 sweeps. Raise max_iter"):
        assert not robust(returns, max_iter=2).converged
    default, finer = robust(returns), robust(returns, tol=1e-5, max_iter=5000)
    assert default.converged and finer.converged and default.n_factors == finer.n_factors
    assert finer.factors.n_iter > default.factors.n_iter
    assert igf.count_factors(returns, "igf").converged


@pytest.mark.parametrize("options", [{"tol": 0}, {"tol": "small"}, {"tol": np.nan}, {"max_iter": 0}, {"max_iter": 1.5}])
def test_an_impossible_stopping_rule_is_refused(options, rng):
    with pytest.raises(igf.OptionError, match=next(iter(options))):
        robust(simulated.market(60, 20, rng), **options)


@pytest.mark.slow
def test_groups_that_are_all_near_the_edge_blend_into_no_global_factor(rng):
    assert [robust(SCENARIOS["weak_groups"].make(rng)).n_factors for _ in range(25)] == [1] * 25
