"""What holds for the covariance of any panel, tried on panels that are drawn at random."""

from itertools import pairwise

import numpy as np
import pytest

import igf
from igf.risk.model import RiskModel
from igf.studies.scenarios.random_markets import random_gaps, random_market
from panels import covariance, plain_market

pytestmark = pytest.mark.filterwarnings("ignore::igf.IgfWarning")
HALF_LIVES = pytest.mark.parametrize("half_life", [None, "auto"])


def spread_ratio(matrix, returns, first, second, sign=1):
    """Predicted over sample volatility, on the days that both have."""
    variance = matrix[first, first] + matrix[second, second] - 2 * sign * matrix[first, second]
    return variance**0.5 / np.nanstd(returns[:, first] - sign * returns[:, second])


@pytest.mark.sweep
@HALF_LIVES
@pytest.mark.parametrize("seed", range(10))
def test_near_copies_keep_their_spread_among_ever_more_assets(seed, half_life):
    """A cluster of two to five, one of them perhaps an inverse fund or listed late, among ever more assets."""
    rng = np.random.default_rng([1, seed])
    n_days, size, sign = rng.integers(250, 600), rng.integers(2, 6), rng.choice([1, -1])
    returns = plain_market(n_days, 500, rng)
    returns[:, :size] = returns[:, :1] + 10 ** rng.uniform(-2, -0.3) * rng.standard_normal((n_days, size))
    returns[:, 1] *= sign
    returns[: rng.integers(n_days // 2) * (seed % 2), 1] = np.nan
    for n_assets in (20, 100, 500):
        matrix = covariance(returns[:, :n_assets], half_life)
        assert 0.75 < spread_ratio(matrix, returns, 0, 1, sign) < 1.3
        assert 0.7 < matrix[0, 0] ** 0.5 / returns[:, 0].std() < 1.3
        assert np.linalg.eigvalsh(matrix)[0] > 0


@pytest.mark.sweep
@pytest.mark.parametrize("seed", range(12))
def test_with_ample_days_a_book_that_was_not_optimised_has_its_sample_risk(seed):
    """The gaps are listings, or two or three sets of assets that never overlap."""
    rng = np.random.default_rng([2, seed])
    n_days, n_assets, n_eras = rng.integers(1200, 2000), rng.integers(60, 160), 1 + seed % 3
    whole, eras = plain_market(n_days, n_assets, rng), np.arange(n_assets) % n_eras
    missing = np.arange(n_days)[:, None] * n_eras // n_days != eras if n_eras > 1 else random_gaps(*whole.shape, rng)
    matrix, days = covariance(np.where(missing, np.nan, whole)), slice(n_days // n_eras)
    for book in (np.ones(n_assets), rng.random(n_assets) < 0.2, rng.standard_normal(n_assets)):
        book = book * (eras == 0)
        assert (book @ matrix @ book) ** 0.5 / (whole[days] @ book).std() == pytest.approx(1, abs=0.04 * n_eras)


def largest_step(panels, half_life=None):
    """Of any entry between neighbouring panels, on the scale of a correlation."""
    matrices = np.array([covariance(panel, half_life) for panel in panels])
    deviations = np.sqrt(np.diag(matrices[0]))
    return np.abs(np.diff(matrices, axis=0) / np.outer(deviations, deviations)).max()


@pytest.mark.sweep
@HALF_LIVES
@pytest.mark.parametrize("seed", range(6))
def test_a_tiny_change_of_the_returns_is_a_tiny_change_of_the_covariance(seed, half_life):
    rng = np.random.default_rng([3, seed])
    returns = random_market(rng, 40_000).returns
    returns /= np.nanstd(returns, axis=0)
    returns[:, 1] = returns[:, 0] + rng.uniform(0.02, 1) * returns[:, 1]
    assert largest_step([returns, returns + 1e-6 * rng.standard_normal(returns.shape)], half_life) < 1e-3


@pytest.mark.slow
@pytest.mark.parametrize("path", ["wild day", "undoing", "pair", "basket"])
def test_it_does_not_jump_where_a_day_turns_wild_or_a_hedge_tight(path, rng):
    """The largest of many steps is found, and cut in four again and again. A jump would stay as large."""
    returns, wrong, other = plain_market(120, 40, rng), *rng.standard_normal((2, 40))

    def at(share):
        panel = returns.copy()
        if path == "pair":
            panel[:, 1] += share * (panel[:, 0] - panel[:, 1])
        elif path == "basket":
            panel[:, 0] += share * (panel[:, 1:13].mean(axis=1) - panel[:, 0])
        else:
            size, turn = (8 * share, 1) if path == "wild day" else (8, share)
            panel[50:52] += size * np.array([wrong, (1 - turn) * other - turn * wrong])
        return panel

    shares = np.linspace(0, 0.98, 25)
    for _ in range(5):
        steps = [largest_step([at(a), at(b)]) for a, b in pairwise(shares)]
        shares = np.linspace(*shares[np.argmax(steps) :][:2], 5)
    assert max(steps) < 0.003


def test_it_keeps_the_doubt_about_the_factors_in_gaps(rng):
    """A sector lists late, all at once. What was seen says nothing of its factor before that, which was not 0."""
    sector = 1.2 * rng.standard_normal((1000, 1)) * (np.arange(80) < 12)
    whole = rng.standard_normal((1000, 1)) + sector + rng.standard_normal((1000, 80))
    returns, hedged = whole.copy(), np.r_[np.ones(12) / 12, -np.ones(68) / 68]
    returns[:600, :12] = np.nan
    assert (hedged @ covariance(returns) @ hedged) ** 0.5 == pytest.approx((whole[600:] @ hedged).std(), rel=0.12)


@pytest.mark.parametrize("n_days", [15, 30, 70])
def test_hedges_do_no_harm_where_days_are_few(n_days, monkeypatch, rng):
    """The true risk of the minimum-variance portfolio, with them and without, where none is truly close."""
    betas = rng.normal(1, 0.3, 600)
    panels = rng.standard_normal((4, n_days, 1)) * betas + rng.standard_t(5, (4, n_days, 600)) * 0.6**0.5

    def true_risk():
        weights = np.array([np.linalg.solve(covariance(panel), np.ones(600)) for panel in panels])
        weights /= weights.sum(axis=1, keepdims=True)
        return np.sqrt(np.square(weights @ betas) + np.square(weights).sum(axis=1)).mean()

    with_them = true_risk()
    monkeypatch.setattr("igf.risk.hedging.hedges.FAINT", 2)
    assert with_them < 1.01 * true_risk()


@pytest.mark.sweep
@HALF_LIVES
@pytest.mark.parametrize("seed", range(5))
def test_its_parts_multiply_as_the_matrix_does(seed, half_life):
    rng = np.random.default_rng([4, seed])
    returns = plain_market(220, 300, rng)
    returns[:, 290] = returns[:, 0] + 0.1 * returns[:, 290]
    returns[5, 3] = 50
    returns[random_gaps(220, 300, rng) | (rng.random(returns.shape) < 0.01)] = np.nan
    parts, books = RiskModel(returns).covariance(half_life), rng.standard_normal((300, 3))
    matrix = parts.matrix()
    np.testing.assert_allclose(parts @ books, matrix @ books, atol=1e-9)
    np.testing.assert_allclose(parts.diagonal(), np.diag(matrix))


@pytest.mark.parametrize("market", ["sp500/sp500_adjclose", "markets/stoxx600", "markets/japan500"])
def test_the_closest_real_pairs_keep_their_spread(market, real_data):
    prices = igf.read_prices(real_data / f"{market}.csv.gz", start="2020-12-31", end="2021-12-31")
    returns = igf.log_returns(prices).to_numpy()
    closest = np.argsort(-np.triu(np.corrcoef(returns.T), 1), axis=None)[:5]
    matrix = covariance(returns)
    ratios = [spread_ratio(matrix, returns, *np.unravel_index(pair, matrix.shape)) for pair in closest]
    assert len(matrix) >= 450 and min(ratios) > 0.8 and max(ratios) < 1.4
