"""Tabulate robust-igf beside the paper's count."""

from typing import TYPE_CHECKING

from igf.replication.run.logs import logged
from igf.replication.store import load_spectra
from igf.studies.markets.findings import markets_study

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    first, second = load_spectra(snakemake.input.first), load_spectra(snakemake.input.second)
    study = markets_study(first, second, snakemake.params.settings["igf"])
    study.save(snakemake.output.table, snakemake.output.notes, snakemake.params.stamp)
