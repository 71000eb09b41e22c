"""Tabulate the count against who was in the index."""

from typing import TYPE_CHECKING

from igf.output.files import read_json
from igf.paper.common.logs import logged
from igf.paper.common.store import load_spectra
from igf.paper.common.tau import with_tau
from igf.paper.data.source import headline
from igf.studies.survivorship import survivorship_study

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    settings = with_tau(snakemake.params.settings, snakemake.input.tau)
    data = headline(read_json(snakemake.input.source))
    spectra = load_spectra(snakemake.input.spectra)
    study = survivorship_study(spectra, settings["igf"], settings["calibration"]["tau_grid"], data)
    study.save(snakemake.output.table, snakemake.output.notes, snakemake.params.stamp)
