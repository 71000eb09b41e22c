"""Simulate the market beside local factors."""

from functools import partial
from typing import TYPE_CHECKING

from igf.core.model import BrownHarding
from igf.paper.common.logs import logged
from igf.paper.common.replications import run_batch
from igf.paper.common.store import save_spectra
from igf.paper.common.tau import with_sizes
from igf.paper.scaling.localised import replicate

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    settings = with_sizes(snakemake.params.settings, snakemake.input.sizes)
    shape = settings["windows"]["length"], settings["calibration"]["n_assets"]
    draw = partial(replicate, BrownHarding(**settings["model"]), *shape)
    spectra = run_batch(draw, settings, "groups", range(settings["monte_carlo"]["replications"]))
    save_spectra(snakemake.output.spectra, spectra)
