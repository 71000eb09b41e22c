"""Get the spectrum of every window of real returns."""

from typing import TYPE_CHECKING

from igf.output.csv_tables import read_table
from igf.output.files import read_json, write_json
from igf.paper.common.logs import logged
from igf.paper.common.store import load_spectra, save_spectra
from igf.paper.data.cleaned import load_returns
from igf.paper.windows import empirical_spectra

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    spectra = empirical_spectra(
        read_json(snakemake.input.manifest),
        load_returns(snakemake.input.returns),
        read_table(snakemake.input.cleaning),
        load_spectra(snakemake.params.archive),
        snakemake.params.settings,
    )
    save_spectra(snakemake.output.spectra, spectra)
    write_json(snakemake.output.source, spectra.provenance)
