"""Laws for untidy prices: every route gives the same numbers, and no move is lost or made up."""

import json
import os

import numpy as np
import pandas as pd
import pytest

import igf
from igf.cli.main import main
from igf.output.records import plain

pytestmark = pytest.mark.filterwarnings("ignore::igf.IgfWarning")


def tidy(rng, n_days=260, n_assets=60):
    """Synthetic prices with a market and one style."""
    loadings = np.c_[rng.normal(1, 0.2, n_assets), rng.normal(0, 0.7, n_assets)]
    returns = 0.01 * (rng.standard_normal((n_days, 2)) @ loadings.T + rng.standard_normal((n_days, n_assets)))
    days = pd.bdate_range("2020-01-01", periods=n_days, name="Date")
    return pd.DataFrame(50 * np.exp(returns.cumsum(axis=0)), days, [f"A{k}" for k in range(n_assets)])


def untidy(seed):
    """With listings, delistings, halts, and the holidays of one exchange. Some vendors fill those, and some do not."""
    rng = np.random.default_rng(seed)
    prices = tidy(rng)
    for asset in rng.choice(60, 6, replace=False):
        prices.iloc[: rng.integers(1, 120), asset] = np.nan
    for asset in rng.choice(60, 3, replace=False):
        prices.iloc[-rng.integers(1, 40) :, asset] = np.nan
    for asset in rng.choice(60, 8, replace=False):
        start = rng.integers(1, 220)
        prices.iloc[start : start + rng.choice([1, 3, 10, 25]), asset] = np.nan
    prices.iloc[[1, *rng.choice(258, 4)], :20] = np.nan
    return prices.ffill(limit_area="inside") if seed % 3 == 2 else prices


@pytest.fixture
def command(tmp_path, capsys):
    def run(prices, words):
        prices.to_parquet(tmp_path / "prices.parquet")
        name, *options = words.split()
        assert main([name, str(tmp_path / "prices.parquet"), *options, "--json"]) == 0
        printed = json.loads(capsys.readouterr().out)
        return {key: value for key, value in printed.items() if key not in ("input", "warnings", "version")}

    return run


@pytest.mark.sweep
@pytest.mark.parametrize("seed", range(10))
def test_the_command_and_python_give_the_same_numbers(seed, command):
    prices = untidy(seed)
    returns = igf.log_returns(prices)
    counts = {method: igf.count_factors(returns, method) for method in ("robust-igf", "igf")}
    assert command(prices, "count") == counts["robust-igf"].to_dict() == igf.count_factors(returns).to_dict()
    assert command(prices, "count --method igf") == counts["igf"].to_dict()
    assert counts["robust-igf"].n_factors == 2

    compared = igf.compare(returns)
    assert command(prices, "compare")["methods"] == plain(compared)
    found = igf.explain(returns)
    assert command(prices, "explain") == found.to_dict()
    assert (found.n_global, found.n_paper) == tuple(count.n_factors for count in counts.values())
    assert compared["n_factors"][list(counts)].tolist() == [found.n_global, found.n_paper]
    for method in counts:
        rolled = igf.rolling(returns, method, window=150, step=50)
        assert command(prices, f"rolling --method {method} --window 150 --step 50")["windows"] == plain(rolled)


@pytest.mark.parametrize("frequency", [None, "weekly"])
@pytest.mark.parametrize("seed", range(6))
def test_the_papers_method_rebuilds_the_papers_cleaning(seed, frequency):
    prices = untidy(seed + (seed % 3 == 2 and bool(frequency)))  # weekly returns lose a halt that a vendor filled
    ours, papers = (igf.log_returns(prices, fill=fill, frequency=frequency) for fill in (False, True))
    rebuilt, expected = (igf.count_factors(returns, "igf") for returns in (ours, papers))
    assert rebuilt.loadings.index.equals(papers.columns)
    np.testing.assert_allclose(rebuilt.spectrum.eigenvalues, expected.spectrum.eigenvalues, rtol=1e-9, atol=1e-12)


@pytest.mark.parametrize("seed", range(10))
def test_an_assets_moves_add_up_to_its_change_in_price(seed):
    prices = untidy(seed)
    change = np.log(prices.ffill().iloc[-1] / prices.bfill().iloc[0])
    pd.testing.assert_series_equal(igf.log_returns(prices).sum(), change, check_names=False)


