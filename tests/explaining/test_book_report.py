"""A book's report, and a chain of them from day to day."""

import json
import os
import re

import numpy as np
import pandas as pd
import pytest

import igf
from igf.cli.main import main
from igf.explaining.matching import earlier_loadings, named_like, with_retired
from igf.returns.periods import periods_in_a_year

pytestmark = pytest.mark.filterwarnings("ignore::igf.IgfWarning")
PRICES, SECTORS = igf.example_market()
PRICES = PRICES.iloc[-260:, ::2]
NAMES = list(PRICES)
BOOK, EQUAL = {NAMES[0]: 0.5, NAMES[1]: 0.3, NAMES[-1]: 0.2}, dict.fromkeys(NAMES, 1 / 80)


@pytest.fixture(scope="module")
def found():
    return igf.explain(igf.log_returns(PRICES), groups=SECTORS, half_life=30)


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    PRICES.to_csv("p.csv")
    pd.Series(BOOK, name="weight").to_csv("w.csv")

    def run(words):
        status = main(["explain", *words.split()])
        return status, *capsys.readouterr()

    return run


def test_the_tracking_error_is_the_volatility_of_the_difference(found):
    risk, active = found.risk(BOOK, EQUAL), pd.Series(BOOK).sub(pd.Series(EQUAL), fill_value=0)[NAMES]
    assert risk.volatility == pytest.approx((active @ found.covariance @ active) ** 0.5)
    assert risk.book_volatility == pytest.approx(found.risk(BOOK).annual_volatility)
    assert risk.benchmark_volatility == pytest.approx(found.risk(EQUAL).annual_volatility)
    assert risk.headline().startswith("The tracking error") and risk.positions["share"].sum() == pytest.approx(1)
    in_money = pd.DataFrame({"Market Value": {name: 8000 * w for name, w in BOOK.items()} | {"Cash": 2000}})
    invested = {name: 0.8 * weight for name, weight in BOOK.items()}
    assert found.risk(in_money, EQUAL).volatility == pytest.approx(found.risk(invested, EQUAL).volatility)
    with pytest.raises(igf.DataError, match="same weights"):
        found.risk(BOOK, BOOK)


def test_each_label_has_its_net_weight_and_its_positions_shares(found):
    risk, first = found.risk(BOOK, EQUAL), SECTORS[NAMES[0]]
    members = [name for name in NAMES if SECTORS[name] == first]
    assert risk.groups.index[0] == first and risk.groups["share"].sum() == pytest.approx(1)
    assert risk.groups.loc[first].tolist() == pytest.approx([0.8 - 10 / 80, risk.positions["share"][members].sum()])
    assert igf.explain(igf.log_returns(PRICES)).risk(BOOK).groups is None


def test_values_give_the_risk_in_money(found, tmp_path):
    (tmp_path / "w.csv").write_text("Symbol,Value\n" + "".join(f"{name},${1e6 * w}\n" for name, w in BOOK.items()))
    assert f"${1e6 * found.risk(BOOK).annual_volatility:,.0f} a year" in found.risk(tmp_path / "w.csv").headline()


def test_sources_and_hedges_are_listed_apart_and_the_book_comes_first(found):
    risk = found.risk({NAMES[0]: 1, NAMES[1]: -0.2})
    sources, _, hedges = risk.summary().partition("Sources:")[2].partition("Hedges:")
    held, sold = f"+100.0%  {NAMES[0]}", f"-20.0%  {NAMES[1]}"
    assert held in sources and sold in hedges and sold not in sources and held not in hedges
    page = found.to_html(risk=risk)
    assert page.index("The largest sources") < page.index("The largest hedges") < page.index("global factors")
    assert f"{risk.factors['volatility']['G1']:.1%}" in page and "at a half-life of 30 periods" in page
    assert risk.periods_in_a_year == 260  # 258 steps in 362 days
    assert risk.factors["volatility"]["G1"] == pytest.approx((found.factor_covariance.iloc[0, 0] * 260) ** 0.5)


