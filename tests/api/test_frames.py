"""A table in Python is understood as the same table in a file would be."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import igf
from two_factors import PRICES, RETURNS, bars

pytestmark = pytest.mark.filterwarnings("ignore::igf.CleaningWarning")
BY_TICKER = pd.concat({asset: bars(asset) for asset in PRICES}, axis=1, names=["Ticker", "Price"])


def xarray(table):
    return pytest.importorskip("xarray").DataArray(table, dims=["Date", "asset"])


FORMS = {
    "yfinance": lambda: BY_TICKER.swaplevel(axis=1).sort_index(axis=1),
    "yfinance by ticker": lambda: BY_TICKER,
    "a column of dates": lambda: PRICES.reset_index(),
    "long": lambda: BY_TICKER.stack(0, future_stack=True).reset_index(),
    "long with an index": lambda: BY_TICKER.stack(0, future_stack=True),
    "Arrow": lambda: pa.Table.from_pandas(PRICES.reset_index()),
    "polars": lambda: pytest.importorskip("polars").from_pandas(PRICES.reset_index()),
    "xarray": lambda: xarray(PRICES),
    "xarray on its side": lambda: xarray(PRICES).T,
    "xarray with fields": lambda: xarray(PRICES).expand_dims(field=["Close", "Volume"]),
    "xarray's dataset": lambda: xarray(PRICES).to_dataset(name="close").assign(volume=xarray(PRICES) ** 0),
}


@pytest.mark.parametrize("name", FORMS)
def test_names_and_dates_carry_through_and_fields_do_not(name):
    returns, expected = igf.log_returns(FORMS[name]()), igf.log_returns(PRICES)
    assert list(returns) == list(PRICES) and returns.index.equals(expected.index)
    np.testing.assert_allclose(returns, expected)


def test_returns_with_a_column_of_dates():
    table = pytest.importorskip("polars").from_pandas(RETURNS.reset_index())
    assert igf.explain(table).factor_returns.index.equals(RETURNS.index)
    model = igf.FactorCovariance().fit(table)
    assert list(model.loadings_.index) == list(RETURNS) and model.score(table) == model.score(RETURNS)


def test_two_levels_of_names_that_are_no_fields_stay():
    nested = RETURNS.set_axis(pd.MultiIndex.from_product([["Banks", "Oil"], range(30)]), axis=1)
    assert igf.count_factors(nested).loadings.index.equals(nested.columns)


def test_one_assets_bars_are_one_asset():
    assert igf.log_returns(bars("A00")).shape == (299, 1)
