"""The archive: committed window spectra that stand in for prices, which may not be redistributed."""

import datetime as dt
from dataclasses import replace
from importlib.metadata import version

from igf.errors import OptionError
from igf.replication.run.settings import PAPER_DATES, Settings, yahoo_dates
from igf.replication.store import Spectra

#: Participation ratios kept for each window: the largest k_max that the archive serves.
K_MAX_LIMIT = 200
_CURE = "Other settings need raw prices: use prices=snapshot, prices=yahoo or prices=PATH."


def pack(spectra: Spectra) -> Spectra:
    """Cut the pipeline's own window spectra down to the archive's size."""
    items = [replace(item, participation=item.participation[:K_MAX_LIMIT]) for item in spectra.items]
    made = {
        "archived_on": dt.date.today().isoformat(),
        "versions": {n: version(n) for n in ("numpy", "scipy")},
    }
    return Spectra(spectra.labels, items, spectra.provenance | made)


def check_k_max(k_max: int) -> None:
    if k_max > K_MAX_LIMIT:
        raise OptionError(f"The archive serves igf.k_max up to {K_MAX_LIMIT}, not {k_max}. {_CURE}")


def serve(archive: Spectra, settings: Settings) -> Spectra:
    """The archived windows that `settings` (its windows, cleaning and dates) asks for."""
    made, windows = archive.provenance, settings["windows"]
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
