"""Saying which data a run used."""

from collections.abc import Collection
from typing import Any

from igf.output.files import read_json
from igf.reading.symbols import ticker

NOT_THE_PAPERS = "This panel is not the paper's: Yahoo no longer serves the members that were delisted after 2022."


def is_paper_market(symbols: Collection[str], first: str, last: str, members: Collection[str]) -> bool:
    """Whether a panel is the paper's: hundreds of assets, nearly all members of the index, over its years."""
    known = set(map(ticker, symbols)) & set(members)
    return len(known) >= max(300, 0.9 * len(symbols)) and (first[:7], last[:7]) == ("2005-01", "2022-12")


def describe(source: dict[str, Any], name: str = "") -> str:
    """One line that names the data and p. `name` is the setting market_name."""
    market = f"{market_name(source, name)}, " if name or source["sp500"] else ""
    origin = f"archived spectra of {source['name']}" if source["kind"] == "archive" else source["name"]
    return f"{market}{origin}; p = {len(source['symbols'])}, n = {source['windows']['length']}"


def market_name(source: dict[str, Any], name: str = "") -> str:
    return name or ("S&P 500" if source["sp500"] else source["name"])


def market_names(source_file: str, names: list[str]) -> list[str]:
    """The run's own market, which its data name if the settings do not, and then the others."""
    return [market_name(read_json(source_file), names[0]), *names[1:]]


def fallback_notice(source: dict[str, Any]) -> list[str]:
    """What to tell a user who got the archive in place of the snapshot; nothing otherwise."""
    if not source.get("no_snapshot"):
        return []
    return [
        f"The snapshot's prices were not available ({source['no_snapshot'].rstrip('.')}), so this run uses their "
        "archived spectra, which give the same counts. To try again, add --config prices=snapshot"
    ]


def headline(source: dict[str, Any], name: str = "") -> str:
    """The line above a figure of real data."""
    return f"Data: {describe(source, name)}"


def synthetic_headline(settings: dict[str, Any]) -> str:
    """The line above a figure of synthetic windows."""
    sizes = settings["calibration"]
    if settings.get("is_matched"):
        windows = f"model scaled to the panel, {sizes['n_windows']} independent windows"
    else:
        windows = f"model, {sizes['n_windows']} moving windows"
    return f"Simulated: Brown-Harding {windows}; p = {sizes['n_assets']}, n = {settings['windows']['length']}"
