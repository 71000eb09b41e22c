"""Binary formats, those that are refused by name, and the fast path for text."""

import bz2
import io
import lzma
import pickle
import struct
import zipfile
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd
import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import savemat

import igf
from igf.reading.containers import limits
from igf.reading.table import sheet
from two_factors import PRICES, RETURNS, bars, changed

pytestmark = pytest.mark.filterwarnings("ignore::igf.CleaningWarning")
SMALL = changed(PRICES.iloc[:30, :5], 3, 1, np.nan)


def old_excel(file):
    book, day = xlwt.Workbook(), xlwt.easyxf(num_format_str="DD/MM/YY")
    page = book.add_sheet("Prices")
    for row, cells in enumerate([["Date", *SMALL], *SMALL.reset_index().to_numpy().tolist()]):
        for column, cell in enumerate(cells):
            if not pd.isna(cell):
                page.write(row, column, cell, *[day] * (column == 0))
    book.save(file)


def binary_excel(file):
    """The least xlsb that [MS-XLSB] allows: a record is its type, its length and its body."""

    def record(kind, body=b""):
        start = bytes([kind]) if kind < 128 else bytes([kind % 128 + 128, kind // 128])
        return start + bytes([len(body)]) + body

    def text(words):
        return struct.pack("<I", len(words)) + words.encode("utf-16-le")

    cells = record(129) + record(148, struct.pack("<4I", 0, len(SMALL), 0, SMALL.shape[1])) + record(145)
    for row, values in enumerate([["Date", *SMALL], *SMALL.rename(index=str).reset_index().to_numpy().tolist()]):
        cells += record(0, struct.pack("<I13x", row))
        for column, value in enumerate(values):
            if isinstance(value, str):
                cells += record(6, struct.pack("<II", column, 0) + text(value))
            elif not np.isnan(value):
                cells += record(5, struct.pack("<IId", column, 0, value))
    sheet = record(156, struct.pack("<II", 0, 1) + text("rId1") + text("Prices"))
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    link = '<Relationships><Relationship Id="rId1" Type="{}" Target="{}"/></Relationships>'
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("[Content_Types].xml", "<Types/>")
        archive.writestr("_rels/.rels", link.format(f"{kind}/officeDocument", "xl/workbook.bin"))
        archive.writestr("xl/_rels/workbook.bin.rels", link.format(f"{kind}/worksheet", "worksheets/sheet1.bin"))
        archive.writestr("xl/workbook.bin", record(131) + record(143) + sheet + record(144) + record(132))
        archive.writestr("xl/worksheets/sheet1.bin", cells + record(146) + record(130))


WRITERS = {
    "xls": old_excel,
    "xlsb": binary_excel,
    "ods": lambda file: SMALL.to_excel(file, engine="odf"),
    "csv.xz": lambda file: file.write(lzma.compress(SMALL.to_csv().encode())),
    "csv.bz2": lambda file: file.write(bz2.compress(SMALL.to_csv().encode())),
    "feather": SMALL.to_feather,
    "dta": SMALL.to_stata,
    "new dta": lambda file: SMALL.to_stata(file, version=118),
    "npy": lambda file: np.save(file, SMALL),
    "npz": lambda file: np.savez_compressed(file, prices=SMALL),
    "mat": lambda file: savemat(file, {"prices": SMALL.to_numpy()}, do_compression=True),
}


@pytest.mark.parametrize("kind", WRITERS)
def test_a_format_is_read_limited_and_refused_when_cut(kind, tmp_path, monkeypatch):
    WRITERS[kind](buffer := io.BytesIO())
    (path := tmp_path / "prices").write_bytes(buffer.getvalue())
    table = igf.read_prices(path)
    np.testing.assert_array_equal(table, SMALL)
    assert kind in ("npy", "npz", "mat") or table.index.tolist() == SMALL.index.tolist()
    with monkeypatch.context() as patched, pytest.raises(igf.DataError, match="the limit"):
        patched.setattr(limits, "MAX_CELLS", 100)
        igf.read_prices(path)
    path.write_bytes(buffer.getvalue()[: len(buffer.getvalue()) // 2])
    with pytest.raises(igf.DataError, match="damaged"):
        igf.read_prices(path)


class Trap:
    def __reduce__(self):
        return Path.touch, (Path("unpickled"),)


def test_nothing_is_unpickled(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.save("a.npy", np.array([[Trap()] * 2] * 2))
    Path("b.pkl").write_bytes(pickle.dumps(Trap()))
    for name, cause in (("a.npy", "could run code"), ("b.pkl", "none of the kinds")):
        with pytest.raises(igf.DataError, match=cause):
            igf.read_prices(name)
    assert not Path("unpickled").exists()


@pytest.mark.parametrize(
    "content",
    [
        SMALL.reset_index(drop=True).to_json(indent=1).encode(),
        SMALL.to_html().encode(),
        b"MATLAB 7.3 MAT-file" + bytes(100),
        b"\x89HDF\r\n\x1a\n" + bytes(100),
        bz2.compress(b"RDX3\nX\n" + bytes(100)),
    ],
    ids=["JSON", "web page", "MATLAB 7.3", "HDF5", "R"],
)
def test_a_kind_that_we_do_not_read_is_refused_with_those_that_we_do(content, tmp_path):
    (tmp_path / "prices.csv").write_bytes(content)
    with pytest.raises(igf.DataError, match=r"none of the kinds that igf reads.*Parquet.*CSV"):
        igf.read_prices(tmp_path / "prices.csv")


@pytest.mark.parametrize("pack", [bz2.compress, lzma.compress])
def test_the_limit_holds_for_what_a_file_unpacks_to(pack, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 50_000)
    (tmp_path / "prices").write_bytes(pack(b"0" * 60_000))
    with pytest.raises(igf.DataError, match="the limit"):
        igf.read_prices(tmp_path / "prices")


def test_a_stray_cell_far_from_the_table_is_refused_without_filling_memory(tmp_path):
    with pd.ExcelWriter(tmp_path / "prices.xlsx", engine="openpyxl") as book:
        SMALL.to_excel(book, sheet_name="Prices")
        book.sheets["Prices"]["XFD1048576"] = 1
    with pytest.raises(igf.DataError, match="stray cells"):
        igf.read_prices(tmp_path / "prices.xlsx")


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1251", ["Сбербанк", "Газпром", "Лукойл"]),
        ("cp932", ["トヨタ", "ソニー", "任天堂"]),
        ("gb18030", ["贵州茅台", "工商银行", "平安"]),
        ("cp949", ["삼성전자", "현대차", "기아"]),
    ],
)
def test_another_code_page_is_asked_for_by_name_however_long_the_file(encoding, names, tmp_path):
    PRICES.iloc[:, :3].set_axis(names, axis=1).to_csv(tmp_path / "prices.csv", encoding=encoding)
    with pytest.raises(igf.DataError, match=f"may be .*{encoding}.*--encoding"):
        igf.read_prices(tmp_path / "prices.csv")
    assert list(igf.read_prices(tmp_path / "prices.csv", encoding=encoding)) == names


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32"])
def test_western_names_need_no_option(encoding, tmp_path):
    names = ["Hermès", "Société Générale", "Münchener Rück", "Ørsted", "L’Oréal (€)"]
    SMALL.set_axis(names, axis=1).to_csv(tmp_path / "prices.csv", encoding=encoding)
    assert list(igf.read_prices(tmp_path / "prices.csv")) == names


@pytest.mark.parametrize("order", ["OHLCV", "COHLV", "VHLCO", "OHLCAV"])
@pytest.mark.parametrize("step", [1, -1])
def test_the_close_is_found_from_the_numbers_in_any_order(order, step, tmp_path):
    table = bars("A00", list("OHLCV")).assign(A=lambda own: own["C"] * np.repeat([0.9, 0.95, 1], 100))
    table[list(order)].add_prefix("x")[::step].to_csv(tmp_path / "one.csv")
    np.testing.assert_allclose(igf.read_prices(tmp_path / "one.csv")["one"], table["A" if "A" in order else "C"])


def test_assets_in_order_of_price_are_not_bars(tmp_path):
    (PRICES.iloc[:, :5] * [1, 2, 2, 4, 8]).to_csv(tmp_path / "five.csv")
    assert igf.read_prices(tmp_path / "five.csv").shape == (300, 5)


def test_crsps_returns_become_prices_and_keep_the_move_across_a_gap(tmp_path):
    returns = changed(RETURNS.iloc[:, :3], 100, 0, np.nan).set_axis([1, 2, 3], axis=1)
    returns.melt(var_name="PERMNO", value_name="RET", ignore_index=False).to_csv(tmp_path / "crsp.csv", na_rep="B")
    np.testing.assert_allclose(igf.read_prices(tmp_path / "crsp.csv", returns=True), returns)
    compounded = igf.log_returns(igf.read_prices(tmp_path / "crsp.csv"))
    np.testing.assert_allclose(np.expm1(compounded), returns[1:], atol=1e-12)


TIDY = {
    "wide": SMALL.to_csv(),
    "long": SMALL.melt(var_name="Ticker", value_name="Close", ignore_index=False).to_csv(lineterminator="\r\n"),
    "bars": "A title\n\n" + bars("A00")[:30].to_csv(sep="\t", date_format="%m/%d/%Y"),
    "German": SMALL.to_csv(sep=";", decimal=","),
}


def outcome(path):
    try:
        table = igf.read_prices(path)
    except igf.DataError:
        return "refused"
    return table.to_csv(), table.attrs


@pytest.mark.parametrize("layout", TIDY)
def test_tidy_text_takes_the_fast_path(layout, tmp_path):
    (tmp_path / "p.csv").write_bytes(TIDY[layout].encode())
    with patch.object(sheet, "_columns", side_effect=AssertionError):
        assert len(igf.read_prices(tmp_path / "p.csv")) == 30


@pytest.mark.slow
@pytest.mark.parametrize("layout", TIDY)
@settings(max_examples=150)
@given(
    st.floats(0, 1),
    st.integers(0, 9),
    st.lists(st.sampled_from([*'",;\n\r\t .-1e$%', "NA", "nan", "inf", "#N/A x"]), max_size=3),
)
def test_the_fast_and_careful_paths_agree(tmp_path_factory, layout, where, cut, junk):
    text, path = TIDY[layout], tmp_path_factory.getbasetemp() / "either.csv"
    at = int(where * len(text))
    path.write_bytes((text[:at] + "".join(junk) + text[at + cut :]).encode())
    with patch.object(sheet, "tidy_columns", return_value=None):
        careful = outcome(path)
    assert outcome(path) == careful
