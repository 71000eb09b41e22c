"""Binary formats, those that are refused by name, and the fast path for text."""

import bz2
import io
import pickle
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


WRITERS = {
    "xls": old_excel,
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
    for name in ("a.npy", "b.pkl"):
        with pytest.raises(igf.DataError, match="could run code"):
            igf.read_prices(name)
    assert not Path("unpickled").exists()


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (SMALL.reset_index(drop=True).to_json().encode(), "JSON.*read_json"),
        (SMALL.to_html().encode(), "web page"),
        (bz2.compress(b"a,b"), "bzip2.*Unpack"),
        (b"MATLAB 7.3 MAT-file", "-v7"),
        (b"\x89HDF\r\n", "HDF5"),
        (b"RDX3\nX\n", "write.csv"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_format_that_we_do_not_read_is_named_with_its_cure(content, words, tmp_path):
    (tmp_path / "prices.csv").write_bytes(content)
    with pytest.raises(igf.DataError, match=words):
        igf.read_prices(tmp_path / "prices.csv")


@pytest.mark.parametrize("order", ["OHLCV", "COHLV", "VHLCO", "OHLCAV"])
@pytest.mark.parametrize("step", [1, -1])
def test_the_close_is_found_from_the_numbers_in_any_order(order, step, tmp_path):
    table = bars("A00", list("OHLCV")).assign(A=lambda own: own["C"] * np.repeat([0.9, 0.95, 1], 100))
    table[list(order)].add_prefix("x")[::step].to_csv(tmp_path / "one.csv")
    np.testing.assert_allclose(igf.read_prices(tmp_path / "one.csv")["one"], table["A" if "A" in order else "C"])


def test_assets_in_order_of_price_are_not_bars(tmp_path):
    (PRICES.iloc[:, :5] * [1, 2, 2, 4, 8]).to_csv(tmp_path / "five.csv")
    assert igf.read_prices(tmp_path / "five.csv").shape == (300, 5)


def test_crsps_returns_become_prices_and_none_spans_a_gap(tmp_path):
    returns = changed(RETURNS.iloc[:, :3], 100, 0, np.nan).set_axis([1, 2, 3], axis=1)
    returns.melt(var_name="PERMNO", value_name="RET", ignore_index=False).to_csv(tmp_path / "crsp.csv", na_rep="B")
    expected = changed(returns, 101, 0, np.nan)
    np.testing.assert_allclose(igf.read_prices(tmp_path / "crsp.csv", returns=True), expected)
    compounded = igf.log_returns(igf.read_prices(tmp_path / "crsp.csv"), fill=False)
    np.testing.assert_allclose(np.expm1(compounded), expected[1:], atol=1e-12)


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
