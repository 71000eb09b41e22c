"""Files in the shapes that people publish, generated from one panel with 2 factors, through the command line."""

import json
import re
import zipfile

import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

from igf.cli.main import main
from project import synthetic_prices
from two_factors import PRICES, RETURNS, bars, changed
from writers import COUNTER, MONTHLY, STACKED, binary, csv, folder, text, with_a_cell, workbook

LATE = changed(PRICES, slice(150), slice(25), np.nan)
CRSP = pd.concat(
    {"RET": RETURNS, "PRC": changed(PRICES, slice(150, None), slice(20), PRICES.iloc[150:, :20] / 2)}, axis=1
)
CRSP = CRSP.stack(future_stack=True).rename_axis(["date", "TICKER"]).reset_index()
CRSP = CRSP.assign(PERMNO=CRSP["TICKER"].str[1:].astype(int) + 10001, date=CRSP["date"].dt.strftime("%Y%m%d"))
CODES = (
    CRSP[["PERMNO", "date", "RET"]]
    .set_axis(["Stkcd", "Trddt", "Dretwd"], axis=1)
    .assign(Trddt=pd.to_datetime(CRSP["date"]))
)


def zipped(file):
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("portfolios.CSV", STACKED)


def two_zones(east, west):
    halves = PRICES.iloc[:, :30].tz_localize(east), PRICES.iloc[:, 30:].tz_localize(west)
    return pd.concat([half.tz_convert("UTC") for half in halves], axis=1, sort=True)


def klines(asset, path):
    table = bars(asset).set_axis(PRICES.index.as_unit("ms").astype("int64"))
    table.assign(end=table.index + 86_399_999).to_csv(f"{path}.csv", header=False)


def spanish(asset, path):
    table = bars(asset)[["Close", "Open"]].set_axis(["Último", "Apertura"], axis=1).assign(**{"Vol.": "4,1M"})
    table[::-1].rename_axis("Fecha").to_csv(f"{path}.csv", decimal=",", date_format="%d.%m.%Y")


def sheets(asset, path):
    with pd.ExcelWriter(f"{path}.xlsx") as book:
        PRICES[asset][:20].to_excel(book, sheet_name="Other")
        PRICES[asset].rename("PX_LAST").to_excel(book, sheet_name="Price Data" if asset < "A30" else "price data")


