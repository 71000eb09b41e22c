"""Kenneth French's library, whose tables say in their titles that they hold returns."""

import re

import pandas as pd


def is_titled_returns(title: str, table: pd.DataFrame) -> bool:
    if not re.search(r"\breturns\b", title, re.IGNORECASE):
        return False
    return bool((table < 0).sum().sum() > 0.1 * table.count().sum())
