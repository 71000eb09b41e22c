"""A table in Python is taken as it is, unless it plainly holds bars or is long."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import igf
from igf.reading.cells import vocabulary
from two_factors import PRICES, RETURNS, bars

pytestmark = pytest.mark.filterwarnings("ignore::igf.IgfWarning")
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
    assert list(returns) == list(PRICES) and list(returns.index) == list(expected.index)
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


DATE_TYPES = {
    "timestamps": lambda days: days,
    "strings": lambda days: days.strftime("%Y-%m-%d"),
    "American strings": lambda days: days.strftime("%m/%d/%Y"),
    "periods": lambda days: days.to_period("D"),
    "dates": lambda days: pd.Index(days.date),
    "Arrow": lambda days: pd.Index(days.to_series().astype("timestamp[us][pyarrow]")),
    "YYYYMMDD": lambda days: days.strftime("%Y%m%d").astype(int),
}
LAYOUTS = {
    "wide": lambda frame: frame,
    "with a column of dates": lambda frame: frame.reset_index(),
    "stacked": lambda frame: frame.stack().to_frame("px"),
    "stacked by asset": lambda frame: frame.T.stack().to_frame("px"),
}
WORDS = sorted({*vocabulary.FIELDS, *vocabulary.SYMBOLS, *vocabulary.DATES} - {"date"})


@pytest.mark.sweep
@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("date_type", DATE_TYPES)
def test_one_panel_gives_the_same_returns_in_every_frame(date_type, layout, rng):
    for order in (1, -1, 1, -1):
        names = [rng.choice([str.upper, str.title])(word) for word in rng.choice(WORDS, rng.integers(2, 9), False)]
        prices = PRICES.iloc[:, rng.choice(60, len(names), False)].set_axis(names, axis=1)
        frame = prices.set_axis(DATE_TYPES[date_type](prices.index).rename("Date"))[::order]
        returns = igf.log_returns(LAYOUTS[layout](frame))
        assert list(returns) == names and returns.index.tolist() == PRICES.index[1:].tolist()
        np.testing.assert_allclose(returns, np.diff(np.log(prices), axis=0))


def test_an_xarray_dataset_of_one_variable_is_unstacked():
    np.testing.assert_allclose(igf.log_returns(xarray(PRICES).to_dataset(name="px")), igf.log_returns(PRICES))


@pytest.mark.parametrize("names", [["price", "volume", "change"], ["month", "a", "b"]])
def test_to_the_scikit_learn_classes_labels_are_labels(names):
    features = RETURNS.iloc[:, :3].set_axis(names, axis=1).reset_index(drop=True)
    assert list(igf.FactorCovariance().fit(features).loadings_.index) == names
    assert igf.FactorTransformer().fit(features).components_.shape[1] == 3


def test_distances_come_in_the_callers_order():
    model = igf.FactorCovariance().fit(RETURNS)
    np.testing.assert_allclose(model.mahalanobis(RETURNS[::-1].reset_index()), model.mahalanobis(RETURNS)[::-1])


@pytest.mark.parametrize(
    "names", [["Value", "Growth"], ["Price", "Size", "Low", "Carry"], ["LOW", "OPEN", "VOL", "KO", "PEP"]]
)
def test_assets_with_the_names_of_fields_are_assets(names):
    prices = PRICES.iloc[:, : len(names)].set_axis(names, axis=1)
    pd.testing.assert_frame_equal(igf.log_returns(prices), np.log(prices).diff()[1:], check_freq=False)
