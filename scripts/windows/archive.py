"""Pack the window spectra for the archive."""

from typing import TYPE_CHECKING

from igf.paper.common.logs import logged
from igf.paper.common.store import load_spectra, save_spectra
from igf.paper.windows import pack

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    save_spectra(snakemake.output.archive, pack(load_spectra(snakemake.input.spectra)))
