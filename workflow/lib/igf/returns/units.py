"""Whether returns are fractions or percent, and whether their prices were adjusted for splits."""

from typing import Any, Literal

import numpy as np
import pandas as pd

from igf.returns.periods import periods_in_a_year

#: "changes" are those of yields and the like, which keep their own unit.
Unit = Literal["fractions", "percent", "changes"]
#: The median asset's annual volatility. Coins reach 150%, and short bonds go down to 1%, so between them none can tell.
MOST_AS_FRACTIONS, LEAST_AS_PERCENT, MOST_AS_PERCENT = 0.9, 3, 300
#: Log returns stay fractions unless they were since multiplied by more than this.
_RESCALED = 10


def from_prices(log_returns: pd.DataFrame, is_adjusted: bool) -> dict[str, Any]:
    """For their attrs. Those outlast a multiplication by 100, so they hold a size and not a unit."""
    return {"usual_move": _usual_move(log_returns), "adjusted": is_adjusted}


def unit_of(returns: pd.DataFrame, attrs: dict[Any, Any]) -> Unit | None:
    """None if nothing settles it."""
    if "unit" in attrs:
        return attrs["unit"]
    usual = _usual_move(returns)
    if usual < _RESCALED * attrs.get("usual_move", 0):
        return "fractions"
    volatility = usual * np.sqrt(np.pi / 2 * periods_in_a_year(returns.index)[0])
    if volatility < MOST_AS_FRACTIONS:
        return "fractions"
    return "percent" if LEAST_AS_PERCENT < volatility < MOST_AS_PERCENT else None


def _usual_move(returns: pd.DataFrame) -> float:
    """The median asset's mean absolute return. A hundred of them show it."""
    return float(returns.iloc[:, :: max(returns.shape[1] // 100, 1)].abs().mean().median())
