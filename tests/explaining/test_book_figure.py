"""A book's risk is right, or refused."""

import json

import numpy as np
import pandas as pd
import pytest

import igf
from igf.cli.main import main
from igf.risk.year import variance_ratio
from two_factors import PRICES, RETURNS, changed

pytestmark = pytest.mark.filterwarnings("ignore::igf.IgfWarning")
EQUAL = dict.fromkeys(RETURNS.columns[:10], 0.1)


def explained(prices):
    return igf.explain(igf.log_returns(prices))


def after_split(prices, row, asset, ratio):
    return changed(prices, slice(row, None), asset, prices.iloc[row:, asset] / ratio)


@pytest.fixture(scope="module")
def found():
    return explained(PRICES)


def test_it_is_a_forecast_with_the_whole_samples_figure_beside_it():
    found = igf.explain(changed(RETURNS, slice(-15, None), slice(None), 4 * RETURNS[-15:]))
    forecast, whole = found.risk(EQUAL), found.risk(EQUAL, half_life=None)
    assert forecast.annual_volatility > 1.8 * whole.annual_volatility
    assert forecast.whole_sample_volatility == whole.annual_volatility == whole.whole_sample_volatility
    assert f"The whole sample has {whole.annual_volatility:.2%}" in forecast.basis() and whole.half_life is None
    assert igf.explain(RETURNS, half_life=30).risk(EQUAL).half_life == 30


def test_coins_in_the_file_leave_a_book_of_stocks_its_calendar(found, rng):
    days = pd.date_range(PRICES.index[0], PRICES.index[-1])
    coins = pd.DataFrame(np.exp(0.04 * rng.standard_normal((len(days), 20)).cumsum(axis=0)), days).add_prefix("coin")
    mixed = explained(PRICES.join(coins, how="outer"))
    stocks = mixed.risk(EQUAL, half_life=None)
    assert stocks.annual_volatility == pytest.approx(found.risk(EQUAL).whole_sample_volatility, rel=0.02)
    coin = mixed.risk({"coin0": 0.2}, half_life=None)
    assert (stocks.periods_in_a_year, coin.periods_in_a_year) == (found.risk(EQUAL).periods_in_a_year, 365)
    both = mixed.risk(EQUAL | {"coin0": 0.2}, half_life=None).annual_volatility
    assert both == pytest.approx(np.hypot(stocks.annual_volatility, coin.annual_volatility), rel=0.06)


@pytest.mark.parametrize("echo", [-0.5, 0, 0.4])
def test_the_variance_ratio_is_that_of_a_moving_average(echo, rng):
    """For eₜ + θeₜ₋₁ the first autocorrelation is θ/(1 + θ²), and there is no other."""
    shocks = rng.standard_normal(20_001)
    expected = 1 + 2 * (10 / 11) * echo / (1 + echo**2)
    assert variance_ratio(shocks[1:] + echo * shocks[:-1]) == pytest.approx(expected, rel=0.1)


def test_a_market_that_closes_earlier_is_hedged_over_a_year(rng):
    news = rng.standard_normal((1501, 1))
    returns = 0.01 * np.c_[news[1:] + rng.standard_normal((1500, 20)), news[:-1] + rng.standard_normal((1500, 20))]
    book = np.r_[np.ones(20), -np.ones(20)] / 20
    risk = igf.explain(returns).risk(dict(enumerate(book)), half_life=None)
    by_ten_days = pd.Series(returns @ book).rolling(10).sum().std() * 25.2**0.5
    assert risk.annual_volatility == pytest.approx(by_ten_days, rel=0.15) and "partly undone" in risk.summary()


def test_percent_gives_the_same_risk_and_what_cannot_be_told_is_refused(found):
    returns, money = igf.log_returns(PRICES), {name: 1e6 * weight for name, weight in EQUAL.items()}
    expected = found.risk(money).annual_volatility
    assert igf.explain(100 * returns).risk(money).annual_volatility == pytest.approx(expected, rel=1e-3)
    wild = 6 * RETURNS
    with pytest.raises(igf.DataError, match="fractions or percent"):
        igf.explain(wild).risk(EQUAL)
    by_prices, by_percent = explained(np.exp(wild.cumsum())).risk(EQUAL), igf.explain(100 * wild).risk(EQUAL)
    assert by_prices.annual_volatility == pytest.approx(by_percent.annual_volatility, rel=0.03)


def test_a_factor_that_is_not_confirmed_is_no_exposure_and_a_label_has_both_sides(found):
    risk = found.risk({"A00": 1, "A01": -1})
    assert " vs " in risk.factors["label"]["G2"] and "G2" in risk.summary()
    risk.factors.loc["G2", "confirmed"] = False
    line = f"1 factor(s) that are not confirmed give {risk.factors['share']['G2']:.0%} together."
    assert "G2" not in risk.summary() and line in risk.summary() and line in found.to_html(risk=risk)


def test_positions_without_prices_stop_it_beyond_two_percent(found):
    assert found.risk(EQUAL | {"NOPE": 0.02}).covered == pytest.approx(1 / 1.02)
    with pytest.raises(igf.DataError, match=r"3% of the book has no prices.*NOPE.*--leave-out"):
        found.risk(EQUAL | {"NOPE": -0.03})
    with pytest.raises(igf.DataError, match="50% of the benchmark"):
        found.risk(EQUAL, {"A20": 0.5, "NOPE": 0.5})
    assert "for 50% of the benchmark" in found.risk(EQUAL, {"A20": 0.5, "NOPE": 0.5}, leave_out=True).headline()


