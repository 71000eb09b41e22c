"""Window spectra of altered panels, for the studies that need raw prices."""

from collections.abc import Iterable, Iterator
from typing import Any

import pandas as pd

from igf.errors import DataError
from igf.paper.common.replications import stream
from igf.paper.common.settings import local_path
from igf.paper.common.store import Spectra
from igf.paper.data.cleaned import build_panel
from igf.returns.windows import window_spectra
from igf.sources.constituents import DELISTED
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


def _plain_close_returns(manifest: dict[str, Any], settings: dict[str, Any], cache_root: str) -> pd.DataFrame:
    """Returns of the unadjusted closes: from `plain_close` if it is a path, else from the run's own source."""
    if path := local_path(settings, "plain_close"):
        own_file = {"prices": path, "cleaning": settings["cleaning"] | {"price_column": "auto"}}
        return build_panel({"kind": "file"}, settings | own_file, cache_root).returns
    closes = settings | {"cleaning": settings["cleaning"] | {"price_column": "close"}}
    try:
        return build_panel(manifest, closes, cache_root).returns
    except DataError as error:
        raise DataError("the price file has no unadjusted closes; give them with plain_close=PATH") from error


def plain_closes(manifest: dict[str, Any], settings: dict[str, Any], cache_root: str) -> Iterator[Variant]:
    yield "plain closes", _plain_close_returns(manifest, settings, cache_root), settings["windows"]["length"]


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
