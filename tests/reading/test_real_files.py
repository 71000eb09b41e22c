"""Files as vendors write them. The expected tables come from pandas, told the layout by hand."""

import json

import numpy as np
import pandas as pd
import pytest

import igf
from igf.cli.main import main

ONE_ASSET = {
    "investing_com_SP500": ("Price", {"thousands": ","}),
    "kaggle_sp500_AAL": ("Close", {}),
    "nasdaq_com_AAPL": ("Close", {"converters": {"Close": lambda text: float(text[1:])}}),
    "stooq_qqq_us_d": ("Close", {}),
    "yahoo_download_ABNB": ("Adj Close", {}),
    "yfinance_history_tz_GEHC": ("Close", {}),
    "yfinance_multiheader_single_AAPL": ("Close", {"skiprows": [1, 2]}),
}


@pytest.mark.parametrize("name", ONE_ASSET)
def test_one_asset(name, real_data):
    (column, options), path = ONE_ASSET[name], real_data / "layouts" / f"{name}.csv"
    expected = pd.read_csv(path, index_col=0, **options)[column]
    expected = expected.set_axis(pd.to_datetime(expected.index.str[:10])).sort_index()
    table = igf.read_prices(path)
    assert table.index.tolist() == expected.index.tolist()
    np.testing.assert_allclose(table, expected.to_frame(), rtol=1e-14)


def test_yfinance_by_ticker(real_data):
    path = real_data / "layouts/yfinance_multiheader_by_ticker.csv"
    expected = pd.read_csv(path, header=[0, 1], index_col=0).xs("Adj Close", axis=1, level=1)
    table = igf.read_prices(path)
    assert list(table) == list(expected)
    np.testing.assert_allclose(table, expected, rtol=1e-14)


def test_rolling_gives_the_expected_counts(real_data, tmp_path):
    prices = str(real_data / "sp500/sp500_adjclose.csv.gz")
    assert main(["rolling", prices, "--method", "igf", "-o", str(tmp_path / "out.csv")]) == 0
    ours, expected = pd.read_csv(tmp_path / "out.csv"), pd.read_csv(real_data / "sp500/expected_adjclose.csv")
    assert ours[["window_end", "n_factors"]].to_numpy().tolist() == expected[["window_end", "igf"]].to_numpy().tolist()


def test_the_ftse_panel_works_as_it_is(real_data, capsys):
    assert main(["count", str(real_data / "other/ftse100_adjclose.csv.gz"), "--method", "igf", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["n_assets"], result["n_observations"]) == (64, 5959)


@pytest.mark.parametrize("flags", [[], ["--returns", "--drop-missing", "assets"]])
def test_macroeconomic_levels_without_their_codes_get_no_count(real_data, tmp_path, capsys, flags):
    lines = (real_data / "other/fred_md_to_2024-07.csv").read_text().splitlines()
    (tmp_path / "fred.csv").write_text("\n".join(lines[:1] + lines[2:]))
    assert main(["count", str(tmp_path / "fred.csv"), "--date-order", "mdy", *flags]) == 2
    assert "--differences" in capsys.readouterr().err
