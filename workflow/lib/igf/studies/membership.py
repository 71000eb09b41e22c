"""The panels of each window: the whole one, the index's members of the time, and random ones of the same size.

The two sources of past members have these flaws. `sources.members` mends the first two.

- The dates take a change of symbol for an exit and an entry.
- Two files of prices run on for years after their symbols left the index.
- Some symbols mean another firm in each source, such as CB and DD. So firms are matched by their returns.
- The files of 36 sitting members start only in 2014, among them AAPL and GE, and those of COP and A are stubs. Where
  the snapshot has such a firm, its returns come from there.
- Nearly every file lacks 2017-11-08, which is interpolated. Some spin-offs show as crashes, and stay.
"""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from igf.core.spectrum import decompose
from igf.errors import DownloadError
from igf.paper.common.replications import stream
from igf.paper.common.settings import local_path
from igf.paper.common.store import Spectra
from igf.returns.windows import moving, window_slices
from igf.sources.constituents import SP500, read_constituents
from igf.sources.members import member_files, members_on
from igf.sources.snapshot import obtain
from igf.studies.study import NEEDS_PRICES, sectors_of
from igf.studies.survivorship import ANY_FIRMS, SAME_SECTORS

#: Placebos of each kind. From 39 on, a panel that lies beyond them all is outside their middle 95%.
N_PLACEBOS = 40
#: Random panels for each other control, of which the table keeps only the mean.
N_DRAWS = 4
#: The share of a window's prices that a firm may miss, as in the paper's cleaning.
MAX_MISSING = 0.05
#: Two sources' returns of one firm correlate above this, even across a spin-off that only one of them allows for.
SAME_FIRM = 0.85


def fetch_members(source: dict[str, Any], mirror: str | None, cache: str) -> str:
    """Put the study's files in the cache. Returns the reason why the study cannot run, or nothing."""
    if source["kind"] == "archive":
        return NEEDS_PRICES
    if not source["sp500"]:
        return "is about the S&P 500, and these prices are not known to be its members'"
    try:
        obtain(member_files(), mirror, cache)
    except DownloadError as error:
        cause = error.cause.rstrip(".")
        return f"could not get the index's past members: {cause}. Set snapshot.mirror, or retry with --forcerun members"
    return ""


def sectors_by_symbol(settings: dict[str, Any]) -> dict[str, str]:
    return read_constituents(local_path(settings, "constituents") or SP500).to_dict()


def panel_spectra(
    returns: pd.DataFrame,
    spells: pd.DataFrame,
    closes: pd.DataFrame,
    sectors: Mapping[str, str],
    settings: dict[str, Any],
    n_vectors: int,
) -> Spectra:
    """Every panel of every window, labelled with the window's last day and the panel's name."""
    length = settings["windows"]["length"]
    step = settings["windows"]["step"]
    spectra = Spectra([], [], {"skipped": "", "overlap": length / step})
    orders = random_orders(returns.columns.union(closes.columns), stream(settings["seed"], "survivorship"))
    labels = sectors_of(returns.columns, sectors)
    for rows in window_slices(len(returns), length, step):
        window = returns.iloc[rows]
        for name, panel in panels_of(window, spells, closes, labels, orders):
            values = panel.to_numpy(np.float32 if ANY_FIRMS in name else float)  # twice as fast, for the many
            spectra.items.append(decompose(values[:, moving(values)], n_vectors=n_vectors, onatski=False))
            spectra.labels.append(f"{window.index[-1]:%Y-%m-%d}/{name}")
    return spectra


def random_orders(firms: pd.Index, rng: np.random.Generator) -> list[pd.Index]:
    """A random panel takes the first firms of one of these, and so keeps them through time, as the index does."""
    return [firms[rng.permutation(len(firms))] for _ in range(N_PLACEBOS)]


def panels_of(
    window: pd.DataFrame, spells: pd.DataFrame, closes: pd.DataFrame, sectors: pd.Series, orders: list[pd.Index]
) -> Iterator[tuple[str, pd.DataFrame]]:
    """Named panels of returns. A control's name comes once for each draw."""

    def control(name: str, pool: pd.DataFrame, size: int) -> Iterator[tuple[str, pd.DataFrame]]:
        for order in orders[:N_DRAWS]:
            yield f"{name}_control", pool[order[order.isin(pool.columns)][:size]]

    yield "paper", window
    before, then = (members_on(day, spells, window.columns) for day in window.index[[0, -1]])
    if len(then) > 1:
        yield "members_then", window[then]
        strata = {ANY_FIRMS: pd.Series("", window.columns)}
        if sectors.nunique() > 1:
            strata[SAME_SECTORS] = sectors.fillna("")
        for kind, labels in strata.items():
            for number, order in enumerate(orders, 1):
                yield f"{kind}_{number}", window[placebo(then, labels, order)]
    if len(before) > 1:
        yield "members_before", window[before]
        yield from control("members_before", window, len(before))

    other = mended(other_returns(closes, window.index), window, before.intersection(then))
    ours, theirs = same_firms(window, other)
    if len(ours) > 1:
        yield from control("shared", window, len(ours))
        yield "shared", window[ours]
        yield "shared_other_vendor", other[theirs]
        yield from control("with_delisted", other, len(ours))
        yield "with_delisted", other


def placebo(members: pd.Index, labels: pd.Series, order: pd.Index) -> pd.Index:
    """Of each label, as many firms as `members` has: those that come first in `order`."""
    places = labels.index.get_indexer(order)
    places = places[places >= 0]
    kinds = pd.factorize(labels)[0]
    is_taken = np.zeros(len(places), bool)
    for kind, wanted in enumerate(np.bincount(kinds[labels.index.get_indexer(members)])):
        is_taken[np.flatnonzero(kinds[places] == kind)[:wanted]] = True
    return labels.index[places[is_taken]]


def mended(other: pd.DataFrame, window: pd.DataFrame, members: pd.Index) -> pd.DataFrame:
    """With our own returns of the `members` that the other source lacks. Some of its files start a year late."""
    if other.empty:
        return other
    holes = members.difference(same_firms(window, other)[0]).difference(other.columns)
    return pd.concat([other, window[holes]], axis=1)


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
