"""Simulate the synthetic windows, and decompose them."""

from typing import TYPE_CHECKING

from igf.paper.calibration import synthetic_spectra
from igf.paper.common.logs import logged
from igf.paper.common.store import save_spectra
from igf.paper.common.tau import with_sizes

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    settings = with_sizes(snakemake.params.settings, snakemake.input.sizes)
    spectra = synthetic_spectra(settings, snakemake.params.seed, snakemake.params.n_vectors)
    save_spectra(snakemake.output.spectra, spectra)
