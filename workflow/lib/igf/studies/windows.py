"""The windows and sectors of a market, for the studies that go through them."""

from collections.abc import Mapping

import pandas as pd

from igf.reading.symbols import ticker
from igf.returns.cleaning import label
from igf.returns.windows import window_slices


def dated_windows(returns: pd.DataFrame, length: int, step: int) -> list[tuple[str, pd.DataFrame]]:
    """Each window under its last date; none if the run has no prices."""
    spans = [] if returns.empty else window_slices(len(returns), length, step)
    return [(label(returns.index[span.stop - 1]), returns.iloc[span]) for span in spans]


def sectors_of(assets: pd.Index, sectors: Mapping[str, str]) -> pd.Series:
    """Each asset's sector, or NaN, whichever way the two lists spell a share class."""
    known = {ticker(symbol): sector for symbol, sector in sectors.items() if sector}
    return pd.Series([known.get(ticker(asset)) for asset in assets], assets, dtype=object)