def test_a_fall_across_a_halt_is_as_risky_as_without_the_halt(rng):
    prices = tidy(rng)
    prices.iloc[103:, 0] *= 0.4
    halted = prices.copy()
    halted.iloc[100:103, 0] = np.nan
    with_halt, without = (
        igf.explain(igf.log_returns(one)).risk({"A0": 1}, jumps="keep").volatility for one in (halted, prices)
    )
    assert with_halt == pytest.approx(without, rel=0.1) and with_halt > 0.04


@pytest.mark.parametrize("lost", ["prices", "returns"])
def test_many_gaps_bias_no_volatility_and_lose_no_return_of_one_day(lost, rng):
    prices = tidy(rng, 1000)
    gaps = (rng.random(prices.shape) < 0.3) & (np.arange(60) < 30)
    whole = igf.log_returns(prices)
    returns = igf.log_returns(prices.mask(gaps)) if lost == "prices" else whole.mask(gaps[1:])
    found = igf.explain(returns)
    assert np.sqrt(np.diag(found.covariance) / whole.var())[:30].mean() == pytest.approx(1, abs=0.03)
    assert lost == "prices" or found.residuals.isna().equals(returns.isna())


@pytest.mark.parametrize("factor", [100, 0.01, 10, 0.5])
def test_a_bad_print_is_named_and_counts_as_missing(factor, rng):
    prices = tidy(rng)
    bad, missing = prices.copy(), prices.copy()
    bad.iloc[[50, 52], 3] *= factor
    missing.iloc[[50, 52], 3] = np.nan
    with pytest.warns(igf.CleaningWarning, match="bad print.*A3 on 2020-03-11"):
        pd.testing.assert_frame_equal(igf.log_returns(bad), igf.log_returns(missing))


def test_a_crash_that_recovers_and_a_penny_stocks_tick_are_no_bad_prints(rng):
    prices = tidy(rng)
    prices.iloc[50] *= 0.88
    prices.iloc[50, 3] *= 0.6
    prices["A4"] = np.where(rng.random(260) < 0.1, 0.02, 0.01)
    assert "bad print" not in str(igf.log_returns(prices).attrs["notes"])


@pytest.mark.parametrize("method", ["robust-igf", "igf"])
def test_copies_change_no_count(method):
    returns = igf.log_returns(untidy(0))[:100]
    copied = returns.join(100 * returns.iloc[:, 10:40].add_suffix(" again"))
    with_copies, without = (igf.count_factors(one, method).components for one in (copied, returns))
    np.testing.assert_allclose(with_copies["eigenvalue"], without["eigenvalue"], rtol=1e-3)


def test_the_obvious_calls_find_the_examples_three_factors():
    returns = igf.log_returns(igf.example_market()[0])
    assert returns.shape[1] == 160 and igf.count_factors(returns).n_factors == 3
    assert igf.rolling(returns, step=80).attrs["median"] == 3


def test_a_matrix_gets_the_papers_method_and_the_result_says_so(rng):
    result = igf.count_factors(igf.log_returns(tidy(rng)).corr(), n_observations=259, k_max=10)
    assert result.method == "igf" and "the paper's method" in result.summary() and result.to_dict()["note"]


@pytest.mark.parametrize("function", [igf.count_factors, igf.rolling])
def test_an_option_of_the_papers_method_asks_for_that_method(function, rng):
    returns = igf.log_returns(tidy(rng, 900))
    with pytest.raises(igf.OptionError, match=r'--method igf \(method="igf"\)'):
        function(returns, k_max=10)
    function(returns, k_max=10, method="igf")


def test_a_private_file_stays_private_behind_its_link_and_the_page_has_no_path(tmp_path, rng):
    tidy(rng).to_csv(tmp_path / "prices.csv")
    (tmp_path / "book.csv").write_text("symbol,weight\nA1,0.5\nA2,0.5\n")
    (tmp_path / "report.html").touch(mode=0o600)
    (tmp_path / "latest.html").symlink_to("report.html")
    assert (
        main(f"explain {tmp_path}/prices.csv --weights {tmp_path}/book.csv --html {tmp_path}/latest.html".split()) == 0
    )
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert (tmp_path / "latest.html").is_symlink() and (tmp_path / "report.html").stat().st_mode & 0o777 == 0o600
    assert "prices.csv" in page and tmp_path.name not in page


def test_the_input_is_not_replaced_under_another_name(tmp_path, rng):
    """A hard link stands in for a file system that ignores case."""
    tidy(rng).to_csv(tmp_path / "Prices.csv")
    os.link(tmp_path / "Prices.csv", tmp_path / "same.csv")
    assert main(f"explain {tmp_path}/Prices.csv --covariance {tmp_path}/same.csv".split()) == 2
