import numpy as np
import pandas as pd
import pytest

from igf.studies.forecast.backtest import AUTO, HELD, forecasts
from igf.studies.forecast.figure import draw
from igf.studies.forecast.findings import forecast_study
from igf.studies.frame import study_figure
from igf.studies.risk.holding import hold
from project import synthetic_prices

RETURNS = np.log(synthetic_prices(253, 20)).diff()[1:]


def test_no_forecast_uses_a_later_day(rng):
    later = RETURNS.copy()
    later.iloc[-3 * HELD :] = rng.normal(0, 0.05, (3 * HELD, 20))
    one, other = forecasts(RETURNS, 0), forecasts(later, 0)
    is_before = pd.to_datetime(one["window_end"]) < later.index[-3 * HELD]
    assert AUTO in set(one["covariance"]) and 0 < is_before.mean() < 1
    assert (one["predicted"] == other["predicted"]).tolist() == is_before.tolist()
    study = forecast_study([("Synthetic", one), ("none", pd.DataFrame())])
    assert len(study.findings) == 1 and len(study_figure(draw, study.table, {"data": study.data}).axes) == 3


def test_qlike_and_turnover_by_hand():
    held, future = {}, np.array([[2.0, 0, 9], [-2, 0, 9]])
    assets = np.array([True, True, False])
    (first,), (second,) = (list(hold({"a": np.diag(sizes)}, assets, future, held)) for sizes in ([1.0, 1], [1.0, 3]))
    assert first[4] == pytest.approx(2 - np.log(2) - 1) and np.isnan(first[5])
    assert second[4:] == pytest.approx((0, 0.5))
