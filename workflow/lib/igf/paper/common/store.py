"""Spectra on disk, as NumPy ``.npz`` files. docs/data.md describes the format."""

import json
import zipfile
import zlib
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from igf.core.spectrum import Spectrum
from igf.errors import FormatError
from igf.output.files import StrPath, replacing

FORMAT_VERSION = 1
_RAGGED = ("eigenvalues", "participation", "complex_eigenvalues")


@dataclass(frozen=True)
class Spectra:
    """Spectra with a label each (a date, a window or a replication), and where they came from."""

    labels: list[str]
    items: list[Spectrum]
    provenance: dict[str, Any] = field(default_factory=dict)


def save_spectra(path: StrPath, spectra: Spectra) -> None:
    arrays: dict[str, Any] = {
        "format_version": FORMAT_VERSION,
        "provenance": json.dumps(spectra.provenance),
        "labels": spectra.labels,
        "shapes": [(item.n_observations, item.n_assets) for item in spectra.items],
    }
    for name in _RAGGED:
        parts = [getattr(item, name) for item in spectra.items]
        arrays[name] = np.concatenate(parts or [[]])
        arrays[f"{name}_lengths"] = [len(part) for part in parts]
    with replacing(path) as temporary, temporary.open("wb") as file:
        np.savez(file, **arrays)


def load_spectra(path: StrPath) -> Spectra:
    try:
        with open(path, "rb") as file, np.load(file) as stored:
            if (version := int(stored["format_version"])) != FORMAT_VERSION:
                raise FormatError(f"{path} holds spectra in format {version}; upgrade igf to read them.")
            parts = [np.split(stored[name], np.cumsum(stored[f"{name}_lengths"]))[:-1] for name in _RAGGED]
            rows = zip(stored["shapes"].tolist(), *parts, strict=True)
            items = [Spectrum(shape[0], shape[1], *arrays) for shape, *arrays in rows]
            return Spectra(stored["labels"].tolist(), items, json.loads(stored["provenance"].item()))
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError) as error:
        raise FormatError(f"{path} is not a whole spectra file; restore it, or delete it and rerun.") from error
