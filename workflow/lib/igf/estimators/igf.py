"""The iterative global factor estimator (paper, Sec. III E)."""

from typing import Annotated

import numpy as np

from igf.core.laws import marchenko_pastur
from igf.core.spectrum import Spectrum
from igf.errors import OptionError
from igf.estimators.options import TAU, About, KMax, check_choice, check_tau, check_whole
from igf.estimators.result import Count, Stop, judged

_CHOICES = ("q", "q_k")


def igf(
    spectrum: Spectrum,
    *,
    tau: Annotated[float, TAU] = 0.3,
    k_max: KMax = 15,
    aspect_ratio: Annotated[str, About("ratio in the noise edge", _CHOICES)] = "q",
) -> Count:
    """Count the components that stand above a recalibrated noise edge and are spread over many assets.

    `aspect_ratio` is "q" for p/n at every step, as the paper does, or "q_k" for (p − k + 1)/n in the edge.
    """
    check_tau(tau)
    check_whole("k_max", k_max)
    check_choice("aspect_ratio", aspect_ratio, _CHOICES)

    eigenvalues = spectrum.eigenvalues  # step 1
    verdicts = []
    stopped_at: Stop = "k_max" if k_max < len(eigenvalues) else "exhausted"
    for k in range(1, min(k_max, len(eigenvalues)) + 1):
        noise = float(np.median(eigenvalues[k - 1 :])) / marchenko_pastur.nonzero_median(spectrum.q)  # step 2
        q = spectrum.q if aspect_ratio == "q" else (spectrum.n_assets - k + 1) / spectrum.n_observations
        edge = marchenko_pastur.edges(q, noise)[1]  # step 3
        if eigenvalues[k - 1] <= edge:  # step 4
            verdicts.append(judged(spectrum, k, edge, False, "not above the noise edge"))
            stopped_at = "edge"
            break
        extended = _participation(spectrum, k) >= tau  # step 5
        reason = "above the edge and extended" if extended else "localised: PR/p is under τ"
        verdicts.append(judged(spectrum, k, edge, extended, reason))
    options = {"tau": tau, "k_max": k_max, "aspect_ratio": aspect_ratio}
    return Count("igf", options, spectrum, tuple(verdicts), stopped_at)  # step 6


def _participation(spectrum: Spectrum, k: int) -> float:
    if k > (stored := len(spectrum.participation)):
        raise OptionError(
            f"The search reached component {k}, but these spectra hold {stored} participation ratios. "
            f"Set k_max to at most {stored}, or in a simulation raise monte_carlo.eigenvectors."
        )
    return float(spectrum.participation[k - 1])
