"""Window spectra of altered panels, for the studies that need raw prices."""

from collections.abc import Iterable, Iterator
from typing import Any

import pandas as pd

from igf.data.constituents import DELISTED
from igf.errors import DataError
from igf.experiments.streams import stream
from igf.experiments.windows import window_spectra
from igf.store import Spectra
from igf.studies.study import NEEDS_PRICES

#: A name, the returns, and the length of their windows.
Variant = tuple[str, pd.DataFrame, int]


def subsets(returns: pd.DataFrame, percent: int, settings: dict[str, Any]) -> Iterator[Variant]:
    size = round(returns.shape[1] * percent / 100)
    for draw in range(settings["robustness"]["subsets"]):
        chosen = stream(settings["seed"], "subsets", percent, draw).permutation(returns.shape[1])[:size]
        yield (
            f"{percent}% of the stocks/{draw}",
            returns.iloc[:, sorted(chosen)],
            settings["windows"]["length"],
        )


def survivors(returns: pd.DataFrame, settings: dict[str, Any]) -> Iterator[Variant]:
    yield (
        "without the since delisted",
        returns.drop(columns=DELISTED, errors="ignore"),
        settings["windows"]["length"],
    )


def lengths(returns: pd.DataFrame, settings: dict[str, Any]) -> Iterator[Variant]:
    for length in settings["robustness"]["window_lengths"]:
        if length <= len(returns):
            yield f"windows of {length}", returns, length


def variant_spectra(variants: Iterable[Variant], *, has_prices: bool, step: int, n_vectors: int) -> Spectra:
    """Every window of every variant, labelled with the variant's name; or the reason why there is none."""
    if not has_prices:
        return Spectra([], [], {"skipped": NEEDS_PRICES})
    spectra = Spectra([], [], {"skipped": ""})
    try:
        for name, returns, length in variants:
            items = list(window_spectra(returns.to_numpy(), length, step, n_vectors=n_vectors, onatski=False))
            spectra.items.extend(items)
            spectra.labels.extend([name] * len(items))
    except DataError as error:
        return Spectra([], [], {"skipped": f"cannot run: {str(error).rstrip('.')}"})
    return spectra
