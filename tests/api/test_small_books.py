"""Twins, clusters, funds, crosses and curves: the covariance agrees with the sample on small books of them."""

import numpy as np
import pytest
from scipy.optimize import minimize

import igf
from igf.risk.covariance import Covariance
from igf.risk.hedging.hedges import find_hedges
from igf.risk.hedging.matching import matched
from igf.risk.hedging.stretch import Stretch
from igf.risk.unseen import Unseen
from panels import covariance, plain_market

pytestmark = pytest.mark.filterwarnings("ignore::igf.IgfWarning")
HALF_LIVES = pytest.mark.parametrize("half_life", [None, "auto"])


# Each takes stocks, and gives the returns of a family of related assets and some books of those, as rows.
def twins(given, rng):
    sign, noise = rng.choice([1, -1]), 10 ** rng.uniform(-1.7, -0.3) * rng.standard_normal(len(given))
    return np.c_[given[:, 0], sign * given[:, 0] + noise], [[1, -sign], [1, sign]]


def cluster(given, rng):
    size = rng.integers(5, 16)
    members = given[:, :1] + rng.uniform(0.4, 0.8) * rng.standard_normal((len(given), size))
    return members, [np.ones(size), np.resize([1, -1], size), np.r_[size - 1, -np.ones(size - 1)]]


def fund(given, rng):
    weights = -np.sort(-rng.lognormal(size=rng.integers(3, 30)))
    weights /= weights.sum()
    holdings = given[:, : len(weights)]
    price = holdings @ weights + rng.uniform(0.02, 0.1) * rng.standard_normal(len(given))
    largest = np.where(np.arange(len(weights)) < 5, weights, 0)
    return np.c_[price, holdings], [np.r_[1, -weights], np.r_[1, -largest / largest.sum()]]


def crosses(given, rng):
    """Of five currencies, the second pegged to the first. The books are triangles."""
    currencies = rng.standard_normal((len(given), 5)) * rng.uniform(0.5, 1.2, 5)
    currencies[:, 1] = currencies[:, 0] + 0.03 * currencies[:, 1]
    pairs = [(i, j) for i in range(5) for j in range(i)]
    rates = np.column_stack([currencies[:, i] - currencies[:, j] for i, j in pairs])
    one = dict(zip(pairs, np.eye(len(pairs)), strict=True))
    triangles = [one[i, j] + one[j, k] - one[i, k] for i, j in pairs for k in range(j)]
    return rates + 0.02 * rng.standard_normal(rates.shape), triangles


def curve(given, rng):
    """The books are spreads and butterflies."""
    places = np.linspace(0, 1, rng.integers(6, 20))
    shapes = np.array([np.ones(len(places)), 0.5 * np.exp(-3 * places)])
    noise = rng.uniform(0.02, 0.1) * rng.standard_normal((len(given), len(places)))
    steps = np.eye(len(places))
    return rng.standard_normal((len(given), 2)) @ shapes + noise, [*np.diff(steps, axis=0), *np.diff(steps, 2, axis=0)]


FAMILIES = pytest.mark.parametrize("family", [twins, cluster, fund, crosses, curve])


def market(family, n_days, n_others, rng):
    """The family's assets come first. The books are its own, and each of its assets alone."""
    given = plain_market(n_days, 30 + n_others, rng)[:, rng.permutation(30 + n_others)]
    related, books = family(given[:, :30], rng)
    return 0.01 * np.c_[related, given[:, 30:]], np.r_[books, np.eye(related.shape[1])]


def hedges_of(returns):
    return find_hedges(returns - returns.mean(axis=0), np.zeros_like(returns))


def risks(matrix, books):
    return np.sqrt(np.diag(books @ matrix[: books.shape[1], : books.shape[1]] @ books.T))


