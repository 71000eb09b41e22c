"""Tabulate the counts under other readings of the paper."""

from typing import TYPE_CHECKING

from igf.paper.common.logs import logged
from igf.paper.common.store import load_spectra
from igf.paper.common.tau import with_tau
from igf.studies.readings import readings_study

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    settings = with_tau(snakemake.params.settings, snakemake.input.tau)
    whole, plain_close, lengths = (
        load_spectra(snakemake.input[name]) for name in ("spectra", "plain_close", "lengths")
    )
    study = readings_study(whole, plain_close, lengths, settings["igf"], settings["onatski"]["table_order"])
    study.save(snakemake.output.table, snakemake.output.notes, snakemake.params.stamp)
