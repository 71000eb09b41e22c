"""Window spectra of altered panels, for the studies that need raw prices."""

from collections.abc import Iterable, Iterator
from typing import Any

import pandas as pd

from igf.errors import DataError
from igf.replication.experiments.replications import stream
from igf.replication.run.cleaned import build_panel
from igf.replication.run.settings import local_path
from igf.replication.store import Spectra
from igf.returns.windows import window_spectra
from igf.sources.constituents import DELISTED
from igf.studies.study import NEEDS_PRICES

#: A name, the returns, and the length of their windows.
Variant = tuple[str, pd.DataFrame, int]


def altered(kind: str, returns: pd.DataFrame, settings: dict[str, Any]) -> Iterator[Variant]:
    """`kind` is "survivors", "lengths", or a percentage of the stocks as in "keep90"."""
    length = settings["windows"]["length"]
    if kind == "survivors":
        yield "without the since delisted", returns.drop(columns=DELISTED, errors="ignore"), length
    elif kind == "lengths":
        lengths = settings["robustness"]["window_lengths"]
        yield from ((f"windows of {n}", returns, n) for n in lengths if n <= len(returns))
    else:
        percent, n_assets = int(kind.removeprefix("keep")), returns.shape[1]
        for draw in range(settings["robustness"]["subsets"]):
            order = stream(settings["seed"], "subsets", percent, draw).permutation(n_assets)
            chosen = sorted(order[: round(n_assets * percent / 100)])
            yield f"{percent}% of the stocks/{draw}", returns.iloc[:, chosen], length


def plain_closes(manifest: dict[str, Any], settings: dict[str, Any], cache_root: str) -> Iterator[Variant]:
    """The unadjusted closes: from `plain_close` if it is a path, else from the run's own source."""
    path = local_path(settings, "plain_close")
    closes = settings | {"cleaning": settings["cleaning"] | {"price_column": "auto" if path else "close"}}
    if path:
        manifest, closes = {"kind": "file"}, closes | {"prices": path}
    try:
        yield "plain closes", build_panel(manifest, closes, cache_root).returns, settings["windows"]["length"]
    except DataError as error:
        if path:
            raise
        raise DataError("the price file has no unadjusted closes; give them with plain_close=PATH") from error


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
