"""Generated tables in the shapes of published ones: times, sideways tables, adjustment factors, rates and calendars."""

import io
import re
import struct
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

import igf
from igf.api.rules import one_period
from two_factors import PRICES, RETURNS, bars, changed

pytestmark = [pytest.mark.filterwarnings("ignore::igf.IgfWarning"), pytest.mark.usefixtures("answer")]
TIMES = pd.date_range("2021-03-01", periods=300, freq="4h")
MONTHS = pd.date_range("1990-01-01", periods=300, freq="MS")
LONG = PRICES.stack().rename_axis(["date", "name"]).rename("px").reset_index()
CODES = 1000 + LONG["name"].str[1:].astype(int)


def assert_reads(expected, dates=PRICES.index):
    read = igf.read_prices("data")
    assert list(read) == list(expected) and read.index.tolist() == dates.tolist()
    np.testing.assert_allclose(read, expected)
    return " ".join(read.attrs["notes"])


@pytest.mark.parametrize(
    ("stamps", "header"),
    [
        ({"<DATE>": "%Y.%m.%d", "<TIME>": "%H:%M:%S"}, True),
        ({"<DATE>": "%Y%m%d", "<TIME>": "%H%M%S"}, True),
        ({"Date": "%Y.%m.%d", "Time": "%H:%M"}, False),
        ({"Date": "%Y.%m.%d-%H:%M"}, True),
    ],
)
def test_times_are_joined_to_their_dates(stamps, header):
    Path("data").mkdir()
    for asset in PRICES.columns[:3]:
        index = pd.MultiIndex.from_arrays([TIMES.strftime(form) for form in stamps.values()], names=list(stamps))
        bars(asset).set_axis(index).to_csv(f"data/{asset}.csv", header=header)
    assert_reads(PRICES.iloc[:, :3], TIMES)


@pytest.mark.parametrize("spell", ["{0:%Y}M{0:%m}", "{0.year}m{0.month}", "{0:%Y}-M{0:%m}"])
@pytest.mark.parametrize("name", [None, "month"])
def test_spellings_of_months_and_an_ellipsis(spell, name):
    prices = changed(PRICES, slice(5), 2, np.nan)
    prices.set_axis(MONTHS.map(spell.format).rename(name)).to_csv("data", na_rep="…")
    assert_reads(prices, MONTHS)


@pytest.mark.parametrize(
    "order", [["name", "dates", "state"], ["id", "name", "state", "dates"], ["state", "name", "dates"]]
)
def test_a_table_on_its_side_is_named_by_the_words_that_tell_its_rows_apart(order):
    table = PRICES.T.rename(columns=lambda day: f"{day:%Y-%m-%d}")
    parts = {"dates": table, "name": table.index, "id": range(394000, 394060), "state": ["AA", "BB", "CC"] * 20}
    columns = [parts[part] if part == "dates" else pd.Series(parts[part], table.index, name=part) for part in order]
    pd.concat(columns, axis=1).to_csv("data", index=False)
    assert_reads(PRICES)


def test_an_asset_is_never_named_after_a_date_unless_the_user_says_so(answer):
    LONG.assign(name=MONTHS[CODES - 1000].strftime("%Y-%m-%d")).to_csv("data", index=False)
    assert "dates or times" in answer("count data") and "--symbol-column" in answer("count data")
    assert answer("count data --symbol-column name")["n_assets"] == 60


def test_compustats_factors_are_applied():
    splits, dividends = np.where(LONG["date"] < "2018-06", 2, 1), 1 + LONG.index // 6000 / 50
    table = LONG.rename(columns={"date": "datadate", "name": "tic"}).assign(gvkey=CODES, ajexdi=splits, trfd=dividends)
    table.assign(prccd=table.pop("px") * splits / dividends, prchd=1.5).to_csv("data", index=False)
    assert "by the factors in trfd" in assert_reads(PRICES)


@pytest.mark.parametrize("last_unsplit", ["2018-06-05", "2018-06-04"])
def test_jpxs_factor_is_applied_and_its_row_id_is_no_symbol(last_unsplit):
    table = pd.DataFrame({"RowId": LONG["date"].dt.strftime("%Y%m%d_") + CODES.astype(str), "Date": LONG["date"]})
    table["SecuritiesCode"], table["Close"] = CODES, LONG["px"] * np.where(LONG["date"] <= last_unsplit, 2, 1)
    table.assign(AdjustmentFactor=np.where(LONG["date"] == "2018-06-05", 0.5, 1), Flag=False).to_csv(
        "data", index=False
    )
    assert "AdjustmentFactor" in assert_reads(PRICES.set_axis(map(str, range(1000, 1060)), axis=1))


@pytest.mark.parametrize(
    "names", [["scheme_code", "scheme_name", "nav"], ["Scheme Code", "Scheme Name", "Net Asset Value"]]
)
def test_where_only_one_column_can_be_the_price_it_is_taken(names):
    pd.DataFrame(dict(zip(names, (CODES, LONG["name"], LONG["px"]), strict=True))).assign(date=LONG["date"]).to_csv(
        "data", index=False
    )
    assert f"took {names[2]!r}" in assert_reads(PRICES)


def test_every_column_that_is_offered_works(answer):
    LONG.assign(code=CODES, kind="fund", bid=0.99 * LONG["px"]).to_csv("data", index=False)
    offered = answer("count data").split("it has the columns ")[1].split(";")[0].split(", ")
    assert offered == ["px", "bid"]
    assert all(answer(f"count data --price-column {name}")["n_assets"] == 60 for name in offered)


