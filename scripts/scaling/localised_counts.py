"""Tabulate how many local components the filter keeps."""

from typing import TYPE_CHECKING

from igf.output.csv_tables import write_table
from igf.paper.common.logs import logged
from igf.paper.common.store import load_spectra
from igf.paper.common.tau import with_tau
from igf.paper.scaling.tables import localised_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    settings = with_tau(snakemake.params.settings, snakemake.input.tau)
    spectra = load_spectra(snakemake.input.spectra)
    write_table(snakemake.output.table, localised_table(spectra.items, settings["igf"]["tau"]))
