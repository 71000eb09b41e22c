"""Tabulate robust-igf beside the paper's count."""

from typing import TYPE_CHECKING

from igf.output.csv_tables import read_table
from igf.paper.common.logs import logged
from igf.paper.common.store import load_spectra
from igf.paper.common.tau import with_tau
from igf.studies.markets import markets_study

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    settings = with_tau(snakemake.params.settings, snakemake.input.tau)
    spectra = list(map(load_spectra, snakemake.input.spectra))
    study = markets_study(spectra, list(map(read_table, snakemake.input.robust)), settings["igf"])
    study.save(snakemake.output.table, snakemake.output.notes, snakemake.params.stamp)