@pytest.mark.sweep
@HALF_LIVES
@FAMILIES
@pytest.mark.parametrize("seed", range(6))
def test_with_ample_days_a_small_book_has_its_sample_risk(seed, family, half_life):
    """Of three panels one is complete, one has scattered gaps, and in one a fifth of the assets list late."""
    rng = np.random.default_rng([5, seed])
    whole, books = market(family, rng.integers(600, 1000), rng.integers(30, 200), rng)
    returns = whole.copy()
    if seed % 3 == 1:
        returns[rng.random(returns.shape) < 0.01] = np.nan
    if seed % 3 == 2:
        returns[: len(returns) // 4, 1::5] = np.nan
    matrix = covariance(returns, half_life)
    ratios = risks(matrix, books) / risks(np.cov(whole.T), books)
    most = 1.2 if half_life is None else 1.33
    assert 1 / most < ratios.min() and ratios.max() < most
    assert np.linalg.eigvalsh(matrix)[0] > 0


@pytest.mark.sweep
@HALF_LIVES
@FAMILIES
@pytest.mark.parametrize("seed", range(3))
def test_a_books_risk_hardly_depends_on_assets_that_it_does_not_hold(seed, family, half_life):
    """The others are first related assets, and then ever more stocks."""
    rng = np.random.default_rng([6, seed])
    returns, books = market(family, rng.integers(500, 750), 300, rng)
    n_related = books.shape[1]
    found = np.array([risks(covariance(returns[:, : n_related + k], half_life), books) for k in (10, 60, 300)])
    assert (found.max(axis=0) / found.min(axis=0)).max() < 1.2
    without_relatives = covariance(np.delete(returns, np.s_[1:n_related], axis=1), half_life)
    assert found[-1, -n_related] == pytest.approx(without_relatives[0, 0] ** 0.5, rel=0.1 if half_life else 0.03)


def test_every_asset_has_its_sample_variance_even_where_betas_change_in_a_crisis(rng):
    betas = np.where(np.arange(700)[:, None] < 30, rng.uniform(0.5, 1.5, 60), 1)
    market_returns = rng.standard_normal((700, 1)) * np.where(np.arange(700) < 30, 6, 1)[:, None]
    returns = market_returns * betas + rng.standard_normal((700, 60))
    np.testing.assert_allclose(np.sqrt(np.diag(covariance(returns))), returns.std(axis=0), rtol=0.03)


@HALF_LIVES
def test_a_bad_price_of_a_twin_or_a_holding_reaches_no_other_asset(half_life, rng):
    for family in (twins, fund):
        returns = market(family, 500, 40, rng)[0]
        spoilt = returns.copy()
        spoilt[200, 1] -= np.log(4)
        before, after = (np.delete(np.diag(covariance(panel, half_life)), 1) for panel in (returns, spoilt))
        np.testing.assert_allclose(after, before, rtol=0.1)


def test_a_crash_that_a_fund_shares_with_its_holding_is_hedged(rng):
    returns = 0.01 * plain_market(750, 60, rng)
    returns[300, 0] = -0.5
    returns[:, -1] = returns[:, :10].mean(axis=1) + 5e-4 * rng.standard_normal(750)
    book = np.r_[-np.ones(10) / 10, np.zeros(49), 1]
    assert (book @ covariance(returns) @ book) ** 0.5 == pytest.approx((returns @ book).std(), rel=0.25)


def test_an_index_of_all_the_assets_is_hedged_by_them(rng):
    returns = 0.01 * plain_market(500, 300, rng)
    returns = np.c_[returns, returns.mean(axis=1) + 2e-4 * rng.standard_normal(500)]
    book = np.r_[-np.ones(300) / 300, 1]
    assert (book @ covariance(returns) @ book) ** 0.5 == pytest.approx((returns @ book).std(), rel=0.2)


@pytest.mark.parametrize("n_assets", [2, 6, 40])
def test_a_panel_of_nothing_but_copies_has_a_covariance(n_assets, rng):
    returns = 0.01 * (rng.standard_normal((80, 1)) + 1e-6 * rng.standard_normal((80, n_assets)))
    matrix = covariance(returns)
    assert np.linalg.eigvalsh(matrix)[0] > 0
    np.testing.assert_allclose(matrix, returns.var(), rtol=0.1)


def test_a_funds_hedge_is_its_holdings_and_plain_stocks_have_none(rng):
    returns = rng.standard_normal((600, 1)) + rng.standard_normal((600, 150))
    assert not len(hedges_of(returns).trust)
    weights = np.r_[rng.dirichlet(np.full(12, 5)), np.zeros(138)]
    returns = np.c_[returns, returns @ weights + 0.02 * rng.standard_normal(600)]
    hedges = hedges_of(returns)
    book = hedges.books.toarray()[:, hedges.variances.argmin()] / hedges.units
    np.testing.assert_allclose(-book[:-1] / book[-1], weights, atol=0.005)


def as_parts(matrix):
    size = len(matrix)
    unseen = Unseen(np.zeros((size, 0)), np.zeros((1, size), bool), np.ones(1))
    return Covariance(((matrix, np.eye(size)),), np.zeros(size), unseen, np.ones(size), np.zeros((0, size)))


def test_the_stretch_is_the_manuals_and_is_undone(rng):
    returns = market(fund, 400, 20, rng)[0]
    returns -= returns.mean(axis=0)
    hedges = hedges_of(returns)
    books, stretch = hedges.books.toarray(), Stretch(hedges)
    n_alike = np.maximum((books.T @ books) ** 2 @ hedges.trust, 2)
    by_formula = np.eye(len(books)) + books * hedges.trust / (n_alike * hedges.variances**0.5) @ books.T
    stretched = stretch.applied(returns)
    np.testing.assert_allclose(stretched, returns / hedges.units @ by_formula, atol=1e-8)
    np.testing.assert_allclose(stretch.undone(as_parts(np.cov(stretched.T))).matrix(), np.cov(returns.T), atol=1e-12)


def test_matching_gives_the_nearest_covariance_that_a_general_optimiser_finds(rng):
    start, books = np.cov(rng.standard_normal((4, 12))), rng.standard_normal((4, 3))
    targets = np.diag(books.T @ start @ books) * [0.1, 1, 2]
    lower = np.tril_indices(4)

    def matrix_of(entries):
        root = np.zeros((4, 4))
        root[lower] = entries
        return root @ root.T

    def divergence(entries):
        ratio = np.linalg.solve(start, matrix_of(entries))
        return np.trace(ratio) - np.linalg.slogdet(ratio)[1]

    met = {"type": "eq", "fun": lambda entries: np.diag(books.T @ matrix_of(entries) @ books) / targets - 1}
    best = minimize(divergence, np.linalg.cholesky(start)[lower], constraints=met, tol=1e-12, options={"maxiter": 500})
    np.testing.assert_allclose(
        matched(as_parts(start), books, targets, np.zeros(3)).matrix(), matrix_of(best.x), atol=2e-3
    )


def test_more_hedges_than_can_be_matched_leave_the_tightest_right(monkeypatch, rng):
    monkeypatch.setattr("igf.risk.hedging.hedges.MOST_HEDGES", 20)
    monkeypatch.setattr("igf.risk.hedging.small_books.MOST_MATCHED", 10)
    returns = rng.standard_normal((500, 1)) + rng.standard_normal((500, 100))
    returns[:, 1:40:2] = returns[:, :40:2] + np.geomspace(0.05, 1, 20) * returns[:, 1:40:2]
    assert len(hedges_of(returns).trust) == 20
    spread = np.array([[1, -1]])
    assert risks(covariance(returns), spread) == pytest.approx(risks(np.cov(returns.T), spread), rel=0.1)


@pytest.mark.parametrize("last", ["2017-06-30", "2021-12-31"])
def test_real_sector_funds_against_their_largest_holdings(last, real_data):
    """The holdings' weights are fitted on the year before the window, as positive weights that track the fund."""
    from scipy.optimize import nnls

    funds = {"XLE": "Energy", "XLU": "Utilities", "XLV": "Health Care", "XLP": "Consumer Staples"}
    sectors = np.loadtxt(real_data / "sp500/constituents.csv", str, delimiter=",", quotechar='"', skiprows=1)
    prices = igf.read_prices(real_data / "sp500/sp500_adjclose.csv.gz", start="2013-01-01", end=last)
    prices = prices.join(igf.read_prices(real_data / "markets/etf_multiasset.csv.gz")[list(funds)])
    returns = prices[-751:].dropna(axis=1).pct_change()[1:]
    before, window = returns[:250], returns[250:]
    matrix = covariance(window)
    for symbol, sector in funds.items():
        members = returns.columns.isin(sectors[sectors[:, 2] == sector, 0])
        book = np.zeros(len(members))
        book[members] = nnls(before.loc[:, members], before[symbol])[0]
        book[np.argsort(-book)[20:]] = 0
        book = (returns.columns == symbol) - book / book.sum()
        assert 0.8 < (book @ matrix @ book) ** 0.5 / (window @ book).std() < 1.25
    for twin in returns.columns.get_indexer(["GOOG", "GOOGL"]):
        assert matrix[twin, twin] ** 0.5 == pytest.approx(window.iloc[:, twin].std(), rel=0.05)
