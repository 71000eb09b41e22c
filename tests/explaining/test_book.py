"""A book's risk, the model that it rests on, and factors that keep their names."""

import json
import re
import shlex

import numpy as np
import pandas as pd
import pytest

import igf
from igf.cli.main import main
from igf.explaining.text import reach
from project import ROOT

pytestmark = pytest.mark.filterwarnings("ignore::igf.IgfWarning")
_RNG = np.random.default_rng(34)
NAMES = ["BRK-B", "=cmd()", "<b>X</b>", "7203", *(f"S{i}" for i in range(4, 120))]
SECTORS = pd.Series(np.repeat(list("ABCDEFGHIJ"), 12), NAMES)
LOADINGS = 0.01 * np.c_[_RNG.normal(0.8, 0.1, 120), 0.6 * np.eye(10).repeat(12, axis=0)]
RETURNS = _RNG.standard_normal((900, 11)) @ LOADINGS.T + 0.01 * _RNG.standard_normal((900, 120))
RETURNS = pd.DataFrame(RETURNS, pd.bdate_range("2020-01-01", periods=900, name="Date"), NAMES)
RETURNS.iloc[:100, 50:55] = np.nan
BOOK = {"BRK-B": 0.625, "=cmd()": 0.25, "7203": -0.125, "S20": 0.15}


@pytest.fixture(scope="module")
def found():
    return igf.explain(RETURNS, groups=SECTORS)


def test_the_model_gives_the_returns_back(found):
    pd.testing.assert_frame_equal(RETURNS.mean() + found.factor_returns @ found.betas.T + found.residuals, RETURNS)
    assert found.residuals.corrwith(found.factor_returns["G1"]).abs().mean() < 0.02
    assert found.betas["G1"].mean() == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize("half_life", [None, "auto"])
def test_a_spread_between_two_sectors_has_its_risk_on_them(half_life):
    weights = ((SECTORS == "C").astype(float) - (SECTORS == "H")) / 12
    found = igf.explain(RETURNS, groups=SECTORS, half_life=half_life)
    risk, specific = found.risk(weights[weights != 0], half_life=half_life), 1e-4 * weights @ weights
    assert risk.volatility**2 == pytest.approx(weights @ found.covariance @ weights)
    assert risk.annual_volatility == pytest.approx(risk.volatility * (261 * risk.variance_ratio) ** 0.5)
    assert risk.specific_share == pytest.approx(specific / (specific + np.square(weights @ LOADINGS).sum()), abs=0.05)
    factors = risk.factors.set_index("label")
    assert (
        factors["share"].drop(["C", "H"]).abs().sum() < 0.05 and factors["exposure"]["C"] > 0 > factors["exposure"]["H"]
    )
    assert risk.positions["share"].sum() == pytest.approx(1)


def test_the_split_is_skfolios(found):
    attribution = pytest.importorskip("skfolio.attribution")
    risk, weights = found.risk(BOOK, half_life=None), pd.Series(BOOK).reindex(NAMES, fill_value=0)
    specific = found.covariance - found.betas @ found.factor_covariance @ found.betas.T
    model = (part.to_numpy() for part in (weights, found.betas, found.factor_covariance, specific))
    theirs = attribution.predicted_factor_attribution(*model, NAMES, list(found.betas), annualization_factor=1)
    unmeasured = found.unmeasured * theirs.idio.pct_total_variance  # skfolio takes the betas to be exact
    np.testing.assert_allclose(risk.factors["share"] - unmeasured, theirs.factors.pct_total_variance, atol=1e-9)
    np.testing.assert_allclose(risk.factors["exposure"], theirs.factors.exposure, atol=1e-9)
    assert risk.specific_share + unmeasured.sum() == pytest.approx(theirs.idio.pct_total_variance)
    assert np.linalg.eigvalsh(specific)[0] > 0


def test_a_hedge_has_a_negative_share_and_no_dates_are_said(found):
    assert found.risk({"S10": 1, "S11": -0.1}).positions["share"]["S11"] < 0
    assert "no dates" in igf.explain(RETURNS.to_numpy()[100:400, :30]).risk({0: 1}).summary()


FORMS = {
    "plain": "BRK-B,0.625\n=cmd(),0.25\n7203,-0.125\nS20,0.15\n",
    "header": "Ticker,Name,Shares,Weight\nbrk.b,B,10,0.625\n'=cmd(),C,5,.25\n7203,T,7,(0.125)\ns20,S,9,0.15\n",
    "German": "Depot 4711;Stand 2024\nSymbol;Gewicht\nBRK-B;0,625\n=cmd();0,25\n7203;-0,125\nS20;0,15\n;0,9\n",
    "percent": "weight\tsymbol\n62.5%\tBRK-B\n25 %\t=cmd()\n-12.5%\t7203\n15%\tS20\n10%\tCash\n100%\tTotal\n",
    "percent above": "Symbol;Weight (%)\nBRK-B;62,5\n=cmd();25\n7203;-12,5\nS20;15\n",
    "twice": "Cash USD,0.1\nBRK-B,0.5\n=cmd(),0.25\n7203,-0.125\nS20,0.15\nBRK/B,0.125\n",
    "across": "BRK-B,=cmd(),7203,S20\n0.625,0.25,-0.125,0.15\n",
}


@pytest.mark.parametrize("form", [*FORMS, "workbook"])
def test_each_form_of_a_file_gives_the_same_book(form, found, tmp_path):
    if form == "workbook":
        pd.Series(BOOK).rename({"=cmd()": "'=cmd()"}).to_excel(path := tmp_path / "book.xlsx")
    else:
        (path := tmp_path / "book.csv").write_text(FORMS[form])
    risk = found.risk(path)
    assert risk.positions["weight"].to_dict() == pytest.approx(BOOK) and not risk.unknown


