"""Tabulate the count against the universe of stocks."""

from typing import TYPE_CHECKING

from igf.paper.common.logs import logged
from igf.paper.common.store import load_spectra
from igf.paper.common.tau import with_tau
from igf.studies.universe import universe_study

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    settings = with_tau(snakemake.params.settings, snakemake.input.tau)
    whole = load_spectra(snakemake.input.spectra)
    survivors = load_spectra(snakemake.input.survivors)
    study = universe_study(whole, map(load_spectra, snakemake.input.subsets), survivors, settings["igf"])
    study.save(snakemake.output.table, snakemake.output.notes, snakemake.params.stamp)
