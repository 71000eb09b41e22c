"""Finding a panel's assets under the spellings of other files."""

import re
from collections import Counter
from collections.abc import Callable, Iterable

import numpy as np
import pandas as pd

from igf.output.text import one_line

#: Bloomberg adds an exchange's code and the word Equity, and others put the exchange first.
_LISTING = re.compile(r"^[A-Z]{3,8}:|( (?P<exchange>[A-Z]{2}))?( EQUITY)?$")
_AMERICAN = re.compile("U[A-Z]")


def ticker(symbol: object) -> str:
    """One spelling for each share, so that lists can be matched: BRK.B, brk/b and BRK-B all give BRK-B."""
    return one_line(str(symbol).strip()).upper().replace(".", "-").replace("/", "-")


def _bare(symbol: object) -> str:
    """BRK/B US Equity, NYSE:BRK.B and BRK B all give BRKB. A spreadsheet makes 17 of 000017, and so does this."""
    return re.sub(r"(?<=[A-Z])[- ](?=[ABCK]$)|^0+(?=\d)", "", _LISTING.sub("", ticker(symbol)))


def _exchange(symbol: object) -> str:
    code = next((found["exchange"] for found in _LISTING.finditer(ticker(symbol)) if found["exchange"]), "US")
    return "US" if _AMERICAN.fullmatch(code) else code


class Symbols:
    """A symbol may be spelt otherwise than its asset, if that fits only one of the `assets`."""

    def __init__(self, assets: pd.Index) -> None:
        self.assets = assets
        self._ways: list[tuple[Callable[[object], str], dict[str, int]]] = []
        for spell in (str, ticker, _bare):
            spellings = list(map(spell, assets))
            counts = Counter(spellings)
            unique = {spelling: place for place, spelling in enumerate(spellings) if counts[spelling] == 1}
            self._ways.append((spell, unique))

    def place(self, symbol: object) -> int:
        """Among the assets, or −1."""
        return next((places[spelling] for spell, places in self._ways if (spelling := spell(symbol)) in places), -1)

    def places(self, symbols: Iterable[object]) -> np.ndarray:
        return np.array([self.place(symbol) for symbol in symbols], int)

    def count(self, cells: Iterable[str]) -> int:
        """The assets that these name."""
        return len({self.place(cell) for cell in set(cells) if cell} - {-1})

    def is_abroad(self, symbol: object) -> bool:
        """Whether it was matched in spite of naming an exchange that its asset does not."""
        return _exchange(symbol) != _exchange(self.assets[self.place(symbol)])
