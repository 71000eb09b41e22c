"""Simulate the synthetic windows, and decompose them."""

from typing import TYPE_CHECKING

from igf.replication.experiments.calibration import matched_windows, synthetic_path
from igf.replication.experiments.replications import stream
from igf.replication.run.logs import logged
from igf.replication.run.tau import with_sizes
from igf.replication.store import Spectra, save_spectra
from igf.returns.windows import window_spectra
from igf.spectral.spectrum import decompose
from igf.synthetic.model import BrownHarding

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    settings = with_sizes(snakemake.params.settings, snakemake.input.sizes)
    model, sizes, windows = BrownHarding(**settings["model"]), settings["calibration"], settings["windows"]
    rng = stream(snakemake.params.seed, "synthetic_windows", 0)
    n_vectors = snakemake.params.n_vectors or sizes["n_assets"]
    if settings.get("is_matched"):
        panels = matched_windows(model, **sizes, length=windows["length"], rng=rng)
        items = [decompose(panel, n_vectors=n_vectors) for panel in panels]
    else:
        path = synthetic_path(model, **sizes, **windows, rng=rng)
        items = list(window_spectra(path, **windows, n_vectors=n_vectors))
    labels = [str(number) for number in range(1, len(items) + 1)]
    save_spectra(
        snakemake.output.spectra,
        Spectra(labels, items, {"synthetic": True, "seed": snakemake.params.seed, **settings}),
    )
