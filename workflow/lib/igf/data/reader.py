"""Reading a wide table of prices."""

import pandas as pd

from igf.files import StrPath


def read_prices(path: StrPath) -> pd.DataFrame:
    return pd.read_csv(path, index_col=0, parse_dates=True).sort_index()
