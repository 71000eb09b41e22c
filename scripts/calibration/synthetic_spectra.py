"""Simulate one path and decompose its windows."""

from typing import TYPE_CHECKING

from igf.replication.experiments.streams import stream
from igf.replication.experiments.synthetic import synthetic_path
from igf.replication.run.logs import logged
from igf.replication.store import Spectra, save_spectra
from igf.returns.windows import window_spectra
from igf.synthetic.model import BrownHarding

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    settings = snakemake.params.settings
    sizes, windows = settings["calibration"], settings["windows"]
    rng = stream(snakemake.params.seed, "synthetic_windows", 0)
    path = synthetic_path(BrownHarding(**settings["model"]), **sizes, **windows, rng=rng)
    items = list(window_spectra(path, **windows, n_vectors=snakemake.params.n_vectors))
    labels = [str(number) for number in range(1, len(items) + 1)]
    save_spectra(
        snakemake.output.spectra,
        Spectra(labels, items, {"synthetic": True, "seed": snakemake.params.seed, **settings}),
    )
