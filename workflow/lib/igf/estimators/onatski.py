"""Onatski's sequential test (paper, Sec. II and Appendix A)."""

from typing import Annotated

import numpy as np

from igf.core.laws.onatski import MOST_FACTORS, critical_values
from igf.core.spectrum import Spectrum
from igf.errors import DataError, OptionError
from igf.estimators.options import About, Alpha, KMax, check_alpha, check_choice, check_whole
from igf.estimators.result import Count, judged

_CHOICES = ("paper", "reversed")


def onatski(
    spectrum: Spectrum,
    *,
    alpha: Alpha = 0.01,
    k_max: KMax = 8,
    table_order: Annotated[str, About("how the table of critical values is read", _CHOICES)] = "paper",
) -> Count:
    """Test k₀ = 0, 1, … factors against at most `k_max`, and return the first k₀ that is not rejected.

    `table_order` "paper" reads the column k_max − k₀, as the table's heading says. "reversed" reads
    column k₀ + 1, which rejects too often for small k₀.
    """
    check_alpha(alpha)
    check_whole("k_max", k_max)
    check_choice("table_order", table_order, _CHOICES)
    if k_max > MOST_FACTORS:
        raise OptionError(f"Onatski's table ends at k_max={MOST_FACTORS}; got {k_max}.")
    if len(spectrum.complex_eigenvalues) < k_max + 2:
        raise DataError(
            f"Onatski's test with k_max={k_max} needs {k_max + 2} assets and {2 * k_max + 4} observations. "
            "Lower k_max or choose another method."
        )

    row = critical_values(alpha)
    gaps = -np.diff(spectrum.complex_eigenvalues[: k_max + 2])
    ratios = gaps[:-1] / np.maximum(gaps[1:], 1e-12 * spectrum.complex_eigenvalues[0])
    options = {"alpha": alpha, "k_max": k_max, "table_order": table_order}
    verdicts = []
    for k0 in range(k_max):
        statistic = ratios[k0:].max()
        critical = row[k_max - k0 - 1 if table_order == "paper" else k0]
        if statistic <= critical:
            verdicts.append(judged(spectrum, k0 + 1, critical, False, f"R does not reject k = {k0}", statistic))
            return Count("onatski", options, spectrum, tuple(verdicts), "edge")
        verdicts.append(judged(spectrum, k0 + 1, critical, True, f"R rejects k = {k0}", statistic))
    return Count("onatski", options, spectrum, tuple(verdicts), "k_max")
