"""Tabulate robust-igf beside the paper's count."""

from typing import TYPE_CHECKING

from igf.paper.common.logs import logged
from igf.paper.common.store import load_spectra
from igf.paper.common.tau import with_tau
from igf.studies.markets import markets_study

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    settings = with_tau(snakemake.params.settings, snakemake.input.tau)
    study = markets_study(list(map(load_spectra, snakemake.input.spectra)), settings["igf"])
    study.save(snakemake.output.table, snakemake.output.notes, snakemake.params.stamp)
