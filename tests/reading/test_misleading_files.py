"""Files whose first reading is plausible and wrong. All numbers are synthetic."""

import numpy as np
import pandas as pd
import pytest

import igf
from project import synthetic_prices

pytestmark = pytest.mark.filterwarnings("ignore::igf.CleaningWarning")
PRICES = synthetic_prices(150, 6)
ZONES = ["America/New_York", "Europe/Berlin", "Europe/London", "Asia/Kolkata", "Asia/Tokyo", "Pacific/Auckland"]


def assert_reads(path, expected=PRICES, **options):
    read = igf.read_prices(path, **options)
    assert read.index.tolist() == expected.index.tolist()
    np.testing.assert_allclose(read, expected)


@pytest.mark.parametrize("layout", ["folder", "long"])
def test_local_midnights_in_utc_keep_their_days(layout, tmp_path):
    series = {
        name: column.rename("Close").tz_localize(zone).tz_convert("UTC")
        for (name, column), zone in zip(PRICES.items(), ZONES, strict=True)
    }
    if layout == "long":
        pd.concat(series, names=["Symbol"]).to_csv(tmp_path / "all.csv")
    else:
        for name, one in series.items():
            one.to_csv(tmp_path / f"{name}.csv")
    assert_reads(tmp_path / "all.csv" if layout == "long" else tmp_path)


@pytest.mark.parametrize(
    ("weekmask", "hours"), [("Mon Tue Wed Thu Fri", 21), ("Sun Mon Tue Wed Thu", 12), ("1" * 7, 23)]
)
def test_a_late_close_stays_on_its_day(weekmask, hours, tmp_path):
    prices = PRICES.set_axis(pd.bdate_range("2020-01-01", periods=150, freq="C", weekmask=weekmask, name="Date"))
    prices.shift(hours, freq="h").tz_localize("UTC").to_csv(tmp_path / "prices.csv")
    assert_reads(tmp_path / "prices.csv", prices)


def test_sas_datetimes(tmp_path):
    PRICES.rename(index=lambda day: f"{day:%d%b%Y}:00:00:00".upper()).to_csv(tmp_path / "prices.csv")
    assert_reads(tmp_path / "prices.csv")


@pytest.mark.parametrize("unit", ["1ms", "1s"])
def test_epoch_times_that_fit_two_origins_are_refused_with_both_years(unit, tmp_path):
    days = pd.bdate_range("2005-01-24", periods=150, name="Date")
    PRICES.set_axis((days - pd.Timestamp("1960")) // pd.Timedelta(unit)).to_csv(tmp_path / "prices.csv")
    with pytest.raises(igf.DataError, match=r"2015-01-25.*2005-01-24"):
        igf.read_prices(tmp_path / "prices.csv")


@pytest.mark.parametrize(("frequency", "hours"), [("B", 0), ("D", 0), ("W", 0), ("B", 14), ("B", -9)])
def test_unix_times_are_read(frequency, hours, tmp_path):
    prices = PRICES.set_axis(pd.date_range("2015-01-04", periods=150, freq=frequency, name="Date"))
    stamps = prices.index + pd.Timedelta(hours=hours)
    prices.set_axis(pd.Index(stamps.as_unit("ms").asi8, name="Date")).to_csv(tmp_path / "prices.csv")
    assert_reads(tmp_path / "prices.csv", prices)


def bars(rng):
    close = 300 * PRICES["S00"]
    start = close.shift().bfill() * rng.lognormal(0, 0.002, 150)
    ends = pd.DataFrame({"u": start, "v": np.maximum(start, close) * 1.004, "w": np.minimum(start, close) * 0.996})
    return ends.assign(x=close).round()


def test_the_market_value_is_not_the_close_of_bars_with_unknown_headings(rng, tmp_path):
    table = bars(rng)
    table.assign(y=table["x"] * 2600).to_csv(tmp_path / "one.csv")
    assert_reads(tmp_path / "one.csv", table[["x"]])


def test_a_volume_settles_the_thousands_of_the_bars_beside_it(rng, tmp_path):
    table = bars(rng)
    table.assign(y=rng.integers(500_000, 3_000_000, 150)).map("{:,.0f}".format).to_csv(tmp_path / "one.csv")
    assert_reads(tmp_path / "one.csv", table[["x"]])


def test_a_yearly_table_in_a_folder_is_named_and_skipped(rng, tmp_path):
    for name, column in PRICES.items():
        column.rename("close").to_csv(tmp_path / f"{name}.csv")
    pd.DataFrame(rng.lognormal(0, 0.1, (10, 3)), range(2010, 2020), list("XYZ")).to_csv(tmp_path / "growth.csv")
    assert_reads(tmp_path)
    assert "skipped growth.csv" in str(igf.read_prices(tmp_path).attrs["notes"])


def test_a_cheap_stock_that_grew_and_calmed_is_no_rate(rng):
    growth = np.linspace(np.log(0.4), np.log(25), 150)
    grower = np.exp(growth + rng.standard_normal(150) * 0.05 * np.exp(-0.2 * growth))
    assert "rate" not in str(igf.log_returns(PRICES.assign(GROWER=grower)).attrs["notes"])
