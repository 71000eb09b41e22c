import numpy as np
import pandas as pd
import pytest

import igf
from igf.studies.stress.scenarios import SCENARIOS
from project import ROOT

pytestmark = pytest.mark.filterwarnings("ignore::igf.IgfWarning")


def rough(n, p, k, rng, strength=0.5):
    """k dense factors, with heavy tails, unequal noise and changing volatility all at once."""
    noise = rng.standard_t(5, (n, p)) * rng.lognormal(0, 0.4, p)
    signal = strength * rng.standard_normal((n, k)) @ rng.standard_normal((k, p))
    return (signal + noise) * rng.lognormal(0, 0.4, (n, 1))


def robust(returns, **options):
    return igf.count_factors(returns, "robust-igf", **options)


def test_p_values_are_uniform_on_rough_noise(rng):
    p_values = np.array([robust(rough(100, 40, 0, rng), n_draws=19, rng=rng).verdicts[0].p_value for _ in range(400)])
    for level in (0.05, 0.25, 0.5):
        assert (p_values <= level).mean() == pytest.approx(level, abs=3 * np.sqrt(level * (1 - level) / 400))


@pytest.mark.parametrize(
    ("n", "p", "k", "strength"), [(3000, 64, 5, 0.5), (500, 100, 3, 10), (100, 300, 3, 0.5), (600, 200, 20, 0.5)]
)
def test_long_wide_and_crowded_panels(n, p, k, strength, rng):
    results = [robust(rough(n, p, k, rng, strength), tau=0) for _ in range(5)]
    assert np.median([result.n_factors for result in results]) == k
    assert {result.stopped_at for result in results} == {"edge"}


def test_changing_volatility_fools_the_papers_estimator_and_not_ours(rng):
    returns = SCENARIOS["volatility_clustering"].draw(rng, [])
    assert igf.count_factors(returns).n_factors > 10
    assert 3 <= robust(returns).n_factors <= 5


def test_a_factor_of_few_assets_is_separated_but_not_counted(rng):
    returns = rng.standard_normal((600, 200)) + rng.standard_normal((600, 1))
    returns[:, :15] += rng.standard_normal((600, 1))
    components = robust(returns).components
    assert components["accepted"][:2].tolist() == [True, False]
    assert components["p_value"][2] == 0.01 and "localised" in components["reason"][2]


def test_holidays_and_twin_shares_make_no_factor(rng):
    counts = []
    for _ in range(5):
        returns = rough(500, 100, 2, rng) + 0.05
        returns[::20], returns[:, 1] = 0, returns[:, 0]
        counts.append(robust(returns).n_factors)
    assert np.median(counts) == 2


def test_it_is_repeatable_and_its_threshold_agrees_with_its_p_values(rng):
    returns = rough(200, 80, 2, rng, 0.2)
    components = robust(returns).components
    pd.testing.assert_frame_equal(components, robust(returns).components)
    assert components["threshold"][1] != robust(returns, rng=1).components["threshold"][1]
    assert ((components["statistic"] > components["threshold"]) == (components["p_value"] <= 0.05)).all()


def test_a_small_alpha_gets_enough_draws(rng):
    returns = rough(100, 50, 1, rng)
    assert robust(returns, alpha=0.005).verdicts[0].p_value <= 0.005
    with pytest.raises(igf.OptionError, match="no p-value can reach"):
        robust(returns, alpha=0.005, n_draws=99)


def test_the_real_scenarios_keep_each_entrys_size(rng):
    window = rough(100, 30, 3, rng)
    flipped = SCENARIOS["real_no_factor"].draw(rng, [window])
    np.testing.assert_allclose(abs(flipped), abs(window - window.mean(0)) / window.std(0))
    assert np.linalg.eigvalsh(np.corrcoef(flipped.T))[-1] < np.linalg.eigvalsh(np.corrcoef(window.T))[-1] / 1.5


def test_the_reference_run_meets_the_targets():
    table = pd.read_csv(ROOT / "results/reference/extensions/stress.csv").query("method == 'robust-igf'")
    assert table["draws"].tolist() == [200] * 8
    assert (table["share_exact"] >= table["true_count"].map({0: 0.85, 1: 0.85, 4: 0.5})).all()
