"""Tabulate IGF with its parts switched on and off."""

from typing import TYPE_CHECKING

from igf.paper.common.logs import logged
from igf.paper.common.replications import read_batches
from igf.paper.common.store import load_spectra
from igf.paper.common.tau import with_tau
from igf.studies.ablation import ablation_study

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    settings = with_tau(snakemake.params.settings, snakemake.input.tau)
    model = read_batches(snakemake.input.model, settings["monte_carlo"]["replications"])
    groups, synthetic, real = (load_spectra(snakemake.input[name]) for name in ("groups", "synthetic", "real"))
    study = ablation_study(model, groups, synthetic, real, settings)
    study.save(snakemake.output.table, snakemake.output.notes, snakemake.params.stamp)
