"""The price cache: one JSON file for each symbol, written once Yahoo has given a final answer."""

from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import quote

import pandas as pd

from igf.errors import FormatError
from igf.output.files import StrPath, read_json, sha256, write_json

FORMAT_VERSION = 1
#: Whose prices the cache holds, by the kind of source.
TERMS = {
    "yahoo": "The prices are Yahoo's, and its terms apply: they are for your own use, not for passing on.",
    "snapshot": "The snapshot's prices are Yahoo's and Tiingo's, as others posted them on GitHub. The vendors' terms "
    "apply: they are for your own use, not for passing on.",
}


@dataclass(frozen=True)
class History:
    """Yahoo's final answer on a symbol. `fate` is downloaded, renamed or delisted."""

    symbol: str
    asked_as: str
    fate: str
    date: str
    detail: str = ""
    days: list[str] = field(default_factory=list)
    close: list[float | None] = field(default_factory=list)
    adjusted: list[float | None] = field(default_factory=list)


class PriceCache:
    """The histories of one period, from `start` to `end` inclusive."""

    def __init__(self, root: StrPath, start: str, end: str) -> None:
        self.start = start
        self.end = end
        self.folder = Path(root, "yahoo", f"{start}_{end}")

    def path(self, symbol: str) -> Path:
        return self.folder / f"{quote(symbol, safe='')}.json"

    def save(self, history: History) -> None:
        write_json(self.path(history.symbol), {"format_version": FORMAT_VERSION, **asdict(history)})

    def load(self, symbol: str) -> History | None:
        """The stored answer; None if there is none or it is damaged, so that it is fetched again."""
        try:
            stored = read_json(self.path(symbol))
            if (version := stored.pop("format_version")) != FORMAT_VERSION:
                raise FormatError(f"{self.path(symbol)} is in format {version}; upgrade igf to read it.")
            return History(**stored)
        except (FileNotFoundError, ValueError, KeyError, TypeError, AttributeError):
            return None

    def prices(self, manifest: list[dict[str, Any]], *, adjusted: bool) -> pd.DataFrame:
        """The wide table of the symbols in `manifest`, whose hashes the files must still have."""
        columns = {}
        for record in manifest:
            history = self.load(record["symbol"])
            if history is None or sha256(self.path(history.symbol)) != record["sha256"]:
                raise FormatError(
                    f"{self.path(record['symbol'])} has changed since it was downloaded. "
                    "Delete it and add --forcerun download to fetch it again."
                )
            if history.days:
                values = history.adjusted if adjusted else history.close
                columns[history.symbol] = pd.Series(values, pd.to_datetime(history.days), dtype=float)
        return pd.DataFrame(columns).sort_index()
