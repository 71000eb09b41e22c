"""FRED-MD and FRED-QD: macroeconomic levels, under a row of codes that say how to make each one stationary."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from igf.errors import DataError
from igf.reading.cells.vocabulary import key
from igf.reading.containers.text import Row

DATE_ORDER = "mdy"
_TRANSFORMS: dict[str, Callable[[pd.Series], pd.Series]] = {
    "1": lambda levels: levels,
    "2": lambda levels: levels.diff(),
    "3": lambda levels: levels.diff().diff(),
    "4": lambda levels: _log(levels),
    "5": lambda levels: _log(levels).diff(),
    "6": lambda levels: _log(levels).diff().diff(),
    "7": lambda levels: (levels / levels.shift().replace(0, np.nan)).diff(),
}


def without_codes(above: list[Row]) -> tuple[list[Row], dict[str, str]]:
    """The rows above the data less the codes, and each series' code if there are any."""
    if len(above) < 2 or key(above[-1][1][0]) != "transform":
        return above, {}
    rest = [row for row in above[:-1] if key(row[1][0]) != "factors"] or above[:1]  # FRED-QD marks series of its own
    return rest, dict(zip(rest[-1][1][1:], above[-1][1][1:], strict=False))


def transformed(levels: pd.DataFrame, codes: dict[str, str], notes: list[str]) -> pd.DataFrame:
    columns = {}
    for name, column in levels.items():
        if (code := codes.get(name, "").removesuffix(".0")) not in _TRANSFORMS:
            raise DataError(f"{name!r} has the transformation code {code!r}. Give it one from 1 to 7, as FRED-MD does.")
        columns[name] = _TRANSFORMS[code](column)
    notes.append("made each series stationary by the file's own transformation code, which takes the first two rows")
    return pd.DataFrame(columns).iloc[2:]


def _log(levels: pd.Series) -> pd.Series:
    return np.log(levels.where(levels > 0))
