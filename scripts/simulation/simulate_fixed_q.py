"""Simulate one batch of replications at fixed q."""

from functools import partial
from typing import TYPE_CHECKING

from igf.replication.experiments.fixed_q import replicate
from igf.replication.experiments.replications import run_batch
from igf.replication.run.logs import logged
from igf.replication.store import save_spectra
from igf.synthetic.model import BrownHarding

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    settings, batch = snakemake.params.settings, snakemake.wildcards
    model, monte_carlo = BrownHarding(**settings["model"]), settings["monte_carlo"]
    draw = partial(replicate, model, snakemake.params.grid, monte_carlo["q"], monte_carlo["eigenvectors"])
    spectra = run_batch(draw, settings, "fixed_q", range(int(batch["first"]), int(batch["last"]) + 1))
    save_spectra(snakemake.output.spectra, spectra)
