"""A file is judged by all its rows, a folder's files settle each other's doubts, and typed columns need no parsing."""

import zipfile

import numpy as np
import pandas as pd
import pytest

import igf
from igf.reading.cells import dates
from two_factors import PRICES, bars

pytestmark = pytest.mark.filterwarnings("ignore::igf.IgfWarning")
FOUR = PRICES.iloc[:, :4]


@pytest.mark.parametrize("flat", [np.s_[:270], np.s_[30:], np.s_[::2]], ids=["at first", "at last", "by turns"])
@pytest.mark.parametrize("order", [[0, 1, 2, 3, 4], [3, 0, 1, 2, 4]], ids=["close last", "close first"])
def test_bars_that_are_often_flat_are_one_asset(flat, order, tmp_path):
    table = bars("A01")
    if flat.step:  # only the days after a whole bar show which column opens
        order = sorted(order)
    table.iloc[flat, :3] = table.iloc[flat, [3, 3, 3]].to_numpy()
    table.iloc[:, order].to_csv(tmp_path / "A01.csv", header=False)
    read = igf.read_prices(tmp_path / "A01.csv")
    assert list(read) == ["A01"]
    np.testing.assert_allclose(read["A01"], PRICES["A01"])


def test_prices_that_start_like_years_are_no_dates(tmp_path):
    yen = np.r_[np.arange(1901, 1921), (40 * PRICES["A00"].iloc[20:]).round()].astype(int)
    FOUR.assign(YEN=yen).to_csv(tmp_path / "prices.csv")
    assert igf.read_prices(tmp_path / "prices.csv")["YEN"].tolist() == yen.tolist()


def test_a_second_column_of_dates_may_start_late(tmp_path):
    FOUR.assign(Paid=FOUR.index.strftime("%Y-%m-%d").where(np.arange(300) > 50)).to_csv(tmp_path / "prices.csv")
    assert igf.read_prices(tmp_path / "prices.csv").attrs["notes"] == ["skipped the column(s) of dates 'Paid'"]


def rising_rate(rng):
    """Near zero for most of the days, where a basis point doubles or halves it."""
    return (np.r_[np.zeros(180), np.linspace(0, 3, 120)] + rng.choice([0.01, 0.02, 0.04], 300)).round(2)


@pytest.mark.parametrize("name", ["bills", "10Y"])
def test_one_rate_among_prices_is_named_and_has_no_splits(name, rng):
    rate = rising_rate(rng) if name == "bills" else 2 + rng.normal(0, 0.03, 300).cumsum()
    table = PRICES.assign(**{name: rate, "3M": PRICES["A00"] * 4 + 1})
    table.iloc[150:, 1] /= 2
    notes = igf.log_returns(table).attrs["notes"]
    assert [note.partition(",")[0] for note in notes if "rate" in note] == [f"the column {name!r} looks like a rate"]
    assert notes[-1].startswith("1 jump(s) look like unadjusted splits: A01")


def test_a_stock_that_loses_nearly_all_is_no_rate(rng):
    falling = 25 * np.exp(rng.normal(-0.015, 0.04, 300).cumsum())
    assert "rate" not in str(igf.log_returns(PRICES.assign(BUST=falling)).attrs["notes"])


def saved(folder, files, packed=False):
    if packed:
        with zipfile.ZipFile(folder / "prices.zip", "w") as archive:
            for name, text in files.items():
                archive.writestr(f"prices/{name}.csv", text)
        return folder / "prices.zip"
    for name, text in files.items():
        (folder / f"{name}.csv").write_text(text)
    return folder


def closes(prices, **how):
    return prices.rename("Close").to_csv(**how)


@pytest.mark.parametrize("packed", [False, True])
def test_a_numbered_list_with_repeats_is_named_and_skipped(packed, tmp_path):
    files = {name: closes(prices) for name, prices in FOUR.items()}
    files["tickers"] = pd.Series([*PRICES, "A50", "A01"]).to_csv(header=False)
    read = igf.read_prices(saved(tmp_path, files, packed))
    assert list(read) == list(FOUR) and read.attrs["notes"][0].endswith("tickers.csv")


