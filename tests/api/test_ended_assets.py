"""A forecast hands an optimiser no asset whose returns have ended."""

import numpy as np
import pandas as pd
import pytest

import igf
from igf.cli.main import main
from two_factors import PRICES, RETURNS, changed

pytestmark = pytest.mark.filterwarnings("ignore::igf.IgfWarning")
FILLINGS = pytest.mark.parametrize("filling", [np.nan, 0.0])


def forecast(returns):
    return igf.FactorCovariance(half_life="auto").fit(returns).covariance_


@FILLINGS
@pytest.mark.parametrize("n_rows", [6, 30, 120])
def test_the_forecast_stops_and_names_them_and_its_advice_works(n_rows, filling):
    returns = changed(RETURNS, slice(-n_rows, None), [3, 7], filling)
    with pytest.raises(igf.DataError, match="A03, A07 have ended"):
        forecast(returns)
    assert forecast(returns.drop(columns=["A03", "A07"])).shape == (58, 58)
    assert forecast(returns[:-n_rows]).shape == igf.FactorCovariance().fit(returns).covariance_.shape == (60, 60)


@FILLINGS
def test_a_holiday_is_no_end(filling):
    assert len(forecast(changed(RETURNS, slice(-8, None), slice(20), filling))) == 60
    lone_foreigner = changed(RETURNS, [50, 51, 52, 150, *range(294, 300)], 0, filling)
    assert len(forecast(lone_foreigner)) == 60


def test_a_quiet_spell_is_no_end_until_the_prices_stop():
    quiet = changed(RETURNS, slice(-60, None), 0, RETURNS.iloc[-60:, 0] / 8)
    assert len(forecast(changed(quiet, slice(-2, None), 0, 0))) == 60
    with pytest.raises(igf.DataError, match="A00 have ended"):
        forecast(changed(quiet, slice(-2, None), 0, np.nan))


def test_an_asset_that_is_seldom_priced_has_not_ended():
    assert len(forecast(changed(RETURNS, np.arange(300) % 8 != 5, 0, 0))) == 60


def test_in_monthly_returns_one_missing_month_is_an_end():
    monthly = RETURNS.set_axis(pd.date_range("2000-01-31", periods=300, freq="ME"))
    with pytest.raises(igf.DataError, match="A05 have ended"):
        forecast(changed(monthly, -1, 5, np.nan))


def test_explain_goes_on_and_its_forecast_leaves_them_out_by_name(tmp_path, capsys):
    prices = changed(PRICES, slice(-40, None), 3, np.nan)
    assert "A03" in igf.explain(igf.log_returns(prices)).covariance
    prices.to_csv(tmp_path / "prices.csv")
    arguments = [
        "explain",
        str(tmp_path / "prices.csv"),
        "--half-life",
        "auto",
        "--covariance",
        str(tmp_path / "c.csv"),
    ]
    assert main(arguments) == 0
    written = pd.read_csv(tmp_path / "c.csv", index_col=0)
    assert written.index.tolist() == written.columns.tolist() == PRICES.columns.drop("A03").tolist()
    assert "leaves out A03, whose returns have ended" in " ".join("".join(capsys.readouterr()).split())
