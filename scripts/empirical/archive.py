"""Pack the window spectra for the archive."""

from typing import TYPE_CHECKING

from igf.replication.run.empirical import pack
from igf.replication.run.logs import logged
from igf.replication.store import load_spectra, save_spectra

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    save_spectra(snakemake.output.archive, pack(load_spectra(snakemake.input.spectra)))
