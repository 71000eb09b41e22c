"""Results as plain values, which `json.dumps` takes."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from igf.output.text import label


def fields_of(result: object, *names: str) -> dict[str, Any]:
    return {name: plain(getattr(result, name)) for name in names}


def plain(value: Any) -> Any:
    """A table becomes a list of its rows. JSON has no Infinity and no NaN, so they become None."""
    if isinstance(value, pd.DataFrame):
        is_numbered = isinstance(value.index, pd.RangeIndex) and not value.index.name
        return plain(value.reset_index(drop=is_numbered).to_dict("records"))
    if isinstance(value, Mapping | pd.Series):
        return {str(name): plain(inner) for name, inner in value.items()}
    if isinstance(value, list | tuple):
        return [plain(inner) for inner in value]
    if isinstance(value, np.generic):
        return plain(value.item())
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if value is None or value is pd.NA:
        return None
    return value if isinstance(value, int | str) else label(value)
