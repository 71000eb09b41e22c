"""Simulate one batch of replications at fixed n."""

from functools import partial
from typing import TYPE_CHECKING

from igf.core.model import BrownHarding
from igf.paper.common.logs import logged
from igf.paper.common.replications import run_batch
from igf.paper.common.store import save_spectra
from igf.paper.scaling.fixed_n import replicate

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    settings = snakemake.params.settings
    batch = snakemake.wildcards
    model = BrownHarding(**settings["model"])
    monte_carlo = settings["monte_carlo"]
    draw = partial(replicate, model, snakemake.params.grid, monte_carlo["n"])
    spectra = run_batch(draw, settings, "fixed_n", range(int(batch["first"]), int(batch["last"]) + 1))
    save_spectra(snakemake.output.spectra, spectra)