def test_a_holding_whose_prices_ended_has_no_forecast():
    found = explained(changed(PRICES, slice(-30, None), 0, np.nan))
    with pytest.raises(igf.DataError, match=r"A00 \(\+0.1\): their prices have ended"):
        found.risk(EQUAL)
    assert found.risk(EQUAL, half_life=None).covered == 1


def test_a_copy_keeps_its_weight(found):
    with_copy = explained(PRICES.assign(COPY=2 * PRICES["A00"])).risk({"A00": 0.5, "COPY": 0.5}, half_life=None)
    assert with_copy.annual_volatility == pytest.approx(found.risk({"A00": 1}).whole_sample_volatility, rel=0.02)


@pytest.mark.parametrize("ratio", [1.5, 2, 7, 0.1])
def test_a_split_stops_it_and_either_cure_works(ratio, found):
    split, book = explained(after_split(PRICES, 200, 0, ratio)), {"A00": 1}
    with pytest.raises(igf.DataError, match=rf"A00 on {PRICES.index[200]:%Y-%m-%d} .*--jumps drop.*--jumps keep"):
        split.risk(book)
    clean = found.risk(book).annual_volatility
    assert split.risk(book, jumps="drop").annual_volatility == pytest.approx(clean, rel=0.03)
    in_sample = np.log(after_split(PRICES, 200, 0, ratio)["A00"]).diff().std() * 261**0.5
    assert 0.5**0.5 * in_sample < split.risk(book, jumps="keep").whole_sample_volatility < 1.02 * in_sample
    assert split.risk({"A01": 1, "A00": 0.01}).annual_volatility < 1.1 * found.risk({"A01": 1}).annual_volatility


def test_the_command_takes_the_options_and_trusts_an_adjusted_column(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    long = after_split(PRICES, 200, 0, 2).rename_axis(columns="Symbol").stack()
    for column in ("Close", "Adj Close"):
        long.rename(column).to_csv(f"{column}.csv")
    (tmp_path / "book.csv").write_text("Symbol,Weight\nA00,0.9\nNOPE,0.1\n")

    def run(prices, *options):
        status = main(["explain", f"{prices}.csv", "--weights", "book.csv", "--json", *options])
        printed = capsys.readouterr()
        return printed.err if status else json.loads(printed.out)["risk"]

    assert "--leave-out" in run("Close") and "--jumps" in run("Close", "--leave-out")
    assert run("Adj Close", "--leave-out")["annual_volatility"] == pytest.approx(
        run("Close", "--leave-out", "--jumps", "keep")["annual_volatility"]
    )
    whole = run("Close", "--leave-out", "--jumps", "drop", "--half-life", "none")
    assert not whole["is_forecast"] and whole["covered"] == pytest.approx(0.9)


DAMAGES = ["unpriced", "split", "percent", "coins", "shares", "small percents", "accounts", "ended"]


@pytest.mark.sweep
@pytest.mark.parametrize("damage", DAMAGES)
@pytest.mark.parametrize("seed", range(5))
def test_a_damaged_panel_or_book_gives_the_clean_figure_or_a_refusal(seed, damage, tmp_path):
    rng = np.random.default_rng([10, seed])
    n_days, n_assets, n_held = rng.integers(500, 900), rng.integers(100, 250), rng.integers(3, 30)
    sectors = 0.5 * rng.standard_normal((n_days, 10))[:, np.arange(n_assets) % 10]
    moves = rng.standard_normal((n_days, 1)) + sectors + rng.standard_t(5, (n_days, n_assets))
    dates = pd.bdate_range("2019-01-01", periods=n_days)
    prices = pd.DataFrame(50 * np.exp((moves * rng.uniform(0.006, 0.015, n_assets)).cumsum(axis=0)), dates).add_prefix(
        "S"
    )
    values = (1e4 * rng.lognormal(size=n_held)).round(2)
    book = pd.DataFrame({"Symbol": prices.columns[:n_held], "Value": values})
    clean, hit = explained(prices).risk(book).annual_volatility, rng.choice(n_held, rng.integers(1, n_held), False)

    if damage == "unpriced":
        prices = prices.drop(columns=prices.columns[hit])
    if damage == "ended":
        prices.iloc[-rng.integers(13, 200) :, hit] = np.nan
    if damage == "split":
        for asset in hit[:4]:
            prices = after_split(prices, rng.integers(1, n_days), asset, rng.choice([1.5, 2, 3, 4, 10, 0.1]))
    if damage == "coins":
        days = pd.date_range(dates[0], dates[-1])
        prices = prices.join(
            pd.DataFrame(np.exp(rng.normal(0, 0.04, (len(days), 30)).cumsum(axis=0)), days), how="outer"
        )
    if damage == "shares":
        book = book[["Symbol"]].assign(Amount=np.ceil(values / prices.iloc[-1, :n_held].to_numpy()))
    if damage == "small percents":
        book, clean = book[["Symbol"]].assign(Weight=1.9 * values / values.max()), clean * 0.019 / values.max()
    if damage == "accounts":
        accounts = np.where(np.arange(n_held) < len(hit), "Joint", "Pension")
        book = book.assign(Account=accounts, Weight=100 * values / book.groupby(accounts)["Value"].transform("sum"))
    returns = 100 * prices.pct_change()[1:] if damage == "percent" else igf.log_returns(prices)
    try:
        risk = igf.explain(returns).risk(book)
    except igf.DataError:
        assert damage not in ("percent", "coins", "accounts")
    else:
        assert risk.annual_volatility == pytest.approx(clean, rel=0.1)