def test_an_unknown_position_is_named_with_its_weight(found):
    with pytest.warns(igf.CleaningWarning, match="lacks NOPE"):
        risk = found.risk(BOOK | {"NOPE": 0.3}, leave_out=True)
    assert ", for 79% of the book." in risk.headline()
    assert "NOPE (+0.3)" in risk.summary() and risk.volatility == found.risk(BOOK).volatility
    assert found.risk({name: 100 * size for name, size in BOOK.items()}).volatility == pytest.approx(
        100 * risk.volatility
    )


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("S4,0.1\nNOPE,0.9\n", r"90% of the book .* NOPE \(\+0.9\)"),
        ("S4,0.1\nS5,\nS6,0.2\n", "weight of S5 is not a number"),
        ("S4,0.1\nS6,0.2\nNOPE,\n", "weight of NOPE is not a number"),
        ("S4,3,0.1\nS5,4,0.2\n", "2 columns of numbers"),
        ("S4,0\n", "no position"),
        ("", "names none of the assets"),
    ],
)
def test_a_book_that_cannot_be_read_is_refused(content, said, found, tmp_path):
    (tmp_path / "book.csv").write_text(content)
    with pytest.raises(igf.DataError, match=said):
        found.risk(tmp_path / "book.csv")


def test_the_command_writes_the_model_and_text_stays_text(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    RETURNS.to_csv("r.csv")
    pd.Series({"=cmd()": 0.5, "<b>X</b>": 0.4, "<i>Y": 0.1}).to_csv("w.csv")
    files = "--betas b.csv --residuals e.csv --factor-returns f.csv --loadings l.csv --html p.html"
    assert main(f"explain r.csv --returns --weights w.csv --leave-out {files} --json".split()) == 0
    risk = json.loads(capsys.readouterr().out)["risk"]
    assert risk["unknown"] == {"<i>Y": 0.1} and [row["asset"] for row in risk["positions"]] == ["=cmd()", "<b>X</b>"]
    betas, residuals, factors = (pd.read_csv(f"{name}.csv", index_col=0) for name in "bef")
    assert betas.index[1] == residuals.columns[1] == "'=cmd()"
    np.testing.assert_allclose(factors @ betas.T + residuals + RETURNS.mean().to_numpy(), RETURNS, atol=1e-9)
    assert not re.search("<b>X|<i>Y", (tmp_path / "p.html").read_text())
    assert main("explain r.csv --returns --like l.csv".split()) == 0
    assert "11 factors keep their earlier names. New: none. Gone: none." in capsys.readouterr().out


def test_like_changes_names_and_signs_and_nothing_else(found, rng):
    earlier = found.loadings.rename(columns={"L1": "L7", "L7": "L1"}).assign(L3=-found.loadings["L3"])
    earlier = earlier.drop(columns="L10").assign(L12=rng.standard_normal(120)).sample(frac=0.9, random_state=0)
    again = igf.explain(RETURNS, groups=SECTORS, like=earlier)
    assert list(again.loadings) == "G1 L7 L2 L3 L4 L5 L6 L1 L8 L9 L13".split()
    assert (again.appeared, again.went) == (("L13",), ("L12",))
    signs = np.where(again.loadings.columns == "L3", -1, 1)
    for name in ("loadings", "betas", "factor_returns"):
        np.testing.assert_allclose(getattr(again, name), getattr(found, name) * signs, atol=1e-12)
    np.testing.assert_allclose(again.residuals, found.residuals, atol=1e-12)


@pytest.mark.parametrize("like", [3, pd.DataFrame({"F1": [1.0]}), pd.DataFrame({"G1": [1.0, 2]}, ["X", "Y"])])
def test_what_is_no_earlier_result_is_refused(like):
    with pytest.raises(igf.IgfError, match="like"):
        igf.explain(RETURNS.iloc[100:300, :30], like=like)


def test_factors_of_one_label_are_told_apart():
    labels = igf.explain(RETURNS, groups=dict.fromkeys(NAMES, "Banks")).factors["label"]
    assert labels.is_unique and labels[2:].str.fullmatch(r"Banks \(.+, .+\)").all()


def test_no_reach_contradicts_its_kind_without_a_reason():
    rows = pd.DataFrame({"kind": ["local", "global"] * 2, "reach": [0.21, 0.15, 0.1, 0.5], "reason": "why"})
    assert [reach(row, 0.2) for row in rows.itertuples()] == ["21% (why)", "15% (why)", "10%", "50%"]


def test_rolling_gives_the_shares_of_explain():
    last, found = igf.rolling(RETURNS, "robust-igf", window=500, step=400).iloc[-1], igf.explain(RETURNS[400:])
    assert last["first_share"] == last["global_share"] == pytest.approx((found.loadings["G1"] ** 2).mean())
    assert last["global_share"] == pytest.approx(found.variance_shares["global"], abs=0.02)


def test_the_manuals_walk(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for line in re.search(r"```console\n(.*?)```", (ROOT / "docs/book.md").read_text(), re.DOTALL)[1].splitlines():
        assert main(shlex.split(line)[1:]) == 0
    last = capsys.readouterr().out.rpartition("Read ")[2]
    assert "11 factors keep their earlier names" in last and len(last.splitlines()) <= 40
    assert "The book's risk" in (tmp_path / "report.html").read_text()
