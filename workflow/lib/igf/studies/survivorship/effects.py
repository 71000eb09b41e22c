"""What each difference between two panels does to the mean count, and how sure that is."""

import numpy as np
import pandas as pd

#: Each is the first column less the second, over every window.
JOINERS = {
    "only members on the last day": ("members_then", "members_then_control"),
    "only members on the first day": ("members_before", "members_before_control"),
}
#: From the paper's panel to the other source's, one change at a time. With `NUMBER` they add up to `TOTAL`.
STEPS = {
    "without the late joiners": ("shared", "shared_control"),
    "the other vendor's prices": ("shared_other_vendor", "shared"),
    "with the firms that the paper lacks": ("with_delisted_control", "shared_other_vendor"),
}
NUMBER, TOTAL = "the number of assets", "all together"


def effects(table: pd.DataFrame) -> pd.DataFrame:
    """By cause: the mean change in the count, the ends of its 95% interval, and the number of windows."""
    changes = {name: table[new] - table[old] for name, (new, old) in (JOINERS | STEPS).items()}
    total = table["with_delisted"] - table["paper"]
    changes |= {NUMBER: total - sum(changes[name] for name in STEPS), TOTAL: total}
    overlap = table["overlap"].iloc[0]
    rows = {
        name: mean_with_interval(found.dropna().to_numpy(), overlap) for name, found in changes.items() if found.count()
    }
    return pd.DataFrame.from_dict(rows, orient="index", columns=["change", "low", "high", "n_windows"])


def mean_with_interval(values: np.ndarray, overlap: float) -> tuple[float, float, float, int]:
    """For a series whose terms share days with the next `overlap` ones.

    The variance of the mean is Σ_st (1 - |s - t| / M)₊ d_s d_t / T², for deviations d and M = min(overlap, T): Newey
    and West (1987). M is no small part of T, so 1.96 gives way to the fixed-b value of Kiefer and Vogelsang (2005).
    """
    n_windows, mean = len(values), float(values.mean())
    bandwidth, places, deviations = min(max(overlap, 1), n_windows), np.arange(n_windows), values - mean
    kernel = np.maximum(1 - np.abs(places[:, None] - places) / bandwidth, 0)
    error = np.sqrt(max(deviations @ kernel @ deviations, 0)) / n_windows
    b = bandwidth / n_windows
    margin = (1.96 + 2.9694 * b + 0.4160 * b**2 - 0.5324 * b**3) * error
    return mean, mean - margin, mean + margin, n_windows
