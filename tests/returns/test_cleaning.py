import numpy as np
import pandas as pd
import pytest

from igf.errors import DataError
from igf.output.csv_tables import to_csv
from igf.returns.cleaning import Cleaning, summarise
from project import synthetic_prices


def findings(cleaned, symbol):
    rows = cleaned.report[cleaned.report["symbol"] == symbol]
    return set(zip(rows["action"], rows["issue"], rows["count"], strict=True))


def test_five_percent_missing_is_too_many():
    prices = synthetic_prices(200, 3)
    prices.iloc[:10, 0] = prices.iloc[:9, 1] = np.nan
    cleaned = Cleaning(fill=True).of_prices(prices)
    assert list(cleaned.returns) == ["S01", "S02"]
    assert findings(cleaned, "S00") == {("dropped", "missing prices", 10)}
    assert (cleaned.returns["S01"].iloc[:9] == 0).all()
    assert "dropped 1 asset(s), missing prices (5% or more are missing): S00" in summarise(cleaned.report)


def test_gaps_and_impossible_prices_are_interpolated_by_row():
    prices = synthetic_prices(200, 2)
    prices.iloc[50:54, 0] = [100, np.nan, -1, 106]
    cleaned = Cleaning(fill=True).of_prices(prices)
    np.testing.assert_allclose(cleaned.returns.iloc[50:53, 0], np.diff(np.log([100, 102, 104, 106])))
    assert findings(cleaned, "S00") == {("filled", "gap", 2), ("flagged", "impossible price", 1)}


def test_stale_runs_and_extreme_returns_are_flagged_and_kept():
    prices = synthetic_prices(200, 4)
    prices.iloc[20:26, 0] = prices.iloc[20, 0]
    prices.iloc[100:, 1] /= 2
    prices["S02"] = 7.0
    cleaned = Cleaning(fill=True).of_prices(prices)
    assert findings(cleaned, "S00") == {("flagged", "stale run", 1)}
    assert findings(cleaned, "S01") == {("flagged", "extreme return", 1)}
    assert findings(cleaned, "S02") == {("dropped", "constant price", 200)}
    assert findings(cleaned, "S03") == set()
    assert cleaned.returns["S01"].min() < -0.6


def test_nothing_left_is_an_error():
    prices = synthetic_prices(200, 2)
    prices.iloc[:50, 0] = prices.iloc[-50:, 1] = np.nan
    with pytest.raises(DataError, match=r"S00, S01.*robust-igf"):
        Cleaning(fill=True).of_prices(prices)


def test_names_in_a_csv_cannot_be_formulas():
    table = pd.DataFrame({"=head": ["=1+1", "+A", "-A", "@A", "\tA", "A=1"], "x": -1.5})
    lines = to_csv(table).splitlines()
    assert lines == ["'=head,x", "'=1+1,-1.5", "'+A,-1.5", "'-A,-1.5", "'@A,-1.5", "\\tA,-1.5", "A=1,-1.5"]
