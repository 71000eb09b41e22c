import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from igf.studies import rivals
from igf.studies.forecast import AUTO, HELD, draw, forecast_study, forecasts
from igf.studies.holding import hold
from igf.studies.study import study_figure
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
    assert second[4:] == pytest.approx((0, 0.5, 4 - np.log(4) - 1))


def test_the_rivals_garch_is_that_of_the_arch_package(rng):
    arch = pytest.importorskip("arch")
    alphas, betas, variances, days = np.array([0.04, 0.08, 0.15]), np.array([0.94, 0.88, 0.75]), np.ones(3), []
    for shocks in rng.standard_normal((3000, 3)):
        days.append(np.sqrt(variances) * shocks)
        variances = 1 - alphas - betas + alphas * days[-1] ** 2 + betas * variances
    scores = days / np.std(days, axis=0)
    ours = rivals.fit_garch(scores)
    for k, series in enumerate(scores.T):
        peer = arch.arch_model(series, mean="Zero").fit(disp="off", backcast=1.0)
        assert (ours.alpha[k], ours.beta[k]) == pytest.approx(tuple(peer.params.iloc[1:]), abs=0.03)
        likelihood = norm.logpdf(series, 0, np.sqrt(ours.variances[:-1, k])).sum()
        assert likelihood == pytest.approx(peer.loglikelihood, abs=1)
        assert ours.variances[-1, k] == pytest.approx(peer.forecast().variance.iloc[-1, 0], rel=0.05)


def test_the_rivals_dcc_finds_its_own_parameters(rng):
    target, shocks = 0.4 + 0.6 * np.eye(12), []
    moments = target.copy()
    for draws in rng.standard_normal((3000, 12)):
        shocks.append(np.linalg.cholesky(rivals.unit_diagonal(moments)) @ draws)
        moments = 0.04 * target + 0.03 * np.outer(shocks[-1], shocks[-1]) + 0.93 * moments
    assert rivals.fit_dcc(np.array(shocks), target) == pytest.approx((0.03, 0.93), abs=0.015)
