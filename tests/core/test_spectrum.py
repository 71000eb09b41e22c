import numpy as np
import pytest

import oracle
from igf.core.lanczos import leading_eigenvalues
from igf.core.spectrum import decompose, participation_ratios
from igf.errors import FormatError
from igf.paper.common.store import Spectra, load_spectra, save_spectra


@pytest.mark.parametrize(("n", "p"), [(400, 200), (401, 150), (60, 12), (100, 300), (301, 400), (80, 80)])
def test_double_precision_matches_the_literal_reading(n, p, rng):
    returns = oracle.sample(n, p, rng) * rng.uniform(0.1, 10, p) + 3
    ours, literal = decompose(returns, n_vectors=12), oracle.spectrum(returns)
    np.testing.assert_allclose(ours.eigenvalues, literal.eigenvalues, atol=1e-10)
    np.testing.assert_allclose(ours.participation, literal.participation[:12], atol=1e-8)
    np.testing.assert_allclose(ours.complex_eigenvalues, literal.complex_eigenvalues, rtol=1e-9)


def test_participation_is_the_share_of_assets_that_take_part():
    vectors = np.array([[1, 1, 3], [1, -1, 0], [1, 0, 0], [1, 0, 0]])
    assert participation_ratios(vectors).tolist() == [1, 0.5, 0.25]


@pytest.mark.parametrize("top", [[9, 8, 7, 6], [9, 9 - 1e-4, 9 - 2e-4, 2.001]])
@pytest.mark.parametrize("bulk", [np.zeros(296), np.linspace(2, 0, 296)], ids=["low rank", "dense edge"])
def test_lanczos_converges_or_hands_over(top, bulk, rng):
    values = np.r_[top, bulk]
    unitary = np.linalg.qr(rng.standard_normal((300, 300)) + 1j * rng.standard_normal((300, 300)))[0]
    matrix = np.asfortranarray((unitary * values) @ unitary.conj().T)
    np.testing.assert_allclose(leading_eigenvalues(matrix, 10, tolerance=1e-13).values, values[:10], atol=1e-9)


def test_spectra_come_back_whole(tmp_path, rng):
    items = [decompose(oracle.sample(50, p, rng), n_vectors=3, onatski=p > 20) for p in (20, 30, 70)]
    save_spectra(tmp_path / "s.npz", Spectra(["a", "b", "c"], items, {"name": "Marčenko"}))
    loaded = load_spectra(tmp_path / "s.npz")
    assert (loaded.labels, loaded.provenance) == (["a", "b", "c"], {"name": "Marčenko"})
    for ours, theirs in zip(items, loaded.items, strict=True):
        np.testing.assert_equal(vars(ours), vars(theirs))


def test_newer_or_damaged_spectra_are_refused(tmp_path):
    np.savez(tmp_path / "new.npz", format_version=99)
    with pytest.raises(FormatError, match="format 99; upgrade"):
        load_spectra(tmp_path / "new.npz")
    (tmp_path / "cut.npz").write_bytes((tmp_path / "new.npz").read_bytes()[:50])
    with pytest.raises(FormatError, match="not a whole"):
        load_spectra(tmp_path / "cut.npz")
