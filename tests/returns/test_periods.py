import numpy as np
import pandas as pd
import pytest

import igf
from igf.returns.periods import summed_returns
from two_factors import PRICES, changed

pytestmark = pytest.mark.filterwarnings("ignore::igf.CleaningWarning")


@pytest.mark.parametrize("fill", [True, False])
@pytest.mark.parametrize(("frequency", "rule"), [("weekly", "W"), ("monthly", "ME")])
def test_returns_run_between_the_last_prices_of_periods(frequency, rule, fill):
    expected = np.log(PRICES.resample(rule).last()).diff()[1:]
    np.testing.assert_allclose(igf.log_returns(PRICES, frequency=frequency, fill=fill), expected)


def test_a_holiday_takes_the_day_before_and_a_suspension_leaves_a_gap():
    prices = changed(changed(PRICES, 9, 0, np.nan), slice(11, 15), 1, np.nan)
    returns = igf.log_returns(prices, frequency="weekly")
    assert returns.index[0] == pd.Timestamp("2018-01-12")
    assert returns.iloc[0, 0] == pytest.approx(np.log(PRICES.iloc[8, 0] / PRICES.iloc[4, 0]))
    assert returns.iloc[:4, 1].isna().tolist() == [False, True, False, False]
    assert returns.iloc[2, 1] == pytest.approx(np.log(PRICES.iloc[19, 1] / PRICES.iloc[9, 1]))


def test_returns_are_summed_and_a_week_that_has_only_begun_is_left_out():
    returns = pd.DataFrame({"a": 1.0, "b": [np.nan] * 3 + [2.0] * 8}, pd.bdate_range("2024-01-01", periods=11))
    np.testing.assert_array_equal(summed_returns(returns, "weekly"), [[5, np.nan], [5, 10]])


def test_a_frequency_needs_dates_that_are_closer_than_it():
    for prices, words in ((PRICES.to_numpy(), "no dates"), (PRICES[::21], "already further apart")):
        with pytest.raises(igf.DataError, match=words):
            igf.log_returns(prices, frequency="weekly")
