import numpy as np
import pytest
from sklearn.covariance import ledoit_wolf
from sklearn.exceptions import NotFittedError
from sklearn.utils.estimator_checks import parametrize_with_checks

import igf
from two_factors import RETURNS

pytestmark = pytest.mark.filterwarnings("ignore::igf.IgfWarning")


def market(n_days, rng):
    """Returns of 120 assets in 10 sectors and of unequal volatility, and their true covariance."""
    loadings = np.c_[rng.normal(0.8, 0.2, 120), 0.7 * np.eye(10).repeat(12, axis=0)]
    units = 0.01 * np.exp(rng.normal(0, 0.4, 120))
    truth = (loadings @ loadings.T + np.eye(120)) * np.outer(units, units)
    return rng.multivariate_normal(np.zeros(120), truth, n_days), truth


def true_risk(covariance, truth):
    weights = np.linalg.solve(covariance, np.ones(len(truth)))
    return weights @ truth @ weights / weights.sum() ** 2


@parametrize_with_checks([igf.FactorCovariance()])
def test_it_is_a_scikit_learn_estimator(estimator, check):
    check(estimator)


@pytest.mark.parametrize("n_days", [80, 120, 121, 500])
def test_it_is_positive_definite_and_beats_ledoit_wolf_against_the_truth(n_days, rng):
    returns, truth = market(n_days, rng)
    fitted = igf.FactorCovariance().fit(returns)
    assert np.linalg.eigvalsh(fitted.covariance_)[0] > 0
    np.testing.assert_allclose(fitted.precision_ @ fitted.covariance_, np.eye(120), atol=1e-8)
    assert true_risk(fitted.covariance_, truth) < true_risk(ledoit_wolf(returns)[0], truth)
    np.testing.assert_allclose(igf.explain(returns).covariance, fitted.covariance_)


def test_it_has_the_units_of_each_column_and_the_sectors(rng):
    returns, truth = market(1000, rng)
    units = np.resize([1, 100], 120)
    covariance = igf.FactorCovariance().fit(returns * units).covariance_ / np.outer(units, units)
    errors = (covariance - truth) / np.sqrt(np.outer(np.diag(truth), np.diag(truth)))
    assert np.abs(errors).mean() < 0.03 and abs(errors[:12, :12].mean()) < 0.05


def test_a_late_listing_keeps_its_variance_and_its_beta(rng):
    returns, truth = market(1000, rng)
    returns[:600, ::3] = np.nan
    ratios = igf.FactorCovariance().fit(returns).covariance_ / truth
    assert np.diag(ratios)[::3].mean() == pytest.approx(1, abs=0.06)
    assert ratios[::3, 1::3].mean() == pytest.approx(1, abs=0.12)


def test_copies_and_a_constant_column_leave_it_positive_definite():
    covariance = igf.FactorCovariance().fit(RETURNS.assign(copy=RETURNS["A00"], cash=0.0)).covariance_
    assert np.linalg.eigvalsh(covariance)[0] > 0
    assert covariance[0, 60] / covariance[0, 0] > 0.99


def test_the_transformer_takes_what_pca_takes():
    values = RETURNS.assign(flat=1.0)
    fitted = igf.FactorTransformer("robust-igf", {"rng": np.random.RandomState(0)}).fit(values)
    assert fitted.n_components_ == 2 and not fitted.components_[:, -1].any()
    assert np.isfinite(fitted.transform(values.assign(flat=2.0))).all()
    failed = igf.FactorTransformer(options={"tau": 7})
    with pytest.raises(igf.OptionError):
        failed.fit(values)
    with pytest.raises(NotFittedError):
        failed.transform(values)
