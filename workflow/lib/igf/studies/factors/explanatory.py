"""Getting what the factors are explained with: French's factors and the assets' sectors."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import pandas as pd

from igf.errors import DownloadError
from igf.replication.run.settings import Settings, local_path
from igf.sources.constituents import pinned_list, read_constituents
from igf.sources.french import download_french, pinned_french, read_french


def french_of(data: dict[str, Any]) -> pd.DataFrame:
    return pd.DataFrame(list(data["french"].values()), pd.to_datetime(list(data["french"])))


def explanatory_data(settings: Settings, source: dict[str, Any], cache: str) -> dict[str, Any]:
    """The factors by date and sectors by symbol. One that cannot be had is empty, with the reason in `skipped`."""
    found: dict[str, Any] = {"format_version": 1, "french": {}, "sectors": {}, "skipped": []}
    if source["kind"] == "archive":
        return found  # nothing to explain, so nothing is fetched

    def locate(key: str, pinned: Callable[..., Path], download: Callable[[str], Path]) -> str | Path | None:
        """The user's file; else, beside the snapshot's prices, the copy on its mirror; else a download."""
        if path := local_path(settings, key):
            return path
        if source["kind"] == "snapshot":
            with suppress(DownloadError):
                return pinned(mirror=settings["snapshot"]["mirror"], cache=cache)
        try:
            return download(cache)
        except DownloadError as error:
            found["skipped"].append(f"{error} Or try again with --forcerun explanatory_data.")
            return None

    if path := locate("french", pinned_french, download_french):
        factors = read_french(path).loc[source["first_return"][:10] : source["last_return"][:10]]
        found["french"] = factors.set_axis(factors.index.strftime("%Y-%m-%d")).to_dict("index")
    if not (source["sp500"] or local_path(settings, "constituents")):
        found["skipped"].append("For sectors, give constituents=PATH: a CSV with the columns Symbol and Sector.")
    elif path := locate("constituents", pinned_list, pinned_list):
        found["sectors"] = read_constituents(path).to_dict()
    return found
