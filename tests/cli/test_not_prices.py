"""Files that could be misread without a word: other levels, fields, day numbers, codes and pieces."""

import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from scipy.io import savemat

import igf
from igf.cli.main import main
from two_factors import PRICES, RETURNS, bars
from writers import COUNTER, binary, csv, folder

pytestmark = pytest.mark.filterwarnings("ignore::igf.CleaningWarning")
LONG = PRICES.stack().rename("price").rename_axis(["date", "ticker"]).reset_index()
FIRST_DAY = "2018-01-01"


def notes(result):
    return " ".join(result["input"]["notes"])


@pytest.mark.parametrize("kind", ["near zero", "negative", "by their names"])
def test_rates_are_recognised_and_their_differences_count(kind, answer):
    levels = 10 * RETURNS.cumsum()
    levels = {
        "near zero": levels - levels.min() + 0.01,
        "negative": levels - levels.mean(),
        "by their names": (levels + 15).set_axis([f"{months}M" for months in range(1, 61)], axis=1),
    }[kind]
    levels.to_csv("data")
    assert "--differences" in answer("explain data")
    assert answer("explain data --differences")["n_global"] == 2
    np.testing.assert_allclose(igf.read_prices("data", differences=True), 10 * RETURNS[1:], atol=1e-9)
    with pytest.raises(igf.DataError, match="diff"):
        igf.log_returns(levels)


def test_penny_stocks_in_a_crash_are_still_prices(answer):
    (2 * np.exp((3 * RETURNS - 0.012).cumsum())).round(3).to_csv("data")
    assert answer("explain data")["n_assets"] == 60


def test_a_questionnaire_has_no_dates_and_no_prices(answer, rng):
    answers = (3 + 70 * RETURNS).round().clip(1, 5).astype(int).set_axis(52000 + rng.integers(1, 3, 300).cumsum())
    answers.rename_axis(None).to_csv("data")
    assert "not prices" in answer("explain data") and "--returns" in answer("explain data")
    result = answer("explain data --returns")
    assert (result["input"]["first_date"], result["n_assets"], result["n_global"]) == (None, 60, 2)


def test_fred_mds_codes_are_applied(answer):
    levels, changes = PRICES.iloc[:, :7], PRICES.iloc[:, :7].diff()
    logs = np.log(levels)
    months = pd.date_range("1990-01-01", periods=300, freq="MS")
    table = pd.concat(
        [
            pd.DataFrame([range(1, 8)], ["Transform:"], levels.columns),
            levels.set_axis(months.map(lambda day: f"{day.month}/1/{day.year}")),
        ]
    )
    table.rename_axis("sasdate").to_csv("data")
    forms = [levels, changes, changes.diff(), logs, logs.diff(), logs.diff().diff(), levels.pct_change().diff()]
    read = igf.read_prices("data", returns=True)
    np.testing.assert_allclose(read, np.column_stack([form.iloc[2:, k] for k, form in enumerate(forms)]), atol=1e-9)
    assert read.index.equals(months[2:]) and "transformation code" in notes(answer("explain data"))


def test_the_real_fred_md_has_real_activity(real_data, capsys):
    assert main(["explain", str(real_data / "other/fred_md_to_2024-07.csv")]) == 0
    assert "INDPRO" in next(line for line in capsys.readouterr().out.splitlines() if line.startswith("G1"))


def bloomberg(asset, path):
    fields = ["PX_LAST", "PX_VOLUME", "BEST_EPS", "CUR_RATIO", "EQY_BETA" if asset == "A01" else "EQY BETA"]
    bars(asset)[["Close", "Volume", "Open", "Volume", "Volume"]].set_axis(fields, axis=1).to_csv(f"{path}.csv")


def german(asset, path):
    table = bars(asset)[["Open", "Close", "Volume"]].set_axis(["Erster", "Schlusskurs", "Stücke"], axis=1)
    table.rename_axis("Datum").to_csv(f"{path}.csv", sep=";", decimal=",", date_format="%d.%m.%Y")


def one_is_unclear(asset, path):
    """Its bars have no range, so only the other files show which column is the close."""
    table = bars(asset, list("VWXYZ"))
    (table.assign(W=table["X"]) if asset == "A07" else table).to_csv(f"{path}.csv")


@pytest.mark.sweep
@pytest.mark.parametrize("save", [bloomberg, german, one_is_unclear])
@pytest.mark.parametrize("options", ["", "--duplicates first"])
def test_a_field_is_never_an_asset(save, options, answer):
    folder(save)()
    result = answer(f"count data {COUNTER} {options}")
    assert (result["input"]["assets"], result["n_factors"]) == (list(PRICES), 2)


@pytest.mark.slow
def test_a_decimal_mark_that_no_file_shows_is_asked_for(answer):
    def spanish(asset, path):
        table = bars(asset).iloc[:, [3, 0, 1, 2]].set_axis(["Último", "Apertura", "Máximo", "Mínimo"], axis=1)
        table.rename_axis("Fecha").to_csv(f"{path}.csv", decimal=",", float_format="%.3f")

    folder(spanish)()
    assert "--decimal" in answer("count data")
    assert answer("count data --decimal ,")["input"]["assets"] == list(PRICES)


