"""A folder with a file for each asset and period, such as AAPL_2023.csv and AAPL_2024.csv."""

import re

import pandas as pd

from igf.reading.vendors.binance import without_interval

_PERIOD = re.compile(r"(?<=.)[-_ .](19|20)\d\d([-_]?(\d\d|[qQhH]\d)){0,2}$")


def end_to_end(tables: list[pd.DataFrame], notes: list[str]) -> list[pd.DataFrame]:
    """Tables of the same assets on different dates become one."""
    alike: dict[tuple[str, ...], list[pd.DataFrame]] = {}
    for table in tables:
        names = list(table.columns)
        is_dated = len(names) == 1 and _PERIOD.search(names[0])
        alike.setdefault((without_interval(_PERIOD.sub("", names[0])),) if is_dated else tuple(names), []).append(table)
    joined = []
    for assets, parts in alike.items():
        if len(parts) > 1 and (whole := pd.concat([part.set_axis(assets, axis=1) for part in parts])).index.is_unique:
            parts = [whole.sort_index()]
        joined += parts
    if len(joined) < len(tables):
        notes.append("put the files that hold the same assets on different dates end to end")
    return joined
