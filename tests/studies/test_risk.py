import numpy as np
import pandas as pd
import pytest
from nonlinshrink import shrink_cov
from sklearn.covariance import LedoitWolf

from igf.studies.risk import FIRST_ROW, HELD, backtest, draw, risk_study
from igf.studies.rivals import quadratic_inverse
from igf.studies.study import study_figure
from project import synthetic_prices

LENGTH = 100
RETURNS = np.log(synthetic_prices(FIRST_ROW + LENGTH + 2 * HELD + 1, 30)).diff()[1:]


def test_nothing_sees_the_holding_period():
    later = RETURNS.copy()
    later.iloc[-HELD:] *= 3
    one, other = backtest(RETURNS, LENGTH, 0), backtest(later, LENGTH, 0)
    assert one["predicted"].equals(other["predicted"])
    assert (one["mean_square"] != other["mean_square"]).tolist() == (
        one["window_end"] == one["window_end"].max()
    ).tolist()


def test_the_volatility_is_that_of_a_plain_backtest():
    simple, held = np.expm1(RETURNS.to_numpy()), []
    for end in (FIRST_ROW + LENGTH, FIRST_ROW + LENGTH + HELD):
        weights = LedoitWolf().fit(simple[end - LENGTH : end]).precision_.sum(axis=1)
        held += list(simple[end : end + HELD] @ weights / weights.sum())
    study = risk_study([("Synthetic", [backtest(RETURNS, LENGTH, 0)]), ("none", [pd.DataFrame()])], 0)
    row = study.table.set_index("covariance").loc["Ledoit-Wolf"]
    assert row["volatility"] == pytest.approx(np.std(held) * 252**0.5)
    assert len(study.findings) == 1 and "second_market" in study.skipped[0]
    assert len(study_figure(draw, study.table, {"data": study.data}).axes) == 2


def test_a_twin_share_class_leaves_the_sample_covariances_portfolio_as_it_was():
    alone, twinned = (
        backtest(returns, LENGTH, 0).query("covariance == 'sample'")["mean_square"]
        for returns in (RETURNS, RETURNS.assign(twin=RETURNS.iloc[:, 0]))
    )
    assert len(alone) == 2 and twinned.tolist() == pytest.approx(alone.tolist())


@pytest.mark.parametrize("n_days", [80, 400])
def test_the_rivals_shrinkage_is_as_near_the_ideal_as_a_peer_librarys(n_days, rng):
    truth = np.diag(np.repeat([1.0, 3, 10], [40, 80, 80]))
    returns = rng.standard_normal((n_days, 200)) @ np.sqrt(truth)
    sample = np.cov(returns.T)
    vectors = np.linalg.eigh(sample)[1]
    ideal = (vectors * np.diag(vectors.T @ truth @ vectors)) @ vectors.T
    ours, peer, raw = (
        np.linalg.norm(m - ideal) for m in (quadratic_inverse(sample, n_days - 1), shrink_cov(returns), sample)
    )
    assert ours < 1.25 * peer and ours < raw / 4