def test_a_file_of_prices_without_dates_is_named(tmp_path):
    files = {name: closes(prices, index=name != "A02") for name, prices in FOUR.items()}
    with pytest.raises(igf.DataError, match=r"A02\.csv has none"):
        igf.read_prices(saved(tmp_path, files))


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize(("mark", "scale"), [(",", 1), (".", 1000)])
def test_the_other_files_settle_a_decimal_mark(mark, scale, packed, tmp_path):
    files = {name: closes(prices, decimal=mark, float_format="%.2f") for name, prices in FOUR.items()}
    files["A00"] = closes(FOUR["A00"], decimal=",", float_format="%.3f")
    read = igf.read_prices(saved(tmp_path, files, packed))
    assert list(read) == list(FOUR) and f"A00.csv: read with decimal {mark!r}" in read.attrs["notes"][0]
    np.testing.assert_allclose(read["A00"], scale * FOUR["A00"], rtol=1e-4)


def in_thousands(prices, mark, delimiter):
    """Whole numbers, as of yen, with the separator of thousands that goes with the decimal `mark`."""
    return prices.map(lambda price: f"{price:,.0f}".replace(",", "." if mark == "," else ",")).to_csv(sep=delimiter)


UNUSUAL = [(",", ","), (",", "\t"), (".", ";")]
AROUND_1000 = (1000 * FOUR / FOUR.median()).round()


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize(("mark", "delimiter"), UNUSUAL)
def test_the_other_files_overrule_the_delimiters_usual_mark(mark, delimiter, packed, tmp_path):
    files = {name: closes(prices, sep=delimiter, decimal=mark, float_format="%.2f") for name, prices in FOUR.items()}
    files["A00"] = in_thousands(7 * AROUND_1000["A00"].rename("Close"), mark, delimiter)
    files["A01"] = closes((FOUR["A01"] % 900).round().astype(int), sep=delimiter)
    read = igf.read_prices(saved(tmp_path, files, packed))
    assert read["A00"].tolist() == (7 * AROUND_1000["A00"]).tolist()
    assert read.attrs["notes"] == [f"{'prices/' * packed}A00.csv: read with decimal {mark!r}, as the other files show"]


@pytest.mark.parametrize("others", [[(";", ",")], [(",", ","), (",", ".")]], ids=["other delimiter", "both marks"])
def test_three_decimals_stay_decimals_beside_files_of_another_kind(others, tmp_path):
    files = {"A00": closes(FOUR["A00"], float_format="%.3f")}
    for name, (delimiter, mark) in zip(["A01", "A02"], others, strict=False):
        files[name] = closes(FOUR[name], sep=delimiter, decimal=mark, float_format="%.2f")
    np.testing.assert_allclose(igf.read_prices(saved(tmp_path, files))["A00"], FOUR["A00"], atol=1e-3)


@pytest.mark.parametrize("long", [False, True], ids=["wide", "long"])
@pytest.mark.parametrize(("mark", "delimiter"), UNUSUAL)
def test_a_price_that_passes_a_thousand_shows_the_mark(mark, delimiter, long, tmp_path):
    table = AROUND_1000.stack().rename_axis(["Date", "Symbol"]).rename("Close") if long else AROUND_1000
    (tmp_path / "yen.csv").write_text(in_thousands(table, mark, delimiter))
    read = igf.read_prices(tmp_path / "yen.csv")
    np.testing.assert_array_equal(read, AROUND_1000)
    assert read.attrs["notes"] == [f"read with decimal {mark!r}, since a price would otherwise move a thousandfold"]
    told = igf.read_prices(tmp_path / "yen.csv", decimal="." if mark == "," else ",")
    assert told.min(axis=None) == 1


@pytest.mark.parametrize("form", ["%.3f", "%g"])
def test_a_true_split_of_a_thousand_to_one_stays(form, tmp_path):
    split = AROUND_1000.where(AROUND_1000 < 1000, AROUND_1000 / 1000)
    split.to_csv(tmp_path / "prices.csv", float_format=form)
    np.testing.assert_allclose(igf.read_prices(tmp_path / "prices.csv"), split)


@pytest.mark.parametrize("form", ["%d/%m/%Y", "%m/%d/%Y"])
def test_the_other_files_settle_the_order_of_dates(form, tmp_path):
    table = FOUR.assign(A00=FOUR["A00"].iloc[1:9])
    files = {name: closes(prices.dropna(), date_format=form) for name, prices in table.items()}
    read = igf.read_prices(saved(tmp_path, files))
    assert read.index.tolist() == table.index.tolist()
    np.testing.assert_allclose(read, table)