ROWS = PRICES.reset_index().to_numpy().tolist()
WEEKENDS = PRICES.asfreq("D").assign(A59=lambda table: table["A59"].interpolate())
#: How to write the file, the options, the size that is counted, and words that the notes must have.
CASES = {
    "control": (csv(PRICES), "", (60, 299), ""),
    "scattered codes": (
        csv(changed(MONTHLY, slice(5, None, 90), slice(30), -99.99)),
        "--returns",
        (60, 300),
        "-99.99 for missing",
    ),
    "late codes": (csv(changed(MONTHLY, slice(90), slice(8), -999)), "--returns", (52, 300), "-999 for missing"),
    "stacked": (text(STACKED), "", (60, 300), "2 'Equal Weighted.*3 'Returns -- Annual"),
    "stacked and zipped": (binary(zipped), "--returns --table equal", (50, 200), "read table 2"),
    "months under X1": (csv(MONTHLY.rename_axis("X1")), "--returns", (60, 300), "1990-01-01"),
    "months under nothing": (csv(MONTHLY), "--returns", (60, 300), "2014-12-01"),
    "weekends": (csv(WEEKENDS), "", (60, 299), "dropped 118 date"),
    "two zones": (csv(two_zones("UTC", "America/New_York")), "", (60, 299), "into 300 days"),
    "a zone to the east": (csv(two_zones("Asia/Tokyo", "America/New_York")), "", (60, 299), "into 300 days"),
    "late listings": (csv(LATE), "--max-missing 0.6 --method robust-igf", (60, 299), ""),
    "padded": (csv(changed(PRICES, slice(150, None), slice(8), 40.0)), "", (52, 299), "padding"),
    "second class": (
        csv(RETURNS.assign(B=RETURNS["A00"] + RETURNS["A01"][::-1].to_numpy() / 20)),
        "--returns --method robust-igf",
        (61, 300),
        "",
    ),
    "copies": (
        csv(RETURNS.join(100 * RETURNS.iloc[:, :20].add_suffix("b"))),
        "--returns",
        (60, 300),
        "20 copies.*A00b = A00",
    ),
    "CRSP splits": (csv(CRSP.drop(columns="TICKER"), index=False), "", (60, 300), "returns in RET"),
    "CRSP reused ticker": (csv(CRSP.replace({"A01": "A00"}), index=False), "", (60, 300), "10001"),
    "CRSP codes": (
        csv(with_a_cell(with_a_cell(CRSP, "RET", 0, "C"), "RET", 700, -66), index=False),
        "",
        (60, 300),
        "-66",
    ),
    "CRSP minus": (csv(CRSP.assign(PRC=-CRSP["PRC"]), index=False), "", (60, 300), "returns in RET"),
    "CRSP newer layout": (
        csv(CRSP.set_axis(["DlyCalDt", "Ticker", "DlyRet", "DlyPrc", "PERMNO"], axis=1), index=False),
        "",
        (60, 300),
        "DlyRet",
    ),
    "CRSP prices": (
        csv(
            CRSP.assign(
                RET=None,
                PRC=-CRSP["PRC"],
                CFACPR=np.where((CRSP["date"] < "20180730") & (CRSP["PERMNO"] < 10021), 2, 1),
            ),
            index=False,
        ),
        "",
        (60, 299),
        "midpoints.*CFACPR",
    ),
    "years along the top": (
        workbook([["Name", "ISIN", *range(1801, 2101)][:272], *([a, "XX1", *RETURNS[a][:270]] for a in RETURNS)]),
        "--returns",
        (60, 270),
        "along row 1",
    ),
    "matrix": (csv(RETURNS.corr().round(4)), "--n-observations 300", (60, 300), ""),
    "half a matrix": (csv(RETURNS.cov().where(np.tri(60, dtype=bool))), "--n-observations 300", (60, 300), ""),
    "Finnish": (
        folder(lambda a, p: bars(a, ["Avaus", "Ylin", "Alin", "Päätös", "Vaihto"]).to_csv(f"{p}.csv")),
        "",
        (60, 299),
        "'Päätös' looks like the close",
    ),
    "GBK": (
        folder(lambda a, p: bars(a, ["开盘", "最高", "最低", "收盘", "成交量"]).to_csv(f"{p}.csv", encoding="gbk")),
        "--encoding gbk",
        (60, 299),
        "price_columns.....收盘",
    ),
    "Spanish": (folder(spanish), "", (60, 299), "Último"),
    "klines": (folder(klines), "", (60, 299), "'column 5' looks like the close"),
    "klines by place": (folder(klines), "--price-column 5 --date-column 1", (60, 299), ""),
    "sheet in any case": (folder(sheets), "--sheet=Price\u00a0Data", (60, 299), "price data"),
    "one bad day": (
        csv(changed(PRICES, 99, slice(25), 3 * PRICES.iloc[99, :25])),
        "--method robust-igf",
        (60, 299),
        r"25 asset.s., bad print.*A00 on 2018-05-18",
    ),
    "a split": (
        csv(changed(PRICES, slice(99, None), 0, PRICES.iloc[99:, 0] / 4)),
        "--method robust-igf",
        (60, 299),
        "splits: A00 2018-05-18",
    ),
    "undated": (csv(PRICES.reset_index(drop=True)), "", (60, 299), "the file's order"),
    "two negative": (csv(changed(PRICES, slice(30), slice(2), -50.0)), "", (58, 299), "impossible price.*A00, A01"),
    "each has a gap": (
        csv(RETURNS.mask(np.arange(300)[:, None] // 5 == np.arange(60))),
        "--returns --drop-missing dates",
        (60, 300),
        "kept the gaps",
    ),
    "constant": (csv(RETURNS.assign(RF=0.0001)), "--returns", (60, 300), "constant return.*RF"),
    "BDH": (
        workbook(
            [
                ["Start Date", "1/1/2018"],
                [None],
                [None, *PRICES],
                [None, *["Last Price"] * 60],
                ["Dates", *["PX_LAST"] * 60],
                *ROWS,
            ]
        ),
        "",
        (60, 299),
        "A59",
    ),
    "a date for each asset": (
        workbook(
            [
                [cell for a in PRICES for cell in (a, None, None)],
                ["Date", "PX_LAST", None] * 60,
                *([cell for x in row[1:] for cell in (row[0], x, None)] for row in ROWS),
            ]
        ),
        "",
        (60, 299),
        "A59",
    ),
    "error text": (csv(PRICES.assign(BAD="#N/A Invalid Security")), "", (60, 299), "BAD"),
    "numeric codes": (csv(CODES, index=False), "--returns", (60, 300), "10060"),
    "three header rows": (
        text(CODES.to_csv(index=False).replace("\n", "\ncode,day,gain\n-,-,-\n", 1)),
        "--returns --symbol-column Stkcd",
        (60, 300),
        "Dretwd",
    ),
    "NumPy": (binary(lambda file: np.save(file, PRICES)), "", (60, 299), ""),
    "MATLAB": (binary(lambda file: savemat(file, {"X": PRICES.to_numpy(), "n": 300})), "", (60, 299), "matrix 'X'"),
    "Stata": (binary(PRICES.to_stata), "", (60, 299), "2018-01-01"),
    "Feather": (binary(PRICES.to_feather), "", (60, 299), "2018-01-01"),
}


@pytest.mark.sweep
@pytest.mark.parametrize("name", CASES)
def test_a_published_shape_gives_two_factors(name, answer):
    write, options, size, words = CASES[name]
    write()
    result = answer(f"count data {COUNTER} {options}")
    assert isinstance(result, dict), result
    assert (result["n_factors"], result["n_assets"], result["n_observations"]) == (2, *size)
    assert re.search(words, json.dumps([result["input"], result["warnings"]], ensure_ascii=False))


@pytest.mark.parametrize("name", ["late codes", "late listings", "padded", "two negative", "each has a gap"])
def test_explain_keeps_every_asset_with_no_option(name, answer):
    CASES[name][0]()
    result = answer("explain data" + " --returns" * ("--returns" in CASES[name][1]))
    assert (result["n_global"], result["n_assets"]) == (2, 60)


def test_heavy_filling_is_said_to_make_false_factors(answer):
    LATE.to_csv("data")
    assert "false factors" in answer("count data --method igf --max-missing 0.6")["warnings"][0]["message"]


@pytest.mark.parametrize(
    ("options", "sizes"),
    [("--method igf", [35] * 4), ("--method igf --per-window", [35, 35, 35, 60]), ("", [35, 35, 60, 60])],
)
def test_rolling_can_choose_its_assets_in_each_window(answer, options, sizes):
    LATE.to_csv("data")
    assert [row["n_assets"] for row in answer(f"rolling data --window 100 --step 50 {options}")["windows"]] == sizes


def test_the_paper_is_said_to_count_too_many_in_a_small_panel(answer):
    synthetic_prices(2000, 12).to_csv("data")
    assert "counts too many" in answer("count data --method igf")["warnings"][0]["message"]
    assert answer("explain data")["n_global"] == 1


def test_one_assets_bars_are_not_five_assets(answer):
    bars("A00", list("VWXYZ")).to_csv("data")
    assert "prices of 1 asset(s)" in answer("count data")


def test_explain_reads_frenchs_industries_as_distributed(real_data, capsys):
    assert main(["explain", str(real_data / "french/49_Industry_Portfolios.CSV.gz"), "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["n_assets"], result["n_observations"], result["input"]["first_date"]) == (49, 1074, "1926-07-01")
    assert result["factors"][0]["label"] == "market"
