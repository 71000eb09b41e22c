"""Replications, in batches. Each has a random stream that depends on the seed and on what it is for.

So neither the batching nor the order of the work shows in a result.
"""

import zlib
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

from igf.core.spectrum import Spectrum
from igf.paper.common.store import Spectra, load_spectra


def stream(seed: int, purpose: str, *indices: int) -> np.random.Generator:
    """An independent generator for one unit of work, such as ``stream(seed, "fixed_q", replication)``."""
    key = (zlib.crc32(purpose.encode()), *indices)
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=key))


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
