"""Random streams that depend on the seed and on what they are for, never on the order of the work."""

import zlib

import numpy as np


def stream(seed: int, purpose: str, *indices: int) -> np.random.Generator:
    """An independent generator for one unit of work, such as ``stream(seed, "fixed_q", replication)``."""
    key = (zlib.crc32(purpose.encode()), *indices)
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=key))
