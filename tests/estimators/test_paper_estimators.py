"""The paper's four estimators."""

import numpy as np
import pandas as pd
import pytest

import oracle
from igf.core.laws.onatski import CRITICAL_VALUES
from igf.core.spectrum import Spectrum, decompose
from igf.errors import OptionError
from igf.estimators.calibration import calibrated_tau, tau_sensitivity
from igf.estimators.igf import igf
from igf.estimators.marchenko_pastur import marchenko_pastur
from igf.estimators.onatski import onatski
from igf.estimators.tracy_widom import tracy_widom

# With a bulk of ones at q = ½, the noise edge is 2.914 / 0.830 = 3.509.
BY_HAND = Spectrum(200, 100, np.r_[30, 10, 5, 3.5, np.ones(96)], np.array([0.9, 0.1, 0.3, 0.5]))


def test_igf_skips_a_localised_component_and_stops_at_the_edge():
    count = igf(BY_HAND)
    assert [c.accepted for c in count.verdicts] == [True, False, True, False]
    assert (count.n_factors, count.stopped_at) == (2, "edge")
    assert "localised" in count.verdicts[1].reason
    assert count.verdicts[3].threshold == pytest.approx(3.509, abs=1e-3)


def test_igf_says_when_the_cap_ended_the_search():
    assert igf(BY_HAND, k_max=3).reached_k_max
    assert not igf(BY_HAND, k_max=4).reached_k_max


def test_q_k_lowers_the_edge():
    assert igf(BY_HAND, k_max=4, aspect_ratio="q_k").n_factors == 3


def test_igf_does_not_guess_participation_ratios_it_lacks():
    with pytest.raises(OptionError, match="at most 2"):
        igf(Spectrum(200, 100, BY_HAND.eigenvalues, BY_HAND.participation[:2]))


def test_igf_matches_the_literal_reading(rng):
    for _ in range(10):
        spectrum = oracle.spectrum(oracle.sample(700, 350, rng))
        for tau in (0.1, 0.3, 0.35):
            assert igf(spectrum, tau=tau).n_factors == oracle.igf_count(spectrum, tau)


@pytest.mark.parametrize("estimator", [igf, marchenko_pastur, tracy_widom, onatski])
@pytest.mark.parametrize(("n", "p"), [(300, 100), (100, 300)])
def test_strong_factors_are_found(estimator, n, p, rng):
    counts = []
    for _ in range(15):
        returns = rng.standard_normal((n, 3)) @ rng.choice([-1, 1], (3, p)) + rng.standard_normal((n, p))
        counts.append(estimator(decompose(returns, n_vectors=15)).n_factors)
    assert min(counts) == np.median(counts) == 3


def test_onatski_rejects_noise_at_its_level_and_the_reversed_table_more_often(rng):
    spectra = [decompose(rng.standard_normal((200, 100)), n_vectors=0) for _ in range(600)]
    rate = {
        order: np.mean([onatski(s, alpha=0.05, table_order=order).n_factors > 0 for s in spectra])
        for order in ("paper", "reversed")
    }
    assert rate["paper"] == pytest.approx(0.05, abs=0.027)  # three standard errors
    assert rate["reversed"] > 0.15


@pytest.mark.parametrize("alpha", CRITICAL_VALUES)
def test_onatski_uses_every_row_of_the_table(alpha):
    for excess, expected in ((0.01, 1), (-0.01, 0)):
        paired = np.r_[9 + CRITICAL_VALUES[alpha][7] + excess, np.arange(9, 0, -1)]
        spectrum = Spectrum(200, 100, BY_HAND.eigenvalues, np.empty(0), paired)
        assert onatski(spectrum, alpha=alpha).n_factors == expected


@pytest.mark.parametrize(
    ("estimator", "options"),
    [
        (igf, {"tau": 3}),
        (igf, {"k_max": 0}),
        (igf, {"k_max": 2.5}),
        (tracy_widom, {"alpha": 5}),
        (onatski, {"k_max": 9}),
    ],
)
def test_impossible_options_are_named(estimator, options):
    with pytest.raises(OptionError, match=next(iter(options))):
        estimator(BY_HAND, **options)


def test_calibration_takes_the_largest_tau_that_recovers_k():
    table = tau_sensitivity([BY_HAND], [0.05, 0.2, 0.3, 0.4], k_max=15)
    assert table["median"].tolist() == [3, 2, 2, 1]
    assert calibrated_tau(table, 2) == 0.3
    assert calibrated_tau(pd.DataFrame({"tau": [0.3], "median": [3.5]}), 4) is None


@pytest.mark.parametrize(("noise", "variance"), [("unit", 1), ("residual", 1 - 30 / 100), ("median", 1 / 0.8305)])
@pytest.mark.parametrize("estimator", [marchenko_pastur, tracy_widom])
def test_the_noise_variance_scales_the_threshold(estimator, noise, variance):
    scaled, plain = estimator(BY_HAND, noise=noise), estimator(BY_HAND)
    assert scaled.verdicts[0].threshold == pytest.approx(variance * plain.verdicts[0].threshold, rel=1e-3)
