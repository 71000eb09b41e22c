import numpy as np
import pytest
from scipy.integrate import quad

from igf.core.laws import marchenko_pastur as mp
from igf.core.laws import tracy_widom as tw
from igf.errors import OptionError


# From a separate numerical integration of the density.
@pytest.mark.parametrize(
    ("q", "median"),
    [(0.1, 0.9665651474), (0.25, 0.9160040707), (0.5, 0.8304658816), (0.75, 0.7429484870), (1, 0.6527759416)],
)
def test_marchenko_pastur_median(q, median):
    assert mp.median(q) == pytest.approx(median, abs=1e-9)
    assert mp.median(q, 3) == pytest.approx(3 * median)


@pytest.mark.parametrize("q", [0.2, 0.9, 1.5, 4])
def test_density_has_the_mass_and_mean_of_the_law(q):
    lower, upper = mp.edges(q, 2)
    assert quad(mp.density, lower, upper, (q, 2))[0] == pytest.approx(min(1, 1 / q))
    assert quad(lambda x: x * mp.density(x, q, 2), lower, upper)[0] == pytest.approx(2)
    assert mp.density([-1, 0, upper + 1], q, 2).tolist() == [0, 0, 0]


@pytest.mark.parametrize("p", [450, 900])
def test_medians_when_assets_outnumber_observations(p, rng):
    noise = rng.standard_normal((300, p))
    values = np.linalg.eigvalsh(noise.T @ noise / 300)
    assert mp.median(p / 300) == pytest.approx(np.median(values), abs=0.02)
    assert mp.nonzero_median(p / 300) == pytest.approx(np.median(values[-300:]), rel=0.02)


# The widely quoted moments of the two laws.
@pytest.mark.parametrize(
    ("beta", "mean", "variance"),
    [(1, -1.2065335745820, 1.607781034581), (2, -1.771086807411, 0.8131947928329)],
)
def test_tracy_widom_moments(beta, mean, variance):
    nodes, weights = np.polynomial.legendre.leggauss(120)
    s, weights = 12 * nodes + 2, 12 * weights
    survival = 1 - np.array([tw.cdf(x, beta) for x in s])
    first, second = weights @ survival - 10, weights @ (2 * s * survival) + 100
    assert (first, second - first**2) == pytest.approx((mean, variance), abs=1e-8)


# From a separate evaluation of the Fredholm determinant.
@pytest.mark.parametrize(
    ("level", "real", "complex_"),
    [
        (0.9, 0.4501432891, -0.5968512971),
        (0.95, 0.9793160535, -0.2324744698),
        (0.99, 2.0234492814, 0.4776360474),
        (0.999, 3.2721960590, 1.3144194801),
    ],
)
def test_tracy_widom_quantiles(level, real, complex_):
    assert (tw.quantile(level, 1), tw.quantile(level, 2)) == pytest.approx((real, complex_), abs=1e-8)


@pytest.mark.parametrize("call", [lambda: mp.median(0), lambda: tw.quantile(1), lambda: tw.cdf(0, beta=3)])
def test_impossible_arguments(call):
    with pytest.raises(OptionError):
        call()
