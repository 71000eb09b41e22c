"""Names from known series and from labels, and the advice on markets that close at different hours."""

import json

import numpy as np
import pandas as pd
import pytest

import igf
from igf.cli.main import main

pytestmark = pytest.mark.filterwarnings("ignore::igf.IgfWarning")
DAYS = pd.bdate_range("2018-01-01", periods=900, name="Date")
RNG = np.random.default_rng(0)
TRUE = pd.DataFrame(0.01 * RNG.standard_normal((900, 3)), DAYS, ["Market", "Value", "Oil"])
LOADINGS = np.c_[RNG.normal(1, 0.2, 90), RNG.normal(0, 0.5, 90), np.arange(90) < 12]
RETURNS = (TRUE @ LOADINGS.T + 0.01 * RNG.standard_normal((900, 90))).add_prefix("S")


def bare(names):
    return [name.lstrip("−") for name in names]


def test_factors_take_the_names_of_the_series_behind_them():
    found = igf.explain(RETURNS, known=TRUE.assign(Dice=RNG.standard_normal(900)))
    assert bare(found.factors["known"]) == ["Market", "Value", "Oil"]
    assert found.factors["known_r2"].min() > 0.8 and found.factors["label"].iloc[0].startswith("Market (R² 0.9")
    np.testing.assert_allclose(found.known_spanned, [1, 1, 0, 0], atol=0.08)
    assert "Dice" in found.to_html()


@pytest.mark.parametrize("n_days", [25, 60, 900])
def test_pure_noise_names_nothing(n_days, rng):
    noise = pd.DataFrame(rng.standard_normal((n_days, 30)), DAYS[:n_days])
    assert set(igf.explain(RETURNS, known=noise).factors["known"]) == {""}


@pytest.mark.parametrize(
    "known",
    [
        100 * TRUE.resample("MS").sum(),
        TRUE.resample("W").sum().to_period(),
        50 * np.exp(TRUE.cumsum()),
        [TRUE["Market"].tz_localize("America/New_York"), TRUE[["Value", "Oil"]][::-1]],
    ],
    ids=["monthly percent", "weekly periods", "prices", "several"],
)
def test_known_series_may_come_in_any_form(known):
    assert bare(igf.explain(RETURNS, known=known).factors["known"]) == ["Market", "Value", "Oil"]


def test_known_series_need_the_dates_of_the_returns():
    with pytest.raises(igf.DataError, match="from 2018-01-01 to"):
        igf.explain(RETURNS, known=TRUE.shift(2000, "D"))
    with pytest.raises(igf.DataError, match="returns have none"):
        igf.explain(RETURNS.to_numpy(), known=TRUE)


def test_each_factor_takes_the_column_of_labels_that_fits_it(tmp_path, rng):
    labels = pd.DataFrame({"sector": np.arange(120) % 8, "country": np.arange(120) // 30}).map(str)
    labels = ("Sector " + labels[["sector"]]).join("Country " + labels["country"]).rename("S{}".format)
    loadings = np.c_[rng.normal(1, 0.2, 120), 0.7 * pd.get_dummies(labels).to_numpy()]
    returns = pd.DataFrame(rng.standard_normal((900, 13)) @ loadings.T + rng.standard_normal((900, 120))).add_prefix(
        "S"
    )
    labels.assign(name=labels.index + " plc").rename_axis("symbol").to_csv(tmp_path / "labels.csv")
    for groups in (labels, tmp_path / "labels.csv"):
        found = igf.explain(returns, groups=groups, tau=0.4)
        assert sorted(found.factors["label"]) == sorted(["market", *np.unique(labels)])
        assert found.groups["S1"] == "Sector 1"


def test_a_market_that_closes_first_is_advised_to_go_weekly_and_that_works(tmp_path, monkeypatch, capsys, rng):
    monkeypatch.chdir(tmp_path)
    news = rng.standard_normal(901)
    is_east = np.arange(90) < 30
    market = np.where(is_east, (news[:-1, None] + 0.5 * news[1:, None]), news[1:, None])
    prices = pd.DataFrame(np.exp(0.01 * (market + rng.standard_normal((900, 90))).cumsum(axis=0)), DAYS).add_prefix("S")
    prices.to_csv("p.csv")
    pd.DataFrame({"symbol": prices.columns, "region": np.where(is_east, "East", "West")}).to_csv("g.csv", index=False)

    def explained(*more):
        assert main(["explain", "p.csv", "--groups", "g.csv", "--json", *more]) == 0
        return json.loads(capsys.readouterr().out)

    (advice,) = explained()["advice"]
    assert (
        advice.startswith("30 assets (mostly East) follow 60 assets (mostly West)") and "--frequency weekly" in advice
    )
    weekly = explained("--frequency", "weekly", "--tau", "0.4")
    assert (weekly["advice"], weekly["n_observations"], weekly["n_global"]) == ([], 179, 1)


def test_markets_that_close_together_get_no_advice():
    reverting = RETURNS - 0.4 * RETURNS.shift(fill_value=0)
    assert [igf.explain(panel).advice for panel in (RETURNS, reverting, RETURNS.rolling(2).mean()[1:])] == [()] * 3


def test_the_sp500_is_named_after_frenchs_factors(real_data):
    prices = igf.read_prices(real_data / "sp500/sp500_adjclose.csv.gz", start="2019-09-01")
    found = igf.explain(igf.log_returns(prices), known=sorted(real_data.glob("french/F-F_*.zip")))
    assert found.factors["known"].iloc[0] == "Mkt-RF" and "HML" in " ".join(found.factors["known"])


def test_three_regions_are_named_in_weekly_returns(real_data):
    returns = igf.log_returns(igf.read_prices(real_data / "markets/world3.csv.gz"), fill=False, frequency="weekly")
    found = igf.explain(returns, groups=real_data / "markets/world3_groups.csv", tau=0.4)
    assert "Japan" in set(found.factors["label"]) and {"Europe", "United States"} & set(found.factors["label"])
