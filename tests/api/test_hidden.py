import numpy as np
import pytest
from scipy.stats import kstest

import igf
from igf.estimators.hidden import best_power
from igf.studies.scenarios import simulated


def rough(n_days, n_assets, rng):
    noise = rng.standard_t(5, (n_days, n_assets)) * rng.lognormal(0, 0.3, n_assets)
    return (rng.standard_normal((n_days, 1)) + noise) * rng.lognormal(0, 0.3, (n_days, 1))


@pytest.mark.slow
@pytest.mark.parametrize("shape", [(140, 70), (60, 160)])
def test_p_values_are_uniform_on_rough_noise(shape, rng):
    p_values = [igf.hidden_factors(rough(*shape, rng), 1, n_draws=20, rng=rng).p_value for _ in range(150)]
    assert kstest(p_values, "uniform").statistic < 0.13 and np.mean(np.less(p_values, 0.05)) < 0.1


def test_it_finds_many_factors_of_which_none_shows(rng):
    """Thirty at half of the threshold."""
    returns = simulated.market(400, 200, rng) + simulated.dense_factors(400, 200, (0.5 * 0.5**0.5,) * 30, rng)
    found = igf.hidden_factors(returns)
    assert found.n_factors == 1 and found.p_value < 0.05 and "more than independent noise" in repr(found)


def test_a_visible_factor_that_was_left_in_is_said_to_be_one(rng):
    returns = simulated.market(200, 80, rng)
    assert igf.hidden_factors(returns, 0).p_value == 0 and "Take out more" in repr(igf.hidden_factors(returns, 0))
    assert igf.hidden_factors(returns).n_factors == 1


@pytest.mark.parametrize("carried", [0.4, -0.2])
def test_autocorrelation_is_not_taken_for_factors(carried, rng):
    markets = (simulated.market(300, 80, rng) for _ in range(20))
    p_values = [igf.hidden_factors(one[1:] + carried * one[:-1], n_draws=20).p_value for one in markets]
    assert np.mean(np.less(p_values, 0.05)) <= 0.2


def test_it_says_what_it_cannot_take(rng):
    returns = simulated.market(300, 80, rng)
    with pytest.raises(igf.DataError, match="do not overlap"):
        igf.hidden_factors(returns[2:] + returns[1:-1] + returns[:-2])
    assert igf.hidden_factors(returns.reshape(100, 3, 80).sum(axis=1)).n_factors == 1
    with pytest.raises(igf.OptionError, match="n_factors"):
        igf.hidden_factors(returns, 70)
    returns[:20, 0] = np.nan
    with pytest.warns(igf.CleaningWarning, match="dropped 1 asset"):
        igf.hidden_factors(returns)


def test_the_limit_starts_at_the_level_and_follows_onatski_moreira_and_hallin():
    powers = [best_power(strength, 3, 0.05) for strength in (0, 0.5, 0.7, 0.9, 1)]
    np.testing.assert_allclose(powers, [0.05, 0.11, 0.23, 0.62, 1], atol=0.006)
