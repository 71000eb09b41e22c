"""Judge the synthetic claims on each seed."""

from typing import TYPE_CHECKING

from igf.paper.claims.judge import load_claims
from igf.paper.common.logs import logged
from igf.paper.common.store import load_spectra
from igf.paper.common.tau import with_sizes, with_tau
from igf.studies.seeds import seeds_study

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    settings = with_sizes(with_tau(snakemake.params.settings, snakemake.input.tau), snakemake.input.sizes)
    paths = map(load_spectra, snakemake.input.spectra)
    study = seeds_study(paths, load_claims(snakemake.params.claims), settings)
    study.save(snakemake.output.table, snakemake.output.notes, snakemake.params.stamp)
