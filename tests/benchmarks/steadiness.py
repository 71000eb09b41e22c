"""How firm robust-igf's count is on the real markets in IGF_TEST_DATA. The benchmark's part "settling"."""

import os
import warnings

import numpy as np
import pandas as pd
from scipy.linalg import subspace_angles

import igf

DESIGNED_ON = {"S&P 500": "sp500/sp500_adjclose", "Europe": "markets/stoxx600", "FTSE": "other/ftse100_adjclose"}
#: Other windows of these informed two limits of the edge test.
OTHERS = {
    "Japan": "markets/japan500",
    "US 2023-26": "markets/us_2023_2026",
    "World": "markets/world3",
    "ETFs": "markets/etf_multiasset",
    "Crypto": "markets/crypto100",
}
N_WINDOWS, LENGTH = 15, 750
#: A strong planted factor has this share of the variance. A weak one has as much as this many assets together, which is
#: 0.7% of 400.
STRONG_SHARE, WEAK_ASSETS = 0.04, 2.8


def returns_of(name):
    with warnings.catch_warnings(action="ignore"):
        return igf.log_returns(igf.read_prices(f"{os.environ['IGF_TEST_DATA']}/{name}.csv.gz"))


def windows(name, n_windows=N_WINDOWS):
    """Evenly spaced, each with one more day than is counted. An asset needs nine in ten of its returns."""
    returns = returns_of(name)
    length = min(LENGTH, 3 * len(returns) // 4)
    for start in np.linspace(0, len(returns) - length - 1, n_windows).astype(int):
        window = returns[start : start + length + 1]
        yield window.loc[:, window.notna().mean() > 0.9].dropna(how="all")


def count(returns, **options):
    with warnings.catch_warnings(action="ignore", category=igf.IgfWarning):
        return igf.count_factors(returns, "robust-igf", **options)


def planted(window, share, rng):
    factor = np.outer(rng.standard_normal(len(window)), rng.standard_normal(window.shape[1]))
    return window + factor * window.std().to_numpy() * (share / (1 - share)) ** 0.5


def moved(longer, rng):
    """The count of all but the last day, of two panels that should give the same, and of two with one factor more."""
    window = longer[:-1]
    more = [planted(window, share, rng) for share in (WEAK_ASSETS / window.shape[1], STRONG_SHARE)]
    return map(count, (window, longer, window.sample(frac=0.95, axis=1, random_state=rng), *more))


def firmness(longer, rng):
    window, (found, *nudged, weak, strong) = longer[:-1], moved(longer, rng)
    alike = [count(window.sample(frac=1, axis=1, random_state=rng)), count(window.round(6))]
    alike += [count(window, tol=1e-5)]
    least, most = found.n_factors_range
    spans = found.factor_returns.align(nudged[1].factor_returns, "inner", axis="index")  # a thin date may be dropped
    return {
        "count": found.n_factors,
        "same if shuffled, rounded or finer": np.mean([one.n_factors == found.n_factors for one in alike]),
        "same with one more day": nudged[0].n_factors == found.n_factors,
        "same without 5% of the assets": nudged[1].n_factors == found.n_factors,
        "least correlation of the factors then": np.cos(subspace_angles(*spans)).min(),
        "a weak planted factor adds one": weak.n_factors == found.n_factors + 1,
        "a strong one adds one": strong.n_factors == found.n_factors + 1,
        "range holds all those counts": np.mean([least <= one.n_factors <= most for one in alike + nudged]),
        "width of the range": most - least,
        "warns": bool(found.factors.doubts),
    }


def settling(rng):
    for title, markets in (("Designed on", DESIGNED_ON), ("Others", OTHERS)):
        rows = {key: pd.DataFrame(firmness(one, rng) for one in windows(name)) for key, name in markets.items()}
        rows["all"] = pd.concat(rows.values())
        table = pd.DataFrame({key: found.mean() for key, found in rows.items()} | {"error": rows["all"].sem()})
        print(f"\n{title}: means over {N_WINDOWS} windows of each\n\n{table.round(3).to_string()}")


def names(n_days=20):
    """The share of the confirmed factors that keep their name and sign, when each day is run like the one before."""
    for market, name in DESIGNED_ON.items():
        returns, before, kept = returns_of(name)[-LENGTH - n_days :], None, []
        for day in range(n_days + 1):
            window = returns[day : day + LENGTH]
            with warnings.catch_warnings(action="ignore"):
                found = igf.explain(window.loc[:, window.count() > 100], like=before)
            if before:
                same = before.loadings.mul(found.loadings).sum() > 0
                kept += same[before.factors.index[before.factors["confirmed"]]].tolist()
            before = found
        print(f"{market}: {np.mean(kept):.1%} of {len(kept)} keep their name and sign from one day to the next")