def test_a_code_is_missing_only_where_it_could_not_be_true(tmp_path, rng):
    table = RETURNS.assign(points=np.r_[-99, -88, -66, rng.integers(-300, 300, 297)])
    table.iloc[5, 0] = -99
    table.to_csv(tmp_path / "data")
    read = igf.read_prices(tmp_path / "data", returns=True)
    assert read.isna().sum()[lambda counts: counts > 0].to_dict() == {"A00": 1} and "in A00" in read.attrs["notes"][0]


def days_since(origin):
    return (LONG["date"] - pd.Timestamp(origin)).dt.days


def arrow_stream(file):
    table = pa.Table.from_pandas(PRICES)
    with pa.ipc.new_stream(file, table.schema) as stream:
        stream.write(table)


DATENUMS = np.c_[[day.toordinal() + 366 for day in PRICES.index], PRICES]
DATED = {
    "Stata's days": (binary(LONG.assign(date=days_since("1960")).to_stata), "since 1960"),
    "SAS's days as text": (csv(LONG.assign(date=days_since("1960")), index=False), "since 1960"),
    "R's days as text": (csv(LONG.assign(date=days_since("1970")), index=False), "since 1970"),
    "a spreadsheet's days": (csv(LONG.assign(date=days_since("1899-12-30")), index=False), "since 1899"),
    "Stata's labels": (binary(LONG.astype({"ticker": "category"}).to_stata), ""),
    "MATLAB's days": (binary(lambda file: savemat(file, {"P": DATENUMS})), "for the dates"),
    "MATLAB 4": (binary(lambda file: savemat(file, {"P": DATENUMS}, format="4")), "for the dates"),
    "Arrow's stream": (binary(arrow_stream), ""),
}


@pytest.mark.parametrize("name", DATED)
def test_dates_and_names_come_out_right_and_a_guess_is_said(name, answer):
    write, words = DATED[name]
    write()
    result = answer(f"count data {COUNTER}")
    assert (result["input"]["first_date"], result["n_assets"], result["n_factors"]) == (FIRST_DAY, 60, 2)
    assert words in notes(result) and ("MATLAB" in name or result["input"]["assets"] == list(PRICES))


def test_crsps_newer_dates_and_older_delisting_returns(tmp_path):
    rows = RETURNS.iloc[:, :3].set_axis([10001, 10002, 10003], axis=1).stack().rename_axis(["day", "PERMNO"])
    rows = rows.rename("RET").reset_index()
    rows = rows.assign(SecInfoStartDt="1999-05-06", YYYYMMDD=rows.pop("day").dt.strftime("%Y%m%d"), DLRET="")
    rows.loc[897:, "DLRET"] = ["-0.3", "S", "-66"]
    rows.to_csv(tmp_path / "data", index=False)
    read = igf.read_prices(tmp_path / "data", returns=True)
    assert read.index.equals(RETURNS.index)
    np.testing.assert_allclose(read.iloc[-1], (1 + RETURNS.iloc[-1, :3]) * [0.7, 1, 1] - 1)


def test_a_file_for_each_asset_and_month(answer):
    Path("data").mkdir()
    for asset in PRICES.columns[:3]:
        for month, table in bars(asset)[:120].groupby(lambda day: f"{day:%Y-%m}"):
            unit = "ms" if month < "2018-03" else "us"
            with zipfile.ZipFile(f"data/{asset}-1d-{month}.zip", "w") as archive:
                klines = table.set_axis(table.index.as_unit(unit).astype("int64"))
                archive.writestr(f"{asset}-1d-{month}.csv", klines.to_csv(header=False))
    pd.testing.assert_frame_equal(
        igf.read_prices("data"), PRICES.iloc[:120, :3], check_freq=False, check_index_type=False
    )


def test_a_sparse_table_gets_one_line_whose_advice_works(answer):
    LONG[(np.arange(len(LONG)) // 60 + np.arange(len(LONG))) % 2 == 0].to_csv("data", index=False)
    assert "consecutive dates" in answer("explain data")
    assert answer("explain data --frequency weekly")["n_assets"] == 60


def test_labels_in_the_same_workbook_and_names_with_spaces(tmp_path, capsys):
    prices, path = PRICES.add_prefix("Fund "), str(tmp_path / "book.xlsx")
    with pd.ExcelWriter(path) as book:
        prices.to_excel(book, sheet_name="prices")
        pd.DataFrame({"fund": prices.columns, "kind": ["Even", "Odd"] * 30}).to_excel(book, sheet_name="x", index=False)
    assert main(["explain", path, "--sheet", "prices", "--groups", path]) == 0
    line = next(line for line in capsys.readouterr().out.splitlines() if line.startswith("G2"))
    assert "Even" in line and "Odd" in line and ", Fund A" in line
