"""Each part of robust-igf's fit, against a naive version of its formula."""

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import huber
from scipy.stats import hmean, norm, ortho_group
from statsmodels.multivariate.factor_rotation import rotate_factors
from statsmodels.regression.linear_model import OLS

from igf.core.laws import tracy_widom
from igf.core.noise import drift, edge, weights
from igf.core.noise.gaps import Coverage
from igf.core.noise.outliers import shrink_outliers
from igf.core.noise.volatility import own_volatility
from igf.core.noise.whitening import whiten
from igf.estimators.robust import doubts, low_rank, message_passing, priors
from igf.estimators.robust.edge_test import edge_test
from igf.estimators.robust.rotation import quartimax, sparsest_rotation
from igf.estimators.robust.sparse_factors import SparseFactors, components, rotate_and_sweep
from igf.studies.scenarios import simulated

GRID = np.linspace(-6, 6, 24001)


def by_quadrature(estimate, error, share, mean, variance):
    """The posterior's mean and variance."""
    slab, likelihood = norm.pdf(GRID, mean, variance**0.5), norm.pdf(estimate, GRID, error**0.5)
    values, prior = np.r_[0, GRID], np.r_[1 - share, share * slab / slab.sum()]
    posterior = prior * np.r_[norm.pdf(estimate, 0, error**0.5), likelihood]
    posterior /= posterior.sum()
    centre = posterior @ values
    return centre, posterior @ (values - centre) ** 2