@pytest.mark.parametrize(
    ("flag", "half_life", "said"), [("--half-life none", None, "no forecast"), ("--half-life 20", 20, "of 20 ")]
)
def test_the_screen_and_the_json_say_whether_it_is_a_forecast(flag, half_life, said, run):
    screen = run(f"p.csv --weights w.csv {flag}")[1]
    assert screen.index("The book's volatility") < screen.index(said) < screen.index("global factor")
    risk = json.loads(run(f"p.csv --weights w.csv {flag} --json")[1])["risk"]
    assert (risk["half_life"], risk["is_forecast"]) == (half_life, bool(half_life))


def test_a_position_is_named_with_its_true_reason(run):
    prices = PRICES.assign(NEW=PRICES.iloc[-20:, 5] + 1, COPY=PRICES[NAMES[7]] * 2)
    prices.iloc[-9:, 1] = np.nan
    prices.to_csv("p.csv")
    pd.Series(BOOK | dict.fromkeys(["NEW", "COPY", "NOPE"], 0.1)).to_csv("w.csv")
    said = " ".join("".join(run("p.csv --weights w.csv --leave-out --half-life none")[1:]).split())
    assert "Left out NEW (+0.1): short history" in said and "Left out COPY" not in said
    assert "lacks NOPE (+0.1)." in said and f"No new price for {NAMES[1]} (since {prices.index[-10].date()})" in said
    for returns in (igf.log_returns(prices), np.log(prices).diff()[1:]):
        with pytest.warns(igf.CleaningWarning, match=r"Left out NEW \(\+0.1\): (short history|they have too few)"):
            igf.explain(returns).risk(BOOK | {"NEW": 0.1}, leave_out=True)


def bars(days):
    return pd.DatetimeIndex([day + pd.Timedelta(minutes=585 + 15 * k) for day in days for k in range(26)])[1:]


@pytest.mark.parametrize(
    ("dates", "periods"),
    [
        (pd.bdate_range("2018-01-01", periods=120).append(pd.bdate_range("2020-01-01", periods=120)), 261),
        (pd.bdate_range("2018-01-01", periods=2610).delete(np.s_[10::29]), 252),
        (pd.bdate_range("2018-01-01", periods=5), 252),
        (pd.date_range("2018-01-01", periods=400), 365),
        (bars(pd.bdate_range("2018-01-01", periods=5)), 26 * 252),
        (pd.date_range("2018-01-01", periods=24 * 9, freq="h", tz="UTC"), 24 * 365),
        (pd.date_range("2018-01-01", periods=200, freq="W").delete(np.s_[50:120]), 52),
        (pd.date_range("2018-01-01", periods=40, freq="ME"), 12),
    ],
)
def test_the_periods_in_a_year_follow_the_usual_spacing(dates, periods):
    assert periods_in_a_year(dates)[0] == pytest.approx(periods, rel=0.005)


def test_along_a_chain_a_retired_name_goes_to_no_other_factor(rng):
    assets, owners = pd.Index(NAMES), {}
    factors, earlier = rng.standard_normal((80, 40)), None
    for day in range(30):
        alive = [k for k in range(day, day + 6) if k < 4 or rng.random() < 0.6] or [day]
        loadings = pd.DataFrame(factors[:, alive], assets, [f"L{k + 1}" for k in range(len(alive))])
        if earlier is not None:
            matched = named_like(loadings, earlier_loadings(earlier, assets))
            assert set(matched.went) == set(earlier.columns[earlier.any()]) - set(matched.names)
            loadings = loadings.set_axis(matched.names, axis=1)
            loadings.attrs["retired"] = matched.retired
        assert [owners.setdefault(name, k) for name, k in zip(loadings, alive, strict=True)] == alive
        earlier = pd.DataFrame(with_retired(loadings).to_dict())  # as a file holds it