def test_files_that_disagree_settle_nothing(tmp_path):
    looks = {"A00": (",", "%.3f"), "A01": (",", "%.2f"), "A02": (".", "%.2f")}
    files = {name: closes(FOUR[name], decimal=mark, float_format=form) for name, (mark, form) in looks.items()}
    with pytest.raises(igf.DataError, match=r"A00\.csv.*--decimal"):
        igf.read_prices(saved(tmp_path, files))


MINUTES = pd.date_range("2024-03-05 23:00", periods=300, freq="min")
DAYS = PRICES.index


@pytest.mark.parametrize(
    ("stamps", "expected"),
    [
        (MINUTES, MINUTES),
        (MINUTES.tz_localize("UTC").tz_convert("Asia/Tokyo"), MINUTES),
        (MINUTES.as_unit("ms").asi8, MINUTES),
        (MINUTES.astype(str), MINUTES),
        (DAYS.date, DAYS),
        (DAYS.tz_localize("Asia/Tokyo"), DAYS),
        (DAYS.tz_localize("UTC").tz_convert("America/New_York"), DAYS),
        (DAYS + pd.Timedelta(hours=16), DAYS),
    ],
)
def test_typed_and_plain_times_are_not_parsed_one_by_one(stamps, expected, tmp_path):
    bars("A01").reset_index(drop=True).assign(timestamp=stamps).to_parquet(tmp_path / "A01.parquet")
    dates.read_stamp.cache_clear()
    read = igf.read_prices(tmp_path / "A01.parquet")
    assert read.index.tolist() == expected.tolist() and read["A01"].tolist() == PRICES["A01"].tolist()
    assert dates.read_stamp.cache_info().misses < 30


def test_a_whole_number_may_mean_missing_in_a_typed_column(tmp_path):
    pd.DataFrame({"A": [5, 0, 7], "B": [1, 2, 3]}, DAYS[:3]).to_parquet(tmp_path / "prices.parquet")
    assert igf.read_prices(tmp_path / "prices.parquet", missing=["0"]).count().tolist() == [2, 3]


@pytest.mark.parametrize("first_day", pd.date_range("2023-01-02", periods=7), ids="{:%a}".format)
def test_epoch_times_of_a_market_that_never_closes_keep_their_year(first_day, tmp_path):
    for n_days in (1, 2, 3, 8, 10):
        times = pd.date_range(first_day, periods=6 * n_days, freq="4h")
        FOUR.iloc[: len(times)].set_axis(times.as_unit("ms").asi8).to_csv(tmp_path / "coins.csv", index_label="time")
        read = igf.read_prices(tmp_path / "coins.csv")
        assert read.index.tolist() == times.tolist() and not read.attrs["notes"]


def test_statas_times_are_known_by_their_lack_of_saturdays(tmp_path):
    days = pd.bdate_range("2005-01-02", periods=len(FOUR), freq="C", weekmask="Sun Mon Tue Wed Thu")
    milliseconds = (days - pd.Timestamp("1960")) // pd.Timedelta(milliseconds=1)
    FOUR.set_axis(milliseconds).to_csv(tmp_path / "prices.csv", index_label="time")
    read = igf.read_prices(tmp_path / "prices.csv")
    assert read.index.tolist() == days.tolist() and "since 1960" in read.attrs["notes"][0]


@pytest.mark.parametrize(
    ("weekmask", "session", "zone"),
    [("Mon Tue Wed Thu Fri", "2023-11-12", "Asia/Kolkata"), ("Sun Mon Tue Wed Thu", "2023-11-11", "UTC")],
)
def test_one_special_session_does_not_move_epoch_times(weekmask, session, zone, tmp_path):
    usual = pd.bdate_range("2023-11-01", periods=len(FOUR) - 1, freq="C", weekmask=weekmask)
    days = usual.union([pd.Timestamp(session)])
    times = days.tz_localize(zone).tz_convert(None)
    FOUR.set_axis(times.as_unit("ms").asi8).to_csv(tmp_path / "prices.csv", index_label="time")
    read = igf.read_prices(tmp_path / "prices.csv")
    assert read.index.tolist() == days.tolist() and "1960" not in str(read.attrs["notes"])
