"""One synthetic table, saved in every layout and in every way, must come back the same."""

import gzip
import zipfile

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import igf
from igf.reading.containers import limits
from project import synthetic_prices

pytestmark = pytest.mark.filterwarnings("ignore::igf.CleaningWarning")

PRICES = (synthetic_prices(30, 4) * [1, 20, 0.05, 3]).round(4).set_axis(["LOW", "NA", "Nestlé", "OPEN"], axis=1)
PRICES.iloc[7, 1] = np.nan
FIELDS = pd.concat({"Open": PRICES + 1, "Close": PRICES + 2, "Adj Close": PRICES, "Volume": PRICES * 0 + 7}, axis=1)
FIELDS.columns.names = ["Price", "Ticker"]
LONG = FIELDS.stack(future_stack=True).dropna().reset_index()
LAYOUTS = {
    "wide": PRICES,
    "long": LONG.set_index("Date"),
    "long, date last": LONG[["Adj Close", "Close", "Ticker", "Date"]].set_index("Adj Close"),
    "fields over symbols": FIELDS,
    "symbols over fields": FIELDS.swaplevel(axis=1).sort_index(axis=1),
    "joined names": FIELDS.set_axis([f"{symbol}_{field}" for field, symbol in FIELDS], axis=1),
}


def with_float_format(form):
    return lambda table: table.to_csv(float_format=form).encode()


SAVED = {
    "plain": lambda t: t.to_csv().encode(),
    "tabs": lambda t: t.to_csv(sep="\t").encode(),
    "gzip": lambda t: gzip.compress(t.to_csv().encode()),
    "byte-order mark": lambda t: t.to_csv(lineterminator="\r\n").encode("utf-8-sig"),
    "utf-16": lambda t: t.to_csv(sep="\t").encode("utf-16"),
    "utf-16 unmarked": lambda t: t.to_csv().encode("utf-16-be"),
    "windows": lambda t: t.to_csv().encode("cp1252"),
    "german": lambda t: t.to_csv(sep=";", decimal=",", date_format="%d.%m.%Y").encode(),
    "declared delimiter": lambda t: b"sep=;\n" + t.to_csv(sep=";").encode(),
    "quoted decimal commas": lambda t: t.to_csv(decimal=",").encode(),
    "dollars": with_float_format("${:,.4f}".format),
    "euros": with_float_format(lambda x: f"{x:,.4f} €".translate(str.maketrans(",.", ".,"))),
    "spaced thousands": with_float_format(lambda x: f"{x:,.4f}".replace(",", "\u00a0")),
    "title and footer": lambda t: f"Prices, daily\nAs of,2020-03-01\n\n{t.to_csv()}\n,,\nSource: us, 2020\n".encode(),
    "empty rows": lambda t: t.to_csv(lineterminator="\n\n").encode(),
    "newest first": lambda t: t[::-1].to_csv().encode(),
    "twice over": lambda t: 2 * t.to_csv().encode(),
    **{f"missing as {word}": lambda t, w=word: t.to_csv(na_rep=w).encode() for word in ("NA", "#N/A", "null", "-")},
    **{
        form: lambda t, form=form: t.to_csv(date_format=form).encode()
        for form in (
            "%m/%d/%Y|%d/%m/%y|%y-%m-%d|%Y%m%d|%d-%b-%y|%b %d, %Y|%A, %d %B %Y|%d%b%Y|%Y年%m月%d日|"
            "%Y-%m-%dT00:00:00+09:00|%Y-%m-%d 23:00:00-05:00|%m/%d/%Y 4:00 PM|%Y-%m-%dT00:00:00.000Z"
        ).split("|")
    },
}


def assert_read(path, expected=PRICES, **options):
    table = igf.read_prices(path, **options)
    assert sorted(table.columns) == sorted(expected.columns)
    assert table.index.tolist() == expected.index.tolist()
    np.testing.assert_allclose(table[expected.columns], expected, rtol=1e-12)


