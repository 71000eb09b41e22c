"""Simulate the market beside local factors."""

from functools import partial
from typing import TYPE_CHECKING

from igf.replication.experiments.localised import replicate
from igf.replication.experiments.replications import run_batch
from igf.replication.run.logs import logged
from igf.replication.run.tau import with_sizes
from igf.replication.store import save_spectra
from igf.synthetic.model import BrownHarding

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    settings = with_sizes(snakemake.params.settings, snakemake.input.sizes)
    shape = settings["windows"]["length"], settings["calibration"]["n_assets"]
    draw = partial(replicate, BrownHarding(**settings["model"]), *shape)
    spectra = run_batch(draw, settings, "groups", range(settings["monte_carlo"]["replications"]))
    save_spectra(snakemake.output.spectra, spectra)