def test_rows_that_nothing_tells_apart_are_not_called_duplicates(answer):
    LONG.drop(columns="name").to_csv("data", index=False)
    assert "symbols or times" in answer("count data") and "--duplicates" not in answer("count data")


def rates(kind, rng):
    if kind == "spreads":
        return (
            0.9
            + 8 * RETURNS.iloc[:, :12].ewm(alpha=0.01, adjust=False).mean().pipe(lambda x: x - x.mean()) / 0.01 / 2.5
        )
    level = np.geomspace(11, 0.4, 300) if kind == "once high" else 2.2 + 1.9 * np.sin(np.arange(300) / 50)
    moves = np.sqrt(level) * rng.normal(0, 0.03, 300)
    curve = (level + moves)[:, None] + np.linspace(0, 0.3, 10) + rng.normal(0, 0.003, (300, 10))
    return pd.DataFrame(curve, PRICES.index).add_prefix("Series ")


@pytest.mark.parametrize("kind", ["once high", "swaps", "spreads"])
def test_rates_are_told_by_their_numbers(kind, answer, rng):
    rates(kind, rng).to_csv("data")
    assert "--differences" in str(answer("explain data"))
    assert answer("explain data --differences")["n_global"] >= 1


def test_a_cheap_futures_curve_goes_on_with_a_warning(rng):
    curve = 3 * np.exp(rng.normal(0, 0.01, (300, 1)).cumsum(axis=0) + rng.normal(0, 0.001, (300, 12)))
    with pytest.warns(igf.CleaningWarning, match="--differences"):
        assert igf.log_returns(curve).shape == (299, 12)


def test_no_real_price_panel_looks_like_rates(real_data):
    for path in real_data.glob("*/*.csv.gz"):
        if "returns" not in path.name:
            prices = igf.read_prices(path)
            assert not re.search("--differences|like a rate", str(prices.attrs["notes"])), path.name


def with_coins(dates, rng):
    coins = pd.DataFrame(np.exp(rng.normal(0, 0.01, (len(dates), 20)).cumsum(axis=0)), dates).add_prefix("Coin")
    return 100 * coins.join(PRICES.iloc[:, :8])


def test_beside_coins_a_stocks_friday_to_monday_is_a_return(rng):
    prices = with_coins(pd.date_range(*PRICES.index[[0, -1]]), rng)
    prices.loc["2018-03-30", "A00"] = np.nan
    prices.loc["2018-04-02":, "A00"] *= prices["A00"]["2018-03-29"] / prices["A00"]["2018-04-02"] * 1.05
    returns = one_period(igf.log_returns(prices))
    expected = np.log(prices.loc[PRICES.index]).diff()[1:]
    np.testing.assert_allclose(returns.loc[expected.index, "A00":], expected.loc[:, "A00":])
    assert returns["A01"].count() == 299 and returns["A00"].count() == 297


@pytest.mark.parametrize("step", ["D", "h"])
def test_beside_coins_a_holiday_costs_a_stock_no_weekly_return(step, rng):
    prices = with_coins(pd.date_range("2018-01-01", "2019-02-24 23:00", freq=step), rng)
    prices.loc["2018-03-30", "A00":] = np.nan
    assert igf.log_returns(prices, frequency="weekly").loc[:, "A00":].count().tolist() == [59] * 8


@pytest.mark.parametrize("keep", ["first", "last"])
def test_monthly_series_among_daily_ones_get_advice_that_keeps_them(keep, answer):
    is_between = PRICES.index.to_period("M").duplicated(keep)
    changed(PRICES, is_between, slice(3), np.nan).to_csv("data")
    assert "--frequency monthly" in str(answer("explain data")["input"]["notes"])
    assert answer("explain data --frequency monthly")["n_assets"] == 60


@pytest.mark.parametrize(("origin", "unit"), [("1960", "s"), ("1960", "ms"), ("1970", "s"), ("1970", "ns")])
def test_times_since_either_origin(origin, unit):
    PRICES.set_axis((PRICES.index - pd.Timestamp(origin)) // pd.Timedelta(1, unit)).to_csv("data")
    assert ("since 1960" in assert_reads(PRICES)) == (origin == "1960")


def test_statas_other_formats_of_dates():
    file = io.BytesIO()
    PRICES.rename_axis("when").to_stata(file, convert_dates={"when": "tc"})
    Path("data").write_bytes(file.getvalue().replace(b"%tc", b"%tC"))
    assert_reads(PRICES)
    Path("data").write_bytes(file.getvalue().replace(b"%tc\0\0\0\0", b"%tbnyse"))
    with pytest.raises(igf.DataError, match="business days"):
        igf.read_prices("data")


def test_a_matlab_object_beside_the_matrix():
    def element(kind, body):
        return struct.pack("<II", kind, len(body)) + body + bytes(-len(body) % 8)

    plain, number = io.BytesIO(), io.BytesIO()
    savemat(plain, {"P": PRICES.to_numpy()})
    savemat(number, {"x": 1})
    names = b"".join(element(1, name) for name in (b"when", b"MCOS", b"datetime"))
    opaque = element(14, element(6, struct.pack("<II", 17, 0)) + names + number.getvalue()[128:])
    Path("data").write_bytes(plain.getvalue() + opaque)
    np.testing.assert_allclose(igf.read_prices("data"), PRICES)
