"""IGF with its parts switched on and off, counted from stored spectra."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from igf.estimators.igf import igf
from igf.estimators.marchenko_pastur import marchenko_pastur
from igf.estimators.tau_sensitivity import tau_sensitivity
from igf.estimators.tracy_widom import tracy_widom
from igf.spectral.spectrum import Spectrum
from igf.studies.study import count_summary

MODEL, GROUPS, REAL = "paper's model", "local groups", "real returns"
SYNTHETIC_BY_TAU, REAL_BY_TAU = "synthetic windows by tau", "real returns by tau"
#: Five times finer than the paper's grid, to show where the calibration's flat stretch ends.
_TAUS = [hundredths / 100 for hundredths in range(10, 41)]


def variants(spectrum: Spectrum, options: dict[str, Any]) -> dict[str, int]:
    """Each variant's count. `options` are IGF's; the edge counts have no cap, except where they are filtered."""
    cap = min(options["k_max"], len(spectrum.participation))
    counts = {}
    for noise in ("unit", "residual", "median"):
        counts[f"mp_{noise}"] = marchenko_pastur(spectrum, noise=noise).n_factors
        counts[f"tw_{noise}"] = tracy_widom(spectrum, noise=noise).n_factors
    separated = igf(spectrum, tau=0, k_max=cap, aspect_ratio=options["aspect_ratio"]).n_factors
    is_extended = spectrum.participation[:cap] >= options["tau"]
    return counts | {
        "igf_no_filter": separated,
        "igf_no_iteration": int(is_extended[: counts["mp_median"]].sum()),
        "igf": int(is_extended[:separated].sum()),
    }


def rows_of(panel: str, spectra: Iterable[Spectrum], truth: int | None, options: dict[str, Any]) -> Iterator[dict]:
    """A row for each variant, and in the paper's model for each p. `truth` is the number of global factors."""
    counts, passes = defaultdict(list), defaultdict(list)
    for spectrum in spectra:
        p = spectrum.n_assets if panel == MODEL else None
        counts[p].append(variants(spectrum, options))
        passes[p].append(spectrum.participation >= options["tau"])
    for p, draws in counts.items():
        for estimator, found in pd.DataFrame(draws).items():
            row = {"panel": panel, "p": p, "estimator": estimator, "tau": options["tau"], "samples": len(found)}
            row |= count_summary(found)
            if truth is not None:
                share = (found == truth).mean()
                row |= {"truth": truth, "share_exact": share, "share_error": np.sqrt(share * (1 - share) / len(found))}
            if panel == MODEL and estimator == "igf":
                by_rank = pd.Series(np.mean(passes[p], axis=0))
                row |= {"weak_passed": by_rank[1:truth].mean(), "noise_passed": by_rank[truth:].mean()}
            yield row


def rows_by_tau(panel: str, spectra: Sequence[Spectrum], truth: int | None, options: dict[str, Any]) -> list[dict]:
    table = tau_sensitivity(spectra, _TAUS, k_max=options["k_max"], aspect_ratio=options["aspect_ratio"])
    labels = {"panel": panel, "estimator": "igf", "samples": len(spectra), "truth": truth}
    return [row | labels for row in table.drop(columns=["q25", "q75"]).to_dict("records")]
