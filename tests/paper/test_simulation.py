"""The fast Monte Carlo against the literal reading, and the reference run against a separate one."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import ks_2samp

import oracle
from igf.core.model import BrownHarding
from igf.paper.calibration import synthetic_path
from igf.paper.common.counting import PaperEstimators
from igf.paper.common.replications import stream
from igf.paper.scaling import fixed_n, fixed_q
from igf.paper.scaling.tables import count_table
from igf.returns.windows import window_spectra
from project import ROOT

MODEL = BrownHarding()


def assert_agree(ours, literal):
    np.testing.assert_allclose(ours.eigenvalues, literal.eigenvalues, rtol=1e-5, atol=1e-6)
    np.testing.assert_allclose(ours.complex_eigenvalues, literal.complex_eigenvalues, rtol=1e-5)
    np.testing.assert_allclose(ours.participation[:4], literal.participation[:4], atol=1e-3)


@pytest.mark.parametrize(
    ("q", "grid"), [(0.5, range(200, 801, 200)), (0.3, range(100, 200, 10)), (2, range(100, 400, 70))]
)
def test_eigenvalues_agree_on_the_same_matrices(q, grid, rng):
    panel = MODEL.sample(fixed_q.observations_at(grid[-1], q), grid[-1], rng)
    for p, ours in zip(grid, fixed_q.corner_spectra(panel, grid, q, 16), strict=True):
        assert_agree(ours, oracle.spectrum(fixed_q.corner(panel, p, q)))


@pytest.mark.slow
def test_counts_agree_on_the_same_matrices(rng):
    grid, estimators, same = range(200, 401, 10), PaperEstimators(), []
    for _ in range(20):
        panel = MODEL.sample(800, 400, rng)
        for p, ours in zip(grid, fixed_q.corner_spectra(panel, grid, 0.5, 16), strict=True):
            same.append(estimators.counts(ours) == estimators.counts(oracle.spectrum(fixed_q.corner(panel, p, 0.5))))
    assert np.mean(same) >= 0.995


def test_synthetic_windows_agree_on_the_same_matrices(rng):
    path = synthetic_path(MODEL, 417, 3, 834, 20, rng)
    for start, ours in zip((0, 20, 40), window_spectra(path, 834, 20, n_vectors=417), strict=True):
        assert_agree(ours, oracle.spectrum(path[start : start + 834].astype(float)))


@pytest.mark.sweep
@pytest.mark.parametrize(("n", "p", "draws"), [(14, 12, 4000), (12, 30, 4000), (40, 20, 4000), (400, 500, 200)])
def test_banded_model_has_the_distribution_of_the_full_matrix(n, p, draws, rng):
    """At the small sizes, one degree of freedom too many or too few is enough to fail."""
    banded = np.array([s.eigenvalues for s in fixed_n.replicate(MODEL, [p] * draws, n, rng)])
    literal = np.array([oracle.covariance_eigenvalues(oracle.sample(n, p, rng)) for _ in range(draws)])
    assert ks_2samp(banded, literal).pvalue.min() > 0.001 / 10


@pytest.mark.slow
def test_corners_have_the_distribution_of_fresh_draws(rng):
    def features(s):
        return [*s.eigenvalues[[0, 1, 25, -1]], *s.participation[:2], *s.complex_eigenvalues[[0, 1, 9]]]

    corners = [features(list(fixed_q.replicate(MODEL, [40, 50, 70], 0.5, 4, rng))[1]) for _ in range(800)]
    fresh = [features(oracle.spectrum(oracle.sample(100, 50, rng))) for _ in range(800)]
    assert ks_2samp(corners, fresh).pvalue.min() > 0.001 / 9


def test_running_moments_equal_those_of_all_draws(rng):
    spectra = [s for _ in range(8) for s in fixed_q.replicate(MODEL, [300], 0.5, 16, rng)]
    counts, row = (
        PaperEstimators().table(spectra)["igf"],
        count_table(spectra, MODEL, 0.5, PaperEstimators()).iloc[0],
    )
    assert (row["igf"], row["igf_ci95"]) == pytest.approx((counts.mean(), 1.96 * counts.sem()))


def test_streams_differ_by_seed_purpose_and_index():
    keys = [(0, "a", 0), (0, "a", 1), (0, "b", 0), (1, "a", 0), (0, "a", 0)]
    assert len({stream(*key).random() for key in keys}) == 4


# Mean counts from a separate literal NumPy reading of the paper: p, its draws, then the six estimators.
SEPARATE = [
    (200, 200, 1.43, 1.00, 1.00, 1.04, 1.24, 1.48),
    (300, 200, 2.29, 1.00, 1.00, 1.03, 1.27, 1.43),
    (400, 200, 3.55, 1.06, 1.01, 1.11, 1.38, 1.60),
    (500, 100, 3.92, 1.84, 1.51, 1.09, 1.23, 1.54),
    (600, 100, 4.09, 3.06, 2.83, 1.11, 1.33, 1.65),
    (800, 60, 4.13, 4.00, 4.00, 1.35, 2.90, 3.67),
]


@pytest.mark.parametrize("separate", SEPARATE, ids=lambda row: f"p={row[0]}")
def test_reference_counts_agree_with_a_separate_implementation(separate):
    p, draws, *means = separate
    row = pd.read_csv(ROOT / "results/reference/simulation/counts.csv").set_index("p").loc[p]
    names = ["igf", "marchenko_pastur", "tracy_widom", "onatski_01", "onatski_05", "onatski_10"]
    for name, mean in zip(names, means, strict=True):
        # A rare count can be absent from our draws; their mean alone implies a variance of f(1 − f).
        variance = max(row[f"{name}_sd"] ** 2, mean % 1 * (1 - mean % 1))
        assert abs(row[name] - mean) <= 3.5 * np.sqrt(variance * (1 / draws + 1 / row["replications"])), name


def test_reference_spectra_agree_with_a_separate_implementation():
    values = pd.read_csv(ROOT / "results/reference/simulation/eigenvalues.csv").set_index("p").loc[800]
    assert values["lambda_1"] == pytest.approx(0.5286, abs=3 * 0.038 * np.sqrt(1 / 300 + 1 / 100))
    assert values[["lambda_2", "lambda_3", "lambda_4"]].tolist() == pytest.approx([0.0288, 0.0274, 0.0264], abs=3e-4)
    ratios = pd.read_csv(ROOT / "results/reference/simulation/participation.csv").set_index("p").loc[[200, 800]]
    assert ratios["pr_1"].tolist() == pytest.approx([0.90, 0.93], abs=0.008)
    assert ratios[["pr_2", "pr_3", "pr_4"]].mean(axis=1).tolist() == pytest.approx([0.353, 0.341], abs=0.008)
