"""Tabulate what explains the kept and the dropped components."""

from typing import TYPE_CHECKING

from igf.output.csv_tables import read_table
from igf.output.files import read_json
from igf.paper.common.logs import logged
from igf.paper.common.store import load_spectra
from igf.paper.common.tau import with_tau
from igf.studies.factors import factors_study

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    settings = with_tau(snakemake.params.settings, snakemake.input.tau)
    spectra = load_spectra(snakemake.input.spectra)
    exposures = read_table(snakemake.input.exposures)
    study = factors_study(spectra, exposures, read_json(snakemake.input.data)["skipped"], settings["igf"])
    study.save(snakemake.output.table, snakemake.output.notes, snakemake.params.stamp)
