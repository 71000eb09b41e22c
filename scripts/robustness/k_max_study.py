"""Tabulate the count against the cap."""

from typing import TYPE_CHECKING

from igf.paper.common.logs import logged
from igf.paper.common.store import load_spectra
from igf.paper.common.tau import with_tau
from igf.studies.k_max import k_max_study

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    settings = with_tau(snakemake.params.settings, snakemake.input.tau)
    study = k_max_study(load_spectra(snakemake.input.spectra), settings["robustness"]["k_max"], settings["igf"])
    study.save(snakemake.output.table, snakemake.output.notes, snakemake.params.stamp)
