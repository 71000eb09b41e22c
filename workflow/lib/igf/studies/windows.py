"""The windows of a market, for the studies that go through them one by one."""

import pandas as pd

from igf.cleaning import label
from igf.windows import window_slices


def dated_windows(returns: pd.DataFrame, length: int, step: int) -> list[tuple[str, pd.DataFrame]]:
    """Each window under its last date; none if the run has no prices."""
    spans = [] if returns.empty else window_slices(len(returns), length, step)
    return [(label(returns.index[span.stop - 1]), returns.iloc[span]) for span in spans]
