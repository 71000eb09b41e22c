"""Each rival against something independent of its code."""

import numpy as np
import pytest
from scipy.stats import linregress
from statsmodels.multivariate.pca import PCA

import igf
from igf.core.spectrum import Spectrum, decompose
from igf.estimators.gavish_donoho import omega
from igf.estimators.kritchman_nadler import kritchman_nadler, noise_variance
from igf.estimators.registry import METHODS

pytestmark = pytest.mark.filterwarnings("ignore::igf.IgfWarning")
OURS = list(METHODS)[4:]


def planted(n, p, k, rng, strength=1.0):
    return strength * rng.standard_normal((n, k)) @ rng.choice([-1, 1], (k, p)) + rng.standard_normal((n, p))


def statistics(returns, method, **options):
    return igf.count_factors(returns, method, **options).components["statistic"].to_numpy()


@pytest.mark.sweep
@pytest.mark.parametrize("method", OURS)
@pytest.mark.parametrize(("n", "p"), [(300, 100), (80, 200)])
@pytest.mark.parametrize("k", [0, 3])
def test_none_or_three_factors_are_found(method, n, p, k, rng):
    assert np.median([igf.count_factors(planted(n, p, k, rng), method).n_factors for _ in range(7)]) == k


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("shape", [(10, 2), (10, 3), (12, 6), (10, 10), (10, 40), (200, 2)])
def test_tiny_panels_give_a_count_or_a_reason(shape, rng):
    table = igf.compare(planted(*shape, 1, rng))
    assert (table["n_factors"].notna() != (table["note"] != "")).all()
    assert table["n_factors"].max() < min(shape)


@pytest.mark.parametrize("column", range(3))
@pytest.mark.parametrize(("n", "p", "strength"), [(200, 60, 0.3), (200, 60, 0.15), (60, 150, 0.3)])
def test_bai_ng_matches_statsmodels(column, n, p, strength, rng):
    returns = planted(n, p, 4, rng, strength)
    peer = PCA(returns, ncomp=15).ic[:, column]
    result = igf.count_factors(returns, "bai-ng", criterion=f"ic{column + 1}")
    assert result.n_factors == peer.argmin()
    np.testing.assert_allclose(result.components["statistic"], peer[1:] - peer[0], atol=1e-9)


def test_ratios_match_the_residual_sums_of_squares_of_statsmodels(rng):
    returns = planted(200, 60, 3, rng, 0.4)
    left = 1 - PCA(returns, ncomp=16).rsquare
    np.testing.assert_allclose(statistics(returns, "eigenvalue-ratio"), np.diff(left)[:-1] / np.diff(left)[1:])
    growth = np.log(left[:-1] / left[1:])
    np.testing.assert_allclose(statistics(returns, "growth-ratio"), growth[:-1] / growth[1:])


def test_edge_distribution_ends_at_twice_the_slope_after_its_count(rng):
    returns = planted(300, 100, 3, rng, 0.3)
    eigenvalues = np.linalg.eigvalsh(np.corrcoef(returns.T))[::-1]
    result = igf.count_factors(returns, "edge-distribution")
    slope = linregress(np.arange(3, 8) ** (2 / 3), eigenvalues[3:8]).slope
    assert (result.n_factors, result.components["threshold"][1]) == (3, pytest.approx(-2 * slope))


@pytest.mark.parametrize(("n", "p"), [(400, 200), (200, 400)])
def test_adjusted_eigenvalues_are_unbiased_for_the_populations(n, p, rng):
    # With equal correlation ρ the largest population eigenvalue is 1 + (p − 1)ρ, here 8. The
    # definition's guard term leaves a bias of order 1/n.
    scale = np.sqrt(7 / (p - 8))
    draws = [igf.count_factors(planted(n, p, 1, rng, scale), "adjusted-correlation").components for _ in range(60)]
    mean = np.mean([draw.loc[1, ["statistic", "eigenvalue"]] for draw in draws], axis=0)
    assert mean[0] == pytest.approx(8, rel=12 / n) and mean[1] > 8.4


def test_kritchman_nadler_is_unbiased_for_the_noise(rng):
    estimates = []
    for _ in range(200):
        returns = planted(40, 80, 3, rng)
        spectrum = Spectrum(40, 80, np.linalg.svd(returns, compute_uv=False) ** 2 / 40, np.empty(0))
        estimates.append((noise_variance(spectrum, 3), spectrum.eigenvalues[3:].sum() / 77))
    corrected, naive = np.mean(estimates, axis=0)
    assert corrected == pytest.approx(1, abs=0.01) and naive < 0.95


def test_kritchman_nadlers_false_alarms_are_near_alpha(rng):
    spectra = [decompose(rng.standard_normal((120, 60)), n_vectors=0, onatski=False) for _ in range(1000)]
    alarms = [kritchman_nadler(spectrum, alpha=0.05).n_factors > 0 for spectrum in spectra]
    assert np.mean(alarms) == pytest.approx(0.05, abs=0.021)  # three standard errors


def test_gavish_donoho_has_the_published_constants(rng):
    assert (omega(0.5), omega(1)) == pytest.approx((2.171185, 2.858362), abs=1e-6)
    returns = planted(200, 100, 6, rng, 0.17)
    singular = np.linalg.svd((returns - returns.mean(0)) / returns.std(0), compute_uv=False)
    assert igf.count_factors(returns, "gavish-donoho").n_factors == (singular > 2.171185 * np.median(singular)).sum()


@pytest.mark.slow
def test_parallel_analysis_has_five_percent_false_alarms(rng):
    counts = [
        igf.count_factors(rng.exponential(size=(60, 20)), "parallel-analysis", rng=rng).n_factors for _ in range(600)
    ]
    assert np.mean(np.array(counts) > 0) == pytest.approx(0.05, abs=0.027)  # three standard errors
