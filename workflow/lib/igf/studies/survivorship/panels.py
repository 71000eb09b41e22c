"""The panels of each window: the paper's, those chosen without hindsight, and random ones of the same size."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from igf.errors import DownloadError
from igf.replication.experiments.streams import stream
from igf.replication.store import Spectra
from igf.returns.windows import moving, window_slices
from igf.sources.members import member_files, members_on
from igf.sources.snapshot import obtain
from igf.spectral.spectrum import decompose
from igf.studies.study import NEEDS_PRICES

#: Random panels for each control. Their counts differ by about one, so the mean of four is good to half of one.
N_DRAWS = 4
#: The share of a window's prices that a firm may miss, as in the paper's cleaning.
MAX_MISSING = 0.05
#: Two sources' returns of one firm correlate above this, even across a spin-off that only one of them allows for.
SAME_FIRM = 0.85


def fetch_members(source: dict[str, Any], mirror: str, cache: str) -> str:
    """Put the study's files in the cache. Returns the reason why the study cannot run, or nothing."""
    if source["kind"] == "archive":
        return NEEDS_PRICES
    if not source["sp500"]:
        return "is about the S&P 500, and these prices are not known to be its members'"
    try:
        obtain(member_files(), mirror, cache, give_up_early=True)
    except DownloadError as error:
        cause = str(error).partition(" The snapshot stopped")[0].rstrip(". ")
        return f"could not get the index's past members: {cause}. Set snapshot.mirror, or retry with --forcerun members"
    return ""


def panel_spectra(
    returns: pd.DataFrame, spells: pd.DataFrame, closes: pd.DataFrame, settings: dict[str, Any], n_vectors: int
) -> Spectra:
    """Every panel of every window, labelled with the window's last day and the panel's name."""
    length, step = settings["windows"]["length"], settings["windows"]["step"]
    spectra = Spectra([], [], {"skipped": "", "overlap": length / step})
    for number, rows in enumerate(window_slices(len(returns), length, step)):
        window, rng = returns.iloc[rows], stream(settings["seed"], "survivorship", number)
        for name, panel in panels_of(window, spells, closes, rng):
            values = panel.to_numpy()
            spectra.items.append(decompose(values[:, moving(values)], n_vectors=n_vectors, onatski=False))
            spectra.labels.append(f"{window.index[-1]:%Y-%m-%d}/{name}")
    return spectra


def panels_of(
    window: pd.DataFrame, spells: pd.DataFrame, closes: pd.DataFrame, rng: np.random.Generator
) -> Iterator[tuple[str, pd.DataFrame]]:
    """Named panels of returns. A control's name comes once for each draw."""

    def control(name: str, pool: pd.DataFrame, size: int) -> Iterator[tuple[str, pd.DataFrame]]:
        for _ in range(N_DRAWS):
            yield f"{name}_control", pool.iloc[:, np.sort(rng.permutation(pool.shape[1])[:size])]

    yield "paper", window
    for name, day in (("members_then", window.index[-1]), ("members_before", window.index[0])):
        if len(members := members_on(day, spells, window.columns)) > 1:
            yield name, window[members]
            yield from control(name, window, len(members))

    other = other_returns(closes, window.index)
    ours, theirs = same_firms(window, other)
    if len(ours) > 1:
        yield from control("shared", window, len(ours))
        yield "shared", window[ours]
        yield "shared_other_vendor", other[theirs]
        yield from control("with_delisted", other, len(ours))
        yield "with_delisted", other


def other_returns(closes: pd.DataFrame, days: pd.Index) -> pd.DataFrame:
    """Log returns on `days` of the firms that miss few of those prices, filled from no later day than the last."""
    before = closes.index[closes.index < days[0]][-1:]
    if before.empty or days[-1] > closes.index[-1]:  # the window sticks out of the source's years
        return pd.DataFrame(index=days)
    prices = closes.reindex(before.append(days))
    prices = prices.loc[:, prices.isna().mean() <= MAX_MISSING].interpolate(limit_direction="both")
    return np.log(prices).diff().fillna(0).loc[days]


def same_firms(one: pd.DataFrame, other: pd.DataFrame) -> tuple[pd.Index, pd.Index]:
    """The columns of each that are one firm: each is the other's best match. Symbols change hands."""
    if other.empty:
        return one.columns[:0], other.columns
    left, right = (((panel - panel.mean()) / panel.std(ddof=0)).fillna(0).to_numpy() for panel in (one, other))
    correlation = left.T @ right / len(left)
    best = correlation.argmax(axis=1)
    matched = (correlation.argmax(axis=0)[best] == np.arange(len(best))) & (correlation.max(axis=1) > SAME_FIRM)
    return one.columns[matched], other.columns[best[matched]]