@pytest.fixture
def saved(tmp_path):
    def save(content, name="prices.csv"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return save


@pytest.mark.sweep
@pytest.mark.parametrize("way", SAVED)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_saved_in_every_way(layout, way, saved):
    assert_read(saved(SAVED[way](LAYOUTS[layout])))


@pytest.mark.parametrize("kind", ["xlsx", "parquet"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_as_a_binary_file(layout, kind, tmp_path):
    table, path = LAYOUTS[layout], tmp_path / f"prices.{kind}"
    table.to_excel(path, startrow=2) if kind == "xlsx" else table.to_parquet(path)
    assert_read(path)


def test_a_folder_with_a_file_for_each_symbol(saved, tmp_path):
    for symbol, way in zip(PRICES, ("german", "gzip", "newest first", "%Y-%m-%dT00:00:00+09:00"), strict=True):
        saved(SAVED[way](FIELDS.xs(symbol, axis=1, level=1).dropna()), f"{symbol}.csv" + ".gz" * (way == "gzip"))
    saved("Our prices.", "README.txt")
    assert_read(tmp_path)
    assert_read(tmp_path, PRICES + 2, price_column="close")


@pytest.mark.parametrize(
    "text",
    [
        PRICES.reset_index().to_csv(),
        PRICES.T.to_csv(),
        PRICES.assign(Settled=PRICES.index.strftime("%Y%m%d"), Year=2020).to_csv(),
        PRICES.assign(Weekday=PRICES.index.day_name()).to_csv(),
        PRICES.rename_axis(None).to_csv(index_label=False),
        PRICES.to_csv() + "Average,1.5,2.5,3.5,4.5\n",
        PRICES.to_csv().replace("\n", "\n,USD,USD,CHF,USD\n", 1),
        PRICES.tz_localize("UTC").tz_convert("America/New_York").to_csv(),
        FIELDS.reindex(columns=[*FIELDS, ("Checked", "")]).to_csv().replace(",\n2020-01-01", ",yes\n2020-01-01"),
        LONG.assign(Date=(LONG["Date"] - pd.Timestamp("1899-12-30")).dt.days).iloc[:, ::-1].to_csv(index=False),
        LONG[["Ticker", "Date", "Adj Close"]].to_csv(index=False, header=["Firma", "Tag", "Kurs"]),
    ],
    ids="row numbers,on its side,more dates,text,R,totals,units,UTC days,remark,serial dates,unknown names".split(","),
)
def test_ordinary_oddities(text, saved):
    assert_read(saved(text))


def test_symbols_that_are_numbers(saved):
    codes = dict(zip(PRICES, ["7203", "0700", "9984", "600519"], strict=True))
    assert_read(saved(PRICES.rename(columns=codes).to_csv()), PRICES.rename(columns=codes))
    assert_read(saved(LONG.replace({"Ticker": codes}).to_csv(index=False)), PRICES.rename(columns=codes))


def test_several_prices_a_day_keep_their_times(saved):
    hourly = PRICES.set_axis(pd.date_range("2020-01-01 09:30", periods=30, freq="h"))
    assert_read(saved(hourly.to_csv()), hourly)


@pytest.mark.parametrize("options", [{"index": False}, {}, {"index": False, "header": False}, {"header": list("0123")}])
def test_returns_need_no_dates(options, saved, rng):
    returns = pd.DataFrame(rng.normal(0, 0.01, (30, 4)), columns=PRICES.columns)
    np.testing.assert_allclose(igf.read_prices(saved(returns.to_csv(**options)), returns=True), returns)


def test_percentages_and_accountants_minus_signs(saved):
    table = igf.read_prices(saved("a,b\n1.5%,(0.02)\n−0.01,0.03-\n"), returns=True)
    assert table.to_numpy().tolist() == [[0.015, -0.02], [-0.01, -0.03]]


@pytest.mark.parametrize(
    ("text", "message", "options", "last_row"),
    [
        ("Date,A\n01/02/2020,1\n01/03/2020,2\n", "row 2.*--date-order", {"date_order": "dmy"}, ("2020-03-01", 2)),
        (
            "Date,A\n2020-01-02,1\n2020-01-02,2\n",
            "rows 2 and 3.*--duplicates",
            {"duplicates": "last"},
            ("2020-01-02", 2),
        ),
        ("Date,A,A\n2020-01-02,1,2\n", "'A' occurs twice.*--duplicates", {"duplicates": "last"}, ("2020-01-02", 2)),
        (
            "Date,A\n2020-01-02,1.5\n2020-01-01,halt\n",
            "row 3, column 'A'.*--missing",
            {"missing": ["halt"]},
            ("2020-01-02", 1.5),
        ),
        ('Date,A\n2020-01-02,"1,234"\n', "row 2.*--decimal", {"decimal": "."}, ("2020-01-02", 1234)),
        ("Date;A\n2020-01-02;1.234\n", "row 2.*--decimal", {"decimal": ","}, ("2020-01-02", 1234)),
        (
            "Date,Ticker,Bid,Ask\n2020-01-02,A,1,2\n2020-01-02,B,3,4\n",
            "Bid, Ask.*--price-column",
            {"price_column": "ask"},
            ("2020-01-02", 2),
        ),
        ("Date,Open,High,Low\n2020-01-02,1,2,3\n", "--price-column", {"price_column": "High"}, ("2020-01-02", 2)),
    ],
)
def test_an_ambiguous_file_names_the_row_and_the_option_that_settles_it(text, message, options, last_row, saved):
    with pytest.raises(igf.DataError, match=message):
        igf.read_prices(saved(text))
    table = igf.read_prices(saved(text), **options)
    assert (f"{table.index[-1]:%Y-%m-%d}", table.iloc[-1, 0]) == last_row


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no table"),
        ("Date,A\nMonday,2.5\nTuesday,2.6\n", "'Date' holds no dates"),
        ("Date,A\n2020-01-02,1.5\n2020-13-45,2.5\n", "row 3.*not a date"),
        ("Date,A\n2020-13-45,1.5\n2020-01-02,2.5\n2020-01-03,2.5\n", "row 2.*not a date"),
        ("Date,A\n2020-01-02,1\n2020-01-03,1\nclosed,\n2020-01-06,2\n", "row 4.*not a date"),
        ("Date,A\n13/01/2020,1\n14/01/2020,1\n01/15/2020,2\n", "row 4.*order dmy"),
        ("Date,A\n2020-01-02,1,234.5\n2020-01-03,1,235.5\n", "row 2 has more cells"),
        ("Date;A\n2020-01-02;1,5\n2020-01-03;1,6\n2020-01-06;1.7\n", "row 4.*decimal mark is ','"),
        ('Date,A\n2020-01-02,1\n2020-01-03,"1\n' + "2020-01-06,2\n" * 9, "row 3.*quotation mark"),
        (PRICES.corr().to_csv(), "correlation or covariance matrix"),
        (PRICES.diff().to_csv(), "often negative.*--returns"),
        ("sasdate,A,B\nTransform:,5,9\n1/1/1959,1.5,2\n2/1/1959,1.5,2\n", "code '9'.*FRED-MD"),
        (gzip.compress(PRICES.to_csv().encode())[:-20], "cut short"),
        (b"PAR1 but no more", "damaged"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "none of the kinds"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "",
)
def test_a_faulty_file_gets_its_cause(content, message, saved):
    with pytest.raises(igf.DataError, match=message):
        igf.read_prices(saved(content))


def test_a_workbook_with_two_tables_asks_which(tmp_path):
    with pd.ExcelWriter(tmp_path / "book.xlsx") as book:
        (PRICES * 2).to_excel(book, sheet_name="Other")
        PRICES.to_excel(book, sheet_name="Prices")
    with pytest.raises(igf.DataError, match=r"Other, Prices.*--sheet"):
        igf.read_prices(tmp_path / "book.xlsx")
    assert_read(tmp_path / "book.xlsx", sheet="Prices")


def test_what_was_guessed_or_skipped_is_said(saved):
    text = LONG.assign(Ticker=["low", *LONG["Ticker"][1:]]).to_csv(index=False) + "End of file\n"
    with pytest.warns(igf.CleaningWarning, match="Windows-1252.*End of file.*'low', 'LOW'"):
        assert igf.read_prices(saved(text.encode("cp1252"))).attrs["price_columns"] == ["Adj Close"]


@pytest.mark.parametrize("spelling", ["low", "LOW.", "\uff2c\uff2f\uff37"])
def test_symbols_spelt_alike_stay_apart_with_a_warning(saved, spelling):
    path = saved(LONG.to_csv(index=False).replace(",LOW,", f",{spelling},", 1))
    with pytest.warns(igf.CleaningWarning, match=f"'{spelling}', 'LOW' as different assets"):
        prices = igf.read_prices(path)
    assert prices[spelling].dropna().tolist() == PRICES["LOW"].iloc[:1].tolist()
    assert prices["LOW"].dropna().tolist() == PRICES["LOW"].iloc[1:].tolist()


def test_the_range_of_dates_is_inclusive(saved):
    path = saved(PRICES.to_csv())
    assert_read(path, PRICES.iloc[1:4], start="2020-01-02", end="2020-01-06")
    with pytest.raises(igf.DataError, match="run from 2020-01-01"):
        igf.read_prices(path, start="2021-01-01")
    with pytest.raises(igf.OptionError, match="YYYY-MM-DD"):
        igf.read_prices(path, start="01/02/2020")


def test_the_size_limit_counts_unpacked_bytes_and_cells(saved, monkeypatch, tmp_path):
    monkeypatch.setattr(limits, "MAX_BYTES", 50_000)
    monkeypatch.setattr(limits, "MAX_CELLS", 100)
    with zipfile.ZipFile(tmp_path / "bomb.xlsx", "w", zipfile.ZIP_DEFLATED) as bomb:
        bomb.writestr("sheet.xml", "0" * 60_000)
    PRICES.to_parquet(tmp_path / "p.parquet")
    packed = saved(gzip.compress(b"0" * 60_000), "bomb.gz")
    for path in (packed, tmp_path / "bomb.xlsx", tmp_path / "p.parquet", saved(LONG.to_csv())):
        with pytest.raises(igf.DataError, match="the limit"):
            igf.read_prices(path)


@pytest.mark.sweep
@pytest.mark.parametrize("layout", LAYOUTS)
@given(st.integers(0, 400), st.integers(0, 40), st.text('",;\n\t.-/:$1aé', max_size=6))
def test_a_mangled_file_is_read_or_refused_but_never_crashes(tmp_path_factory, layout, at, cut, junk):
    text, path = LAYOUTS[layout].to_csv(), tmp_path_factory.getbasetemp() / "mangled.csv"
    path.write_text(text[:at] + junk + text[at + cut :], encoding="utf-8")
    try:
        assert igf.read_prices(path).index.is_monotonic_increasing
    except igf.DataError as error:
        assert str(error).startswith(str(path))


def test_one_series_under_prose_with_commas_keeps_its_name(tmp_path):
    rows = "".join(f"202401{day:02d}, {day % 3 - 1}.5\n" for day in range(1, 25))
    (tmp_path / "f.csv").write_text(
        f"Made from stocks of London, Paris, and Rome.\nNothing is missing.\n\n,Mom \n{rows}"
    )
    assert list(igf.read_prices(tmp_path / "f.csv", returns=True)) == ["Mom"]
