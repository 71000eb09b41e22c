"""Replications in batches. Each has its own random stream, so the batching never shows in a result."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

from igf.replication.experiments.streams import stream
from igf.replication.store import Spectra, load_spectra
from igf.spectral.spectrum import Spectrum


def run_batch(
    draw: Callable[[np.random.Generator], Iterable[Spectrum]],
    settings: dict[str, Any],
    stage: str,
    replications: range,
) -> Spectra:
    """The spectra of some replications, each labelled with its replication's number."""
    batch = Spectra([], [], {"synthetic": True, "stage": stage, **settings})
    for replication in replications:
        for spectrum in draw(stream(settings["seed"], stage, replication)):
            batch.labels.append(str(replication))
            batch.items.append(spectrum)
    return batch


def read_batches(paths: Iterable[str], n_replications: int) -> Iterator[Spectrum]:
    """The spectra of the first `n_replications`, one file in memory at a time."""
    for path in paths:
        batch = load_spectra(path)
        for label, spectrum in zip(batch.labels, batch.items, strict=True):
            if int(label) < n_replications:
                yield spectrum
