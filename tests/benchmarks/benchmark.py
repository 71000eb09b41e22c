"""Timings on one thread, against a literal reading of the paper, and how firm a count is. Run by `make benchmark`."""

import os

os.environ.update(dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1"))

import argparse
import tempfile
import time
import tracemalloc
import warnings
from collections import Counter
from contextlib import ExitStack
from pathlib import Path
from unittest.mock import patch

import ablation
import numpy as np
import pandas as pd
import steadiness

import igf
import oracle
from igf.core import linalg
from igf.core.laws.tracy_widom import wishart_threshold
from igf.core.model import BrownHarding
from igf.paper.common.counting import PaperEstimators
from igf.paper.scaling import fixed_n, fixed_q
from igf.studies.scenarios.random_markets import random_market

GRID = range(200, 801, 10)
COUNT = PaperEstimators().counts
STAGES = {
    "fixed n": (
        lambda rng: [oracle.covariance_eigenvalues(oracle.sample(400, p, rng)) for p in GRID],
        lambda rng: list(fixed_n.replicate(BrownHarding(), GRID, 400, rng)),
    ),
    "fixed q": (
        lambda rng: [COUNT(oracle.spectrum(oracle.sample(2 * p, p, rng))) for p in GRID],
        lambda rng: [COUNT(spectrum) for spectrum in fixed_q.replicate(BrownHarding(), GRID, 0.5, 16, rng)],
    ),
}


def seconds(work, *arguments):
    start = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - start


def ratios(replications, rng):
    """The two sides take turns, so that a busy machine slows both."""
    print(f"Seconds a replication (p = 200 to 800 by 10), mean of {replications}\n")
    print(f"{'':10}{'literal':>10}{'igf':>10}{'ratio':>10}")
    rows = {}
    for name, sides in STAGES.items():
        sides[1](rng)
        rows[name] = np.mean([[seconds(side, rng) for side in sides] for _ in range(replications)], axis=0)
    for name, (literal, ours) in (rows | {"both": sum(rows.values())}).items():
        print(f"{name:10}{literal:10.2f}{ours:10.2f}{literal / ours:9.1f}×")


def breakdown(rng):
    """Profilers do not see into SciPy's wrappers, so each routine gets a stopwatch."""
    spent = Counter()

    def timed(name, routine):
        def call(*args, **kwargs):
            start = time.perf_counter()
            result = routine(*args, **kwargs)
            spent[name] += time.perf_counter() - start
            return result

        return call

    def timed_getter(getter):
        def get(names, arrays):
            routines = getter(names, arrays)
            return timed(names, routines) if isinstance(names, str) else list(map(timed, names, routines))

        return get

    direct = [(linalg.lapack, "dsterf dstein dstev"), (fixed_q.blas, "cherk cher2"), (fixed_n, "eig_banded")]
    with ExitStack() as patches:
        for module, names in direct:
            for name in names.split():
                patches.enter_context(patch.object(module, name, timed(name, getattr(module, name))))
        for name in ("get_blas_funcs", "get_lapack_funcs"):
            patches.enter_context(patch.object(linalg, name, timed_getter(getattr(linalg, name))))
        total = sum(seconds(ours, rng) for _, ours in STAGES.values())
    bare = spent.total()
    print("\nWhere one replication's time goes\n")
    for name, part in [*spent.most_common(), ("all else", total - bare)]:
        print(f"{name:12}{part:8.3f} s{part / total:6.0%}")
    print(f"\nThe whole takes {total / bare:.2f} times its BLAS and LAPACK calls.")


def large_panels(rng):
    print("\nOne count on a large panel\n")
    for n, p in ((10_000, 5_000), (1_000, 20_000)):
        returns = oracle.sample(n, p, rng)
        tracemalloc.start()
        ours = seconds(igf.count_factors, returns, "igf")
        extra = tracemalloc.get_traced_memory()[1] / returns.nbytes
        tracemalloc.stop()
        literal = f"{seconds(lambda x: np.linalg.eigh(np.corrcoef(x.T)), returns):.1f} s" if p <= n else "skipped"
        print(f"p = {p}, n = {n}: {ours:.1f} s and {extra:.1f}× the input's memory; corrcoef and eigh: {literal}")


def robust(shapes, rng):
    """On a synthetic market with sectors, or on S&P 500 windows if IGF_TEST_DATA holds them."""
    print("\nOne count by robust-igf\n")
    panels = {}
    if folder := os.environ.get("IGF_TEST_DATA"):
        with warnings.catch_warnings(action="ignore"):
            returns = igf.log_returns(igf.read_prices(f"{folder}/sp500/sp500_adjclose.csv.gz"), fill=True).to_numpy()
        panels["an S&P 500 window, mean of 10"] = [returns[start : start + 834] for start in range(0, 3700, 400)]
    for n, p in shapes:
        sectors = 0.365 * rng.standard_normal((n, n_sectors := min(p // 100 + 10, 30)))[:, np.arange(p) % n_sectors]
        panels[f"synthetic, p = {p}, n = {n}"] = [rng.standard_normal((n, p)) + rng.normal(0, 0.8, (n, 1)) + sectors]
    for name, draws in panels.items():
        ours = np.mean([seconds(igf.count_factors, draw, "robust-igf") for draw in draws])
        if max(draws[0].shape) > 4 * min(draws[0].shape):
            tracemalloc.start()
            igf.count_factors(draws[0], "robust-igf")
            print(f"{name}: {ours:.2f} s and {tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB")
            tracemalloc.stop()
            continue
        literal = np.mean([seconds(lambda x: np.linalg.eigh(np.corrcoef(x.T)), draw) for draw in draws])
        print(f"{name}: {ours:.2f} s, {ours / literal:.0f} times corrcoef and eigh")


def with_an_oracle(rng, n_draws=1000):
    """On the stress test's weakest factors, in normal noise and without gaps.

    The oracle knows the groups and the noise, whitens by them, and applies Tracy and Widom's test at 5% in turn.
    """
    right = []
    for _ in range(n_draws):
        market = random_market(rng, strengths=(1.5, 4))
        (n, p), loadings = market.returns.shape, market.loadings / market.noise_variances[:, None] ** 0.5
        returns = rng.standard_normal((n, loadings.shape[1])) @ loadings.T + rng.standard_normal((n, p))
        axes, sizes, _ = np.linalg.svd(loadings[:, market.n_global :], full_matrices=False)
        returns -= returns @ axes * (1 - (1 + sizes**2) ** -0.5) @ axes.T
        squares = np.linalg.svd(returns, compute_uv=False)[:10] ** 2
        above = [square > (n - k) * wishart_threshold(n - k, p - k, 0.05) for k, square in enumerate(squares)]
        right.append(above.index(False) == market.n_global)
    print(f"The oracle is right in {np.mean(right):.0%} ± {100 * pd.Series(right).sem():.0f} of {n_draws} markets.")


def forecasts(rng):
    print("\nOne covariance forecast from 750 synthetic days\n")
    for p in (450, 5000):
        sectors = 0.365 * rng.standard_normal((750, 30))[:, np.arange(p) % 30]
        returns = rng.standard_normal((750, p)) + rng.normal(0, 0.8, (750, 1)) + sectors
        print(f"p = {p}: {seconds(igf.FactorCovariance(None, False, 'auto').fit, returns):.2f} s")


def explaining(rng):
    print("\nOne explain, with its summary\n")
    if folder := os.environ.get("IGF_TEST_DATA"):
        with warnings.catch_warnings(action="ignore"):
            prices = igf.read_prices(f"{folder}/sp500/sp500_adjclose.csv.gz", start="2019-09-01")
            returns = igf.log_returns(prices)
            print(f"the README's S&P 500, best of 3: {min(seconds(igf.explain, returns) for _ in range(3)):.1f} s")
    sectors = 0.365 * rng.standard_normal((200, 30))[:, np.arange(10_000) % 30]
    returns = rng.standard_normal((200, 10_000)) + rng.normal(0, 0.8, (200, 1)) + sectors
    tracemalloc.start()
    spent = seconds(lambda: igf.explain(returns).summary())
    print(f"synthetic, p = 10000, n = 200: {spent:.1f} s and {tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB")
    tracemalloc.stop()


def reading(rng):
    """Synthetic prices of 500 assets on 4,500 days, and 100,000 bars of one. Only pandas is told the layout."""
    days = pd.bdate_range("2005-01-03", periods=4500, name="Date")
    prices = pd.DataFrame(50 * np.exp(rng.normal(0, 0.01, (4500, 500)).cumsum(axis=0)), days).add_prefix("S").round(6)
    dated = {"index_col": "Date", "parse_dates": True}
    with tempfile.TemporaryDirectory() as scratch:
        wide, long, folder, typed = (Path(scratch, name) for name in ("wide.csv", "long.csv", "folder", "bars.parquet"))
        prices.to_csv(wide)
        prices.melt(var_name="Ticker", value_name="Close", ignore_index=False).to_csv(long)
        folder.mkdir()
        for symbol, closes in prices.items():
            bars = pd.DataFrame(dict.fromkeys(["Open", "High", "Low", "Close", "Adj Close"], closes))
            bars.assign(Volume=rng.integers(10**7, size=4500)).to_csv(folder / f"{symbol}.csv")
        minutes = pd.date_range("2024-01-01", periods=100_000, freq="min", name="Date")
        close = pd.Series(50 * np.exp(rng.normal(0, 0.001, len(minutes)).cumsum()), minutes)
        bars = pd.DataFrame({"Open": close, "High": close + 0.1, "Low": close - 0.1, "Close": close, "Volume": 100})
        bars.reset_index().to_parquet(typed)
        by_pandas = {
            typed: lambda: pd.read_parquet(typed).set_index("Date")["Close"],
            wide: lambda: pd.read_csv(wide, **dated),
            long: lambda: pd.read_csv(long, **dated).pivot(columns="Ticker", values="Close"),
            folder: lambda: pd.DataFrame({f.stem: pd.read_csv(f, **dated)["Adj Close"] for f in folder.iterdir()}),
        }
        print(f"\nSeconds to read prices, best of 3\n\n{'':10}{'pandas':>10}{'igf':>10}{'ratio':>10}")
        for path, literal in by_pandas.items():
            theirs, ours = np.min([(seconds(literal), seconds(igf.read_prices, path)) for _ in range(3)], axis=0)
            print(f"{path.stem:10}{theirs:10.3f}{ours:10.3f}{ours / theirs:9.1f}×")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replications", type=int, default=3)
    parser.add_argument("--large", action="store_true", help="also time one count on large panels (needs 3 GB)")
    parts = ["simulation", "robust", "forecast", "explain", "reading", "settling", "oracle", "names", "ablation"]
    parser.add_argument("--only", choices=parts, help="run one part")
    options, generator = parser.parse_args(), np.random.default_rng(0)
    if options.only in (None, "simulation"):
        ratios(options.replications, generator)
        breakdown(generator)
        if options.large:
            large_panels(generator)
    if options.only in (None, "robust"):
        shapes = [(834, 418), (2500, 20), (25_000, 20), (250, 2000), (250, 20_000)]
        with warnings.catch_warnings(action="ignore"):
            robust(shapes + [(2500, 3000)] * options.large, generator)
    if options.only in (None, "forecast"):
        forecasts(generator)
    if options.only in (None, "explain"):
        explaining(generator)
    if options.only in (None, "reading"):
        reading(generator)
    if options.only == "oracle":
        with_an_oracle(generator)
    if options.only == "names":  # it needs real prices, and so do the next two
        steadiness.names()
    if options.only == "settling":
        steadiness.settling(generator)
    if options.only == "ablation":
        ablation.ablation()
