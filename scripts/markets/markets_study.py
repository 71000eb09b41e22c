"""Tabulate robust-igf beside the paper's count."""

from typing import TYPE_CHECKING

from igf.replication.run.logs import logged
from igf.replication.store import load_spectra
from igf.studies.markets.findings import markets_study

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    study = markets_study(list(map(load_spectra, snakemake.input.spectra)), snakemake.params.settings["igf"])
    study.save(snakemake.output.table, snakemake.output.notes, snakemake.params.stamp)
