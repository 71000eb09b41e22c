"""The warnings that go with a count."""

import pandas as pd

from igf.errors import CleaningWarning, FitWarning, KMaxWarning, SmallPanelWarning, some, warn
from igf.estimators.result import Count

#: With fewer assets or observations than this, the large-sample laws are a rough guide at best.
SMALL = 50


def warn_of_left_out(assets: pd.Index, count: Count) -> None:
    if count.factors and count.factors.combinations:
        named = some(assets[list(count.factors.combinations)])
        warn(CleaningWarning, f"Column(s) {named} are copies or combinations of others, and took no part in the count.")
    if count.factors and count.factors.seldom_priced:
        named = some(assets[list(count.factors.seldom_priced)])
        warn(CleaningWarning, f"Column(s) {named} keep their price on most dates, and took no part in the count.")


def warn_of_doubts(count: Count) -> None:
    """Those of its fit, and the cap if that ended its search."""
    if count.factors:
        for doubt in count.factors.doubts:
            warn(FitWarning, f"The count is uncertain, since {doubt}.")
    if count.reached_k_max:
        warn_capped(count.method, count.options["k_max"])


def warn_capped(method: str, k_max: int, where: str = "") -> None:
    message = f"The search of {method} ended at k_max={k_max}{where}, so the count may depend on that cap."
    if method == "igf":
        message += " Changing volatility alone can cause this. The method robust-igf allows for it and needs no cap."
    warn(KMaxWarning, message)


def warn_if_small(n_observations: int, n_assets: int, method: str = "") -> None:
    if min(n_observations, n_assets) < SMALL:
        message = (
            f"With {n_assets} assets and {n_observations} observations the count is only a rough guide: the theory "
            f"behind it needs about {SMALL} or more of each."
        )
        if method == "igf" and n_assets < SMALL:
            message += " With so few assets the paper's method counts too many; robust-igf does not."
        warn(SmallPanelWarning, message)