def groups(n_assets, n_groups, rng):
    return np.eye(n_groups).repeat(n_assets // n_groups, axis=0) * rng.uniform(0.6, 1, (n_assets, 1))


def test_the_spike_and_slab_learns_its_law_and_gives_its_posterior(rng):
    truth = (rng.random((4000, 1)) < 0.2) * rng.normal(0.8, 0.3, (4000, 1))
    errors = rng.uniform(0.01, 0.05, truth.shape)
    estimates, prior = truth + rng.normal(0, errors**0.5), priors.SpikeAndSlab(truth)
    for _ in range(200):
        means, variances = prior(estimates, errors)
    law = prior.share[0], prior.mean[0], prior.variance[0]
    assert law == pytest.approx((0.2, 0.8, 0.09), abs=0.03)
    naive = np.array([by_quadrature(*cell, *law) for cell in np.c_[estimates, errors][:100]])
    np.testing.assert_allclose(np.c_[means, variances][:100], naive, atol=1e-5)
    assert prior.chance_moved(np.ones(4000)).mean() == pytest.approx((abs(truth) > 0.98 / 3).mean(), abs=0.015)


def test_the_normal_prior_gives_its_posterior(rng):
    estimates = rng.normal(0, 0.7**0.5, (50_000, 1))
    means, variance = priors.normal(estimates, np.array([0.3]))
    naive = np.array([by_quadrature(estimate, 0.3, 1, 0, 0.4) for estimate in estimates[:20, 0]])
    np.testing.assert_allclose(np.c_[means[:20], variance.repeat(20)], naive, rtol=0.03)


def test_the_sweeps_give_each_factor_its_strength_and_beat_the_components(rng):
    truth = np.c_[rng.normal(0, 0.1, 400), 0.45 * groups(400, 20, rng)[:, 0]]
    panel = rng.standard_normal((800, 2)) @ truth.T + rng.standard_normal((800, 400))
    first = components(panel, 800)[1][:, :2]
    swept = message_passing.sweep(panel, first @ sparsest_rotation(first, 800, afresh=True), 800, 500, 1e-3)
    strengths = (np.square(swept.loadings) + swept.variances).sum(axis=0)
    assert swept.converged
    np.testing.assert_allclose(np.sort(strengths)[-2:], np.sort(np.square(truth).sum(axis=0)), rtol=0.2)
    errors = [np.linalg.norm(found @ found.T - truth @ truth.T) for found in (swept.loadings, first)]
    assert errors[0] < 0.9 * errors[1]


def test_the_loadings_of_a_smooth_curve_beside_noise_hold_no_more_variance_than_the_panel(rng):
    places = np.linspace(0, 1, 30)
    for n_others in rng.integers(35, 100, 4):
        curve = rng.multivariate_normal(np.zeros(30), np.exp(-np.square(places[:, None] - places)), 600)
        returns = np.c_[curve + 0.01 * rng.standard_normal(curve.shape), rng.standard_normal((600, n_others))]
        panel = whiten(shrink_outliers(returns)).panel()
        swept = rotate_and_sweep(panel, components(panel, 600)[1], 600, 500, 1e-3)
        assert np.square(swept.loadings).sum() < 1.2 * np.square(panel).mean(axis=0).sum()


def test_whitening_leaves_noise_of_variance_one_on_every_day_and_asset(rng):
    sizes = np.outer(rng.lognormal(0, 0.4, 600), rng.lognormal(0, 0.5, 200))
    squares = np.square(whiten(sizes * simulated.market(600, 200, rng)).residuals)
    assert squares.mean() == pytest.approx(1, abs=0.05) and squares.max() < 1.1 * weights.WINSOR_LIMIT**2
    assert squares.mean(axis=0).std() < 0.06 and squares.mean(axis=1).std() < 0.1


def test_whitening_divides_out_each_assets_own_volatility(rng):
    """No weight on the days or on the assets can take out waves whose phases differ."""
    waves = 1 + 0.6 * np.sin(np.arange(800)[:, None] / 60 + rng.uniform(0, 7, 100))
    squares = np.square(whiten(rng.standard_normal((800, 1)) + waves * rng.standard_normal((800, 100))).residuals)
    assert squares[waves > 1].mean() / squares[waves < 1].mean() < 1.5  # it is 4.7 in the returns


def test_the_edge_of_a_panel_with_gaps_is_where_its_noise_ends(rng):
    seen = (np.arange(1600)[:, None] >= 960) | (np.arange(320) >= 160)
    coverage = Coverage(seen, 1600)
    largest = [np.linalg.norm(rng.standard_normal(seen.shape) * coverage.magnified, 2) ** 2 / 1600 for _ in range(8)]
    assert np.mean(largest) == pytest.approx(coverage.edge, rel=0.025) and coverage.shape[0] < 1200


def test_whitening_is_continuous(rng):
    returns = simulated.with_groups(simulated.weak_groups, 3, rng, n_days=300)
    nudged = returns + 1e-4 * rng.standard_normal(returns.shape)
    assert abs(whiten(nudged).panel() - whiten(returns).panel()).max() < 0.01


def test_a_wild_cell_is_cut_and_a_crash_is_not(rng):
    returns = rng.standard_normal((300, 20))
    returns[10, 3], returns[20] = 200, -30
    kept = shrink_outliers(returns)
    assert kept[10, 3] < 20 and (kept[20] < -29).all()


def test_the_p_values_are_those_of_tracy_widoms_law_moved_by_the_evening():
    quantiles = np.array([tracy_widom.quantile(level) for level in (0.5, 0.95, 0.99)]) - edge.evening(834, 418)
    np.testing.assert_allclose(edge.p_values(quantiles, 834, 418), [0.5, 0.05, 0.01], rtol=0.03)
    assert edge.p_values(edge.critical_distance(0.07, 834, 418), 834, 418) == pytest.approx(0.07)


@pytest.mark.slow
@pytest.mark.parametrize("shape", [(100, 40), (500, 12), (200, 100)])
def test_the_largest_eigenvalue_of_whitened_noise_follows_that_law(shape, rng):
    """Tracy and Widom's law has the mean −1.2065 and the standard deviation 1.268. The mean's error here is 0.07."""
    spectra = (components(whiten(rng.standard_normal(shape)).panel(), shape[0])[0] for _ in range(250))
    distances = np.array([edge.distances_from_edge(eigenvalues, *shape)[0] for eigenvalues in spectra])
    assert distances.mean() + edge.evening(*shape) == pytest.approx(-1.2065, abs=0.35)
    assert 0.7 < distances.std() / 1.268 < 1.05


def split(returns):
    panel = whiten(returns).panel()
    return low_rank.low_rank(
        panel, components(panel, len(panel))[1][:, 0], np.zeros(panel.shape[1], bool), len(panel), 500, 1e-3
    )


def n_strong(found):
    return sum(value.statistic > value.threshold for value in found.eigenvalues)


@pytest.mark.parametrize("loading", [0.4, 0.7, 1])
def test_a_pattern_is_low_rank_by_its_share_of_the_assets_and_not_its_strength(loading, rng):
    def rank(n_members):
        returns = simulated.market(800, 200, rng)
        returns[:, :n_members] += loading * rng.standard_normal((800, 1))
        return n_strong(split(returns))

    assert (rank(30), rank(70)) == (1, 2)


def test_the_low_rank_part_minimises_the_manuals_objective(rng):
    returns = simulated.market(400, 60, rng) + simulated.dense_factors(400, 60, (3,), rng)
    descent, t, mu = low_rank._Descent(returns / returns.std(axis=0), 400, 1.0), 400**-0.5, 1.0
    descent.run(mu, 5000, 1e-7)

    def penalty(size):
        return quad(lambda x: mu if x <= mu else ((x**2 + 8 * mu**2) ** 0.5 - x) / 2, 0, size, points=[min(mu, size)])[
            0
        ]

    def objective(root):
        errors = (descent._target - root @ root.T)[~np.eye(60, dtype=bool)]
        return huber(t, errors).sum() + sum(map(penalty, np.linalg.svd(root, compute_uv=False) ** 2))

    values, vectors = np.linalg.eigh(descent.fitted)
    root = vectors[:, -3:] * np.sqrt(values[-3:].clip(0))
    nearby = [root + 1e-3 * rng.standard_normal(root.shape) for _ in range(20)] + [0.99 * root, 1.01 * root]
    assert values[-1] > 2 * mu and min(map(objective, nearby)) > objective(root)


@pytest.mark.parametrize(("n", "p", "block_size"), [(839, 503, 3.7), (60, 200, 2.5), (40, 600, 1)])
def test_mu_is_the_manuals(n, p, block_size):
    b = 1.44 * (block_size * p / n) ** 0.5 + 0.47 * p / n
    theta = max(p / n**0.5 / 4, b / 2)
    assert low_rank.threshold(n, p, block_size) == pytest.approx(max(theta + b**2 / (4 * theta), 1.65 * b), rel=0.01)


@pytest.mark.parametrize(("n_days", "loading"), [(60, 0.6), (600, 0.6), (600, 0.24)])
def test_the_edge_tests_statistics_and_thresholds_are_the_manuals(n_days, loading, rng):
    whitened = whiten(simulated.with_groups(lambda _: (np.split(np.arange(360), 12), loading), 3, rng, n_days))
    panel, (n, p) = whitened.panel(), whitened.coverage.shape
    fitted = SparseFactors(rotate_and_sweep(panel, components(panel, n)[1], n, 500, 1e-3), whitened.coverage)
    market, second, *_ = edge_test(panel, whitened, fitted, 0.05)

    k, g, groups = (fitted.strength < 2).sum(), fitted.reach[fitted.groups].max(), fitted.groups
    noise = hmean(1 + np.square(fitted.loadings[:, fitted.is_group]).sum(axis=1))
    least = max(noise * (1 + 2 * k**2 / p) ** 0.5 + min(whitened.drift_strength, 2), (p / n) ** 0.5 * min(10 * g, 1))
    w = max((h for h in fitted.strength[groups] if h < 2), default=0)
    assert second.strong.threshold == pytest.approx(max(least, w), rel=1e-5) and (w > least) == (loading < 0.6)
    assert second.spread.threshold == pytest.approx(
        np.clip(0.2 * (1 + 2 * min(k, len(groups)) ** 2 / p) ** 0.5, 0.25, 0.45)
    )
    loadings = fitted.loadings / fitted.deviations[:, None]
    given, full = (
        OLS(loadings[:, second.column], loadings[:, np.r_[market.column, more]]).fit() for more in (groups[:0], groups)
    )
    expected = fitted.reach[second.column] * min(full.mse_resid / given.mse_resid, 1)
    assert second.spread.statistic == pytest.approx(expected, rel=0.01)


def test_a_wide_panel_is_thinned_alike_in_any_order(rng):
    returns = simulated.market(120, 1500, rng) + simulated.dense_factors(120, 1500, (400,), rng)
    found, shuffled = split(returns), split(returns[:, rng.permutation(1500)])
    assert np.count_nonzero(found.portfolios[:, 0]) == low_rank.MAX_ASSETS and n_strong(found) == 2
    np.testing.assert_allclose(
        *([value.statistic for value in one.eigenvalues[:2]] for one in (found, shuffled)), rtol=0.01
    )


def test_as_many_factors_are_alive_as_move_at_a_time(rng):
    returns = rng.standard_normal((2000, 4))
    in_turns = returns * (np.arange(2000)[:, None] // 500 == np.arange(4))
    assert [doubts.n_alive(returns), doubts.n_alive(in_turns)] == pytest.approx([4, 1], rel=0.05)


def test_the_rotation_finds_the_groups_and_keeps_the_covariance(rng):
    truth = np.c_[rng.normal(0, 0.5, 120), groups(120, 8, rng)[:, :5]]
    mixed = truth @ ortho_group.rvs(6, random_state=rng)
    turned = mixed @ sparsest_rotation(mixed, 1000, afresh=True)
    np.testing.assert_allclose(turned @ turned.T, truth @ truth.T, atol=1e-9)
    cosines = abs(truth.T @ turned) / np.outer(np.linalg.norm(truth, axis=0), np.linalg.norm(turned, axis=0))
    assert cosines.max(axis=1).min() > 0.99


def test_quartimax_is_that_of_statsmodels(rng):
    vectors = np.linalg.qr(groups(60, 4, rng) @ rng.standard_normal((4, 4)) + rng.normal(0, 0.1, (60, 4)))[0]
    assert (quartimax(vectors) ** 4).sum() == pytest.approx((rotate_factors(vectors, "quartimax")[0] ** 4).sum(), 1e-3)


def test_shrinking_brings_variances_nearer_to_the_truth(rng):
    truth, n_degrees = rng.lognormal(0, 0.3, 5000), rng.integers(10, 40, 5000)
    estimates = truth * rng.chisquare(n_degrees) / n_degrees
    errors = np.log(weights.shrunk(estimates, n_degrees) / truth)
    assert abs(errors.mean()) < 0.02 and errors.std() < 0.8 * np.log(estimates / truth).std()


def test_drift_is_found_where_it_is_and_nowhere_else(rng):
    scores, loadings, noise = rng.standard_normal((600, 1)), np.ones((200, 1)), rng.standard_normal((600, 200))
    moved = scores * np.outer(np.linspace(-1, 1, 600), rng.normal(0, 0.8, 200))
    assert not drift.fit_drift(noise, scores, loadings).any()
    assert np.corrcoef(drift.fit_drift(noise + moved, scores, loadings).ravel(), moved.ravel())[0, 1] > 0.95
    part_time = np.outer(rng.standard_normal(600) * (np.arange(600) < 200), rng.normal(0, 0.5, 200))
    assert np.square(drift.fit_drift(noise + part_time, scores, loadings)).sum() < 0.1 * np.square(part_time).sum()


def test_own_volatility_follows_a_wave_and_not_chance(rng):
    sizes, seen = abs(rng.standard_normal((800, 100))), np.ones((800, 100))
    wave = 1 + 0.4 * np.sin(np.arange(800)[:, None] / 60 + rng.uniform(0, 7, 100))
    assert own_volatility(sizes, seen).std() < 0.03
    assert np.corrcoef(own_volatility(sizes * wave, seen).ravel(), wave.ravel())[0, 1] > 0.9
