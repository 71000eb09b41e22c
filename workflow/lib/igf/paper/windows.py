"""The window spectra of real returns, with the provenance that travels with them.

The archive is a committed copy of them. It stands in for prices, which may not be redistributed.
"""

import datetime as dt
from dataclasses import replace
from importlib.metadata import version

import pandas as pd

from igf.errors import DataError, OptionError
from igf.output.text import label
from igf.paper.common.settings import PAPER_DATES, Settings, yahoo_dates
from igf.paper.common.store import Spectra
from igf.paper.data.source import is_paper_market
from igf.returns.cleaning import summarise
from igf.returns.windows import window_slices, window_spectra

#: The schema's least windows.length.
LEAST_WINDOW = 24
#: Participation ratios kept for each window: the largest k_max that the archive serves.
K_MAX_LIMIT = 200
_CURE = "Other settings need raw prices: use prices=snapshot, prices=yahoo or prices=PATH."


def empirical_spectra(
    manifest: Settings, returns: pd.DataFrame, cleaning: pd.DataFrame, archive: Spectra, settings: Settings
) -> Spectra:
    if manifest["kind"] == "archive":
        try:
            served = serve(archive, settings)
        except OptionError as error:
            if "no_snapshot" not in manifest:
                raise
            raise OptionError(f"The snapshot was not available: {manifest['no_snapshot']} {error}") from error
        return Spectra(served.labels, served.items, served.provenance | manifest | {"n_windows": len(served.items)})

    windows = settings["windows"]
    symbols = [str(symbol) for symbol in returns.columns]
    first, last = label(returns.index[0]), label(returns.index[-1])
    if len(returns) < windows["length"]:
        raise DataError(
            f"There are {len(returns)} returns, fewer than one window of {windows['length']}. Give a longer history, "
            f"or set windows.length: --config 'windows={{length: {max(len(returns) // 2, LEAST_WINDOW)}}}'"
        )
    ends = [label(returns.index[rows.stop - 1]) for rows in window_slices(len(returns), **windows)]
    provenance: Settings = {
        **{key: value for key, value in manifest.items() if key != "symbols"},
        "sp500": is_paper_market(symbols, first, last, archive.provenance["symbols"]),
        "first_return": first,
        "last_return": last,
        "windows": windows,
        "n_windows": len(ends),
        "cleaning": settings["cleaning"],
        "cleaning_summary": summarise(cleaning),
        "symbols": symbols,
    }
    items = list(window_spectra(returns.to_numpy(), **windows, n_vectors=len(symbols)))
    return Spectra(ends, items, provenance)


def robust_counts(returns: pd.DataFrame, windows: Settings) -> pd.DataFrame:
    """The table of `igf rolling`. It has no rows if the run has no prices."""
    from igf.api.rolling import rolling  # its numerical libraries are slow to import, and most runs need none

    if returns.empty:
        return pd.DataFrame(columns=["window_end"])
    table = rolling(returns, "robust-igf", window=windows["length"], step=windows["step"], n_jobs=1)
    return table.rename(index=label).reset_index()


def in_windows(robust: pd.DataFrame, ends: list[str]) -> pd.DataFrame:
    """Its rows for the paper's windows. They have the same dates, unless bad prints took a whole date from ours."""
    by_end = robust.set_index(pd.to_datetime(robust["window_end"], format="ISO8601"))
    return by_end.reindex(pd.to_datetime(ends, format="ISO8601"), method="nearest").set_axis(ends)


def pack(spectra: Spectra) -> Spectra:
    """Cut the pipeline's own window spectra down to the archive's size."""
    items = [replace(item, participation=item.participation[:K_MAX_LIMIT]) for item in spectra.items]
    made = {
        "archived_on": dt.date.today().isoformat(),
        "versions": {n: version(n) for n in ("numpy", "scipy")},
    }
    return Spectra(spectra.labels, items, spectra.provenance | made)


def check_counting(settings: Settings) -> None:
    """Whether the archive serves these estimators."""
    k_max = settings["igf"]["k_max"]
    if "robust-igf" in settings["estimators"]:
        raise OptionError(f"The archive holds only spectra, and cannot serve robust-igf. {_CURE}")
    if k_max > K_MAX_LIMIT:
        raise OptionError(f"The archive serves igf.k_max up to {K_MAX_LIMIT}, not {k_max}. {_CURE}")


def serve(archive: Spectra, settings: Settings) -> Spectra:
    """The archived windows that `settings` (its windows, cleaning and dates) asks for."""
    made = archive.provenance
    windows = settings["windows"]
    asked_and_held = {
        "windows.length": (windows["length"], made["windows"]["length"]),
        **{f"cleaning.{key}": (settings["cleaning"][key], held) for key, held in made["cleaning"].items()},
        **{f"dates.{key}": (day, PAPER_DATES[key]) for key, day in yahoo_dates(settings["dates"]).items()},
    }
    for key, (asked, held) in asked_and_held.items():
        if asked != held:
            raise OptionError(f"The archive was computed with {key} = {held} and cannot serve {asked}. {_CURE}")
    stride, rest = divmod(windows["step"], made["windows"]["step"])
    if rest:
        raise OptionError(
            f"The archive serves a windows.step that is a multiple of {made['windows']['step']}, "
            f"not {windows['step']}. {_CURE}"
        )
    return Spectra(archive.labels[::stride], archive.items[::stride], made | {"windows": windows})
