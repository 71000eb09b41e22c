import numpy as np
import pytest

from igf.core.model import BrownHarding

MODEL = BrownHarding()


def test_constants_printed_in_the_paper():
    assert round(MODEL.cv_d, 4) == 0.0352
    assert round(MODEL.critical_p_at_fixed_n(400)) == 317
    assert round(MODEL.critical_p_at_fixed_q(0.5)) == 252


def test_limits_match_a_separate_reading_of_the_paper():
    assert MODEL.population_eigenvalues(800)[0] == pytest.approx(0.5202, abs=5e-5)
    assert MODEL.harding_limits(400, 800) == pytest.approx([0.5293, 0.0276, 0.0276, 0.0276], abs=5e-5)
    assert MODEL.bulk_edge(400, 800) == pytest.approx(0.0262, abs=5e-5)


def test_weak_factors_leave_the_edge_at_the_critical_dimension():
    assert MODEL.harding_limits(400, 316)[1] == MODEL.bulk_edge(400, 316)
    assert MODEL.harding_limits(400, 318)[1] > MODEL.bulk_edge(400, 318)


def test_samples_have_the_covariance_of_their_loadings():
    loadings = MODEL.loadings(6, np.random.default_rng(3))
    returns = MODEL.sample(400_000, 6, np.random.default_rng(3))
    expected = 0.000158 * loadings @ loadings.T + 0.0045 * np.eye(6)
    np.testing.assert_allclose(np.cov(returns.T), expected, atol=5e-5)
