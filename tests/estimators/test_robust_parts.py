"""Each part of robust-igf's fit, against a naive version of its formula."""

import numpy as np
import pytest
from scipy.stats import norm, ortho_group
from statsmodels.multivariate.factor_rotation import rotate_factors

from igf.estimators.robust import drift, priors, weights
from igf.estimators.robust.gaps import Coverage
from igf.estimators.robust.model import Model
from igf.estimators.robust.rotation import quartimax, sparsest_rotation
from igf.estimators.robust.sweeps import sweep_until_converged
from igf.estimators.robust.volatility import own_volatility
from igf.spectral.spectrum import principal_components, standardise

GRID = np.linspace(-6, 6, 24001)


def by_quadrature(estimate, error, share, mean, variance):
    """The posterior's mean, variance and divergence from the prior."""
    slab, likelihood = norm.pdf(GRID, mean, variance**0.5), norm.pdf(estimate, GRID, error**0.5)
    values, prior = np.r_[0, GRID], np.r_[1 - share, share * slab / slab.sum()]
    posterior = prior * np.r_[norm.pdf(estimate, 0, error**0.5), likelihood]
    posterior /= posterior.sum()
    kept = posterior > 0
    centre = posterior @ values
    return centre, posterior @ (values - centre) ** 2, posterior[kept] @ np.log(posterior[kept] / prior[kept])


def groups(n_assets, n_groups, rng):
    return np.eye(n_groups).repeat(n_assets // n_groups, axis=0) * rng.uniform(0.6, 1, (n_assets, 1))


def fitted(rng, share_missing):
    loadings = np.c_[np.full(60, 0.7), groups(60, 6, rng)[:, :2]]
    returns = standardise(rng.standard_normal((200, 3)) @ loadings.T + rng.standard_normal((200, 60)))
    seen = rng.random(returns.shape) >= share_missing
    model = Model((returns * seen).astype(np.float32), Coverage(seen, 200))
    model.place(*model.factors_along(model.panel(), principal_components(model.panel(), 3)[1]))
    for _ in range(3):
        model.update_scores()
        model.update_loadings(priors.normal)
        model.update_noise()
    return model, seen


def test_the_spike_and_slab_learns_its_law_and_gives_its_posterior(rng):
    truth = (rng.random((4000, 1)) < 0.2) * rng.normal(0.8, 0.3, (4000, 1))
    errors = rng.uniform(0.01, 0.05, truth.shape)
    estimates, prior = truth + rng.normal(0, errors**0.5), priors.SpikeAndSlab(truth)
    for _ in range(200):
        means, variances = prior(estimates, errors)
    law = prior.share[0], prior.mean[0], prior.variance[0]
    assert law == pytest.approx((0.2, 0.8, 0.09), abs=0.03)
    naive = np.array([by_quadrature(*cell, *law) for cell in np.c_[estimates, errors][:100]])
    np.testing.assert_allclose(np.c_[means, variances][:100], naive[:, :2], atol=1e-5)
    assert prior.chance_moved(np.ones(4000)).mean() == pytest.approx((abs(truth) > 0.98 / 3).mean(), abs=0.015)

    for _ in range(300):
        prior(estimates[:100], errors[:100])
    law = prior.share[0], prior.mean[0], prior.variance[0]
    divergences = [by_quadrature(*cell, *law)[2] for cell in np.c_[estimates, errors][:100]]
    assert prior.divergence() == pytest.approx(sum(divergences), rel=1e-3)


def test_the_normal_prior_gives_its_posterior(rng):
    errors = rng.uniform(0.1, 0.5, (50_000, 1))
    estimates = rng.normal(0, (0.4 + errors) ** 0.5)
    naive = np.array([by_quadrature(*cell, 1, 0, 0.4)[:2] for cell in np.c_[estimates, errors][:20]])
    np.testing.assert_allclose(np.hstack(priors.normal(estimates, errors))[:20], naive, rtol=0.03)


@pytest.mark.parametrize(("share_missing", "n_steps"), [(0, 1), (0.3, 60)])
def test_the_scores_are_each_days_ridge_regression(share_missing, n_steps, rng):
    model, seen = fitted(rng, share_missing)
    for _ in range(n_steps):
        model.update_scores()
    naive, objective = [], 0
    for returns, has in zip(model.whitened, seen, strict=True):
        loadings = model.loadings[has].astype(float)
        precision = np.eye(3) + loadings.T @ loadings
        scores = np.linalg.solve(precision + np.diag(model.loading_variances[has].sum(0)), loadings.T @ returns[has])
        naive.append(scores)
        objective += (scores @ loadings.T @ returns[has] - np.linalg.slogdet(precision)[1]) / 2
    np.testing.assert_allclose(model.scores, naive, atol=1e-3)
    assert model.update_scores() == pytest.approx(objective, rel=0.005)


def test_the_loadings_estimates_are_each_assets_regression_less_onsagers_term(rng):
    (model, seen), given = fitted(rng, 0.3), []
    model.update_scores()
    scores, loadings, sizes = model.scores, model.loadings, np.sqrt(np.diag(model.score_moments()))
    covariances = np.array([np.linalg.inv(np.eye(3) + loadings[has].T @ loadings[has]) for has in seen])
    model.update_loadings(lambda *arguments: given.extend(arguments) or arguments)
    for asset, days in enumerate(seen.T):
        residuals = model.whitened[days, asset] - scores[days] @ loadings[asset]
        gradient = scores[days].T @ residuals - covariances[days].sum(axis=0) @ loadings[asset]
        information = np.square(scores[days]).sum(axis=0)
        np.testing.assert_allclose(given[0][asset], (loadings[asset] + gradient / information) * sizes, atol=0.01)
        np.testing.assert_allclose(given[1][asset], sizes**2 / information, rtol=1e-3)


def test_the_sweeps_raise_the_objective_and_end_where_it_is_flat(rng):
    sweeps = sweep_until_converged(fitted(rng, 0.1)[0], 1000, 1e-5)
    assert sweeps.converged and sweeps.objectives[-1] > sweeps.objectives[0]
    assert abs(sweeps.objectives[-1] - sweeps.objectives[-3]) < 2e-5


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
