"""The ablation's variants, against the literal reading of the paper."""

import numpy as np

import oracle
from igf.studies.ablation import MODEL, rows_of, variants

OPTIONS = {"tau": 0.3, "k_max": 15, "aspect_ratio": "q"}


def test_each_variant_is_the_count_that_it_names(rng):
    for _ in range(4):
        spectrum = oracle.spectrum(oracle.sample(800, 400, rng))
        found, edge = variants(spectrum, OPTIONS), (1 + np.sqrt(0.5)) ** 2
        values = spectrum.eigenvalues
        assert found["igf"] == oracle.igf_count(spectrum, 0.3)
        assert found["igf_no_filter"] == oracle.igf_count(spectrum, 0)
        assert found["mp_unit"] == (values > edge).sum()
        assert found["mp_residual"] == (values > edge * (1 - values[0] / 400)).sum()
        assert found["igf_no_iteration"] == (spectrum.participation[: found["mp_median"]] >= 0.3).sum()


def test_rescaling_alone_finds_the_weak_factors_that_the_papers_rival_misses(rng):
    spectra = [oracle.spectrum(oracle.sample(1040, 520, rng)) for _ in range(6)]
    shares = {row["estimator"]: row["share_exact"] for row in rows_of(MODEL, spectra, 4, OPTIONS)}
    assert shares["mp_unit"] < 0.2 and shares["mp_residual"] > 0.8