def test_the_file_and_the_result_remember_a_retired_name(run, rng):
    run("p.csv --loadings l.csv")
    pd.read_csv("l.csv").assign(L40=rng.standard_normal(80)).to_csv("l.csv", index=False)
    assert "Gone: L40." in run("p.csv --like l.csv --loadings l.csv")[1]
    pd.read_csv("l.csv").drop(columns="L1").to_csv("l.csv", index=False)
    assert "New: L41. Gone: none." in run("p.csv --like l.csv")[1]
    returns = igf.log_returns(PRICES)
    earlier = igf.explain(returns, like=igf.explain(returns).loadings.assign(L40=rng.standard_normal(80)))
    assert igf.explain(returns, like=earlier).loadings.attrs["retired"] == ["L40"]


def test_loadings_of_few_of_the_assets_are_refused(found):
    with pytest.raises(igf.DataError, match="only 10 of these 80 assets"):
        igf.explain(igf.log_returns(PRICES), like=found.loadings[:10])


def test_a_run_that_fails_replaces_none_of_its_files(run, monkeypatch, tmp_path):
    def full(*_):
        raise OSError(28, "No space left on device", "f.png")

    outputs = "--loadings l.csv --html f.html --betas b.csv --output t.csv"
    run(f"p.csv --end 2023-09-01 {outputs}")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    monkeypatch.setattr("igf.output.style.save", full)
    assert run(f"p.csv --like l.csv {outputs} --plot f.png")[0] == 2
    assert len(before) == 6 and {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("--like w.csv --betas w.csv", "the input or another output"),
        ("--weights p.csv --benchmark w.csv --html w.csv", "the input or another output"),
        ("--betas b.csv --residuals ./b.csv", "the input or another output"),
        ("--betas w.csv/b.csv", "cannot be written"),
        ("--betas b --residuals b/e.csv", "cannot be written"),
        ("--weights w.csv --benchmark nope.csv", "no such file to read for --benchmark"),
        ("--like l.csv --loadings l.csv", "On the first day, leave it out"),
        ("--weights w.csv --weights-column July", "no column of numbers 'July'"),
        ("--benchmark w.csv", "Give that with --weights"),
    ],
)
def test_paths_and_books_are_checked_before_the_fit(words, said, run, monkeypatch):
    monkeypatch.setattr("igf.cli.commands.explain", None)
    status, _, error = run(f"p.csv {words}")
    assert status == 2 and said in error and sorted(os.listdir()) == ["p.csv", "w.csv"]


def test_control_characters_reach_no_page_table_or_terminal(run, tmp_path):
    odd = {NAMES[0]: "A\x1b[2J\x07", NAMES[1]: "B\nFORGED\x9b"}
    PRICES.rename(columns=odd).to_csv("p.csv")
    pd.Series(BOOK | {"C\x1b]0;": 0.1}).rename(odd).to_csv("w.csv")
    SECTORS.rename(odd).add("\x08").to_csv("g.csv")
    files = {"html": "f.html", "loadings": "l.csv", "residuals": "e.csv", "output": "t.csv"}
    status, *printed = run(
        "p.csv --weights w.csv --leave-out --groups g.csv " + " ".join(f"--{k} {v}" for k, v in files.items())
    )
    for text in (*printed, *((tmp_path / name).read_text() for name in files.values())):
        assert not re.search("[\x00-\x08\x0b-\x1f\x7f-\x9f]|\\\\u001b", text)
    assert status == 0 and "\nFORGED" not in "".join(printed) and "New: none" in run("p.csv --like l.csv")[1]


@pytest.mark.parametrize("weight", ["1e308", "inf"])
def test_a_weight_beyond_the_floats_is_refused(weight, run, tmp_path):
    (tmp_path / "w.csv").write_text(f"symbol,value\n{NAMES[0]},{weight}\n{NAMES[1]},{weight}\n")
    status, printed, _ = run("p.csv --weights w.csv --json")
    assert status == 2 and "Infinity" not in printed
