"""The rows of the table in docs/performance.md. Those on real prices need IGF_TEST_DATA."""

import os
import subprocess
import sys
import tempfile
import time
import tracemalloc
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

import igf
import oracle
from igf.core.model import BrownHarding
from igf.paper.common.counting import PaperEstimators
from igf.paper.scaling import fixed_n, fixed_q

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


HEADING = "| Task | igf | Baseline | Ratio |\n|---|---|---|---|"
REAL = os.environ.get("IGF_TEST_DATA") and Path(os.environ["IGF_TEST_DATA"], "sp500/sp500_adjclose.csv.gz")


@dataclass
class Row:
    task: str
    ours: float
    baseline: float | None = None
    megabytes: float | None = None

    def __str__(self):
        memory = f", {self.megabytes:.0f} MB" if self.megabytes else ""
        against = f"{short(self.baseline)} s | {short(self.ours / self.baseline)} " if self.baseline else "| "
        return f"| {self.task} | {short(self.ours)} s{memory} | {against}|"


def short(number):
    return f"{number:.0f}" if number >= 10 else f"{number:.2g}"


def seconds(work, *arguments):
    start = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - start


def megabytes(work, *arguments):
    """Tracing slows the work, so it is run apart from the timing."""
    tracemalloc.start()
    work(*arguments)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def command(words, folder):
    program = Path(sys.executable).with_name("igf")
    subprocess.run([program, *map(str, words)], cwd=folder, capture_output=True, check=True)


def literal_count(returns):
    return np.linalg.eigh(np.corrcoef(returns.T))


def market(n_days, n_assets, rng):
    """Synthetic, with one global factor and sectors."""
    n_sectors = min(n_assets // 100 + 10, 30)
    sectors = 0.365 * rng.standard_normal((n_days, n_sectors))[:, np.arange(n_assets) % n_sectors]
    return rng.standard_normal((n_days, n_assets)) + rng.normal(0, 0.8, (n_days, 1)) + sectors


def sp500(**cleaning):
    return igf.log_returns(igf.read_prices(REAL), **cleaning)


def pipeline(rng):
    for task, option in (("`--quick`", "--quick"), ("The default target, from the archive", "--config=prices=archive")):
        with tempfile.TemporaryDirectory() as folder:
            yield Row(f"{task}, on two cores", seconds(command, ["reproduce", "--cores", 2, option], folder))


def simulation(rng):
    """The two sides take turns, so that a busy machine slows both."""
    spent = np.zeros(2)
    for sides in STAGES.values():
        sides[1](rng)
        spent += np.mean([[seconds(side, rng) for side in sides] for _ in range(3)], axis=0)
    yield Row("One replication of figures 1 to 3", spent[1], spent[0])


def large(rng):
    returns = oracle.sample(10_000, 5_000, rng)
    ours = seconds(igf.count_factors, returns, "igf")
    yield Row("The paper's count, 5,000 assets × 10,000 days", ours, seconds(literal_count, returns))
    yield Row("The same, 20,000 × 1,000", seconds(igf.count_factors, oracle.sample(1_000, 20_000, rng), "igf"))


def robust(rng):
    panels = {"418 assets × 834 days": [market(834, 418, rng) for _ in range(10)]}
    if REAL:
        returns = sp500(fill=True).to_numpy()
        panels["an S&P 500 window"] = [returns[start : start + 834] for start in range(0, 3700, 400)]
    for name, draws in panels.items():
        times = np.mean([(seconds(igf.count_factors, draw), seconds(literal_count, draw)) for draw in draws], axis=0)
        yield Row(f"robust-igf, {name}", *times)
    for n_days, n_assets in ((25_000, 20), (250, 20_000)):
        work = igf.count_factors, market(n_days, n_assets, rng)
        yield Row(f"robust-igf, {n_assets:,} × {n_days:,}", seconds(*work), megabytes=megabytes(*work))
    if REAL:
        spent = seconds(command, ["rolling", REAL], None)
        yield Row("`igf rolling`, the S&P 500's 185 windows, on two cores", spent)


def forecast(rng):
    panels = {f"{n_assets:,} × 750": market(750, n_assets, rng) for n_assets in (450, 5000)}
    if REAL:
        panels["750 days of the S&P 500"] = sp500(fill=True)[-750:]
    for name, returns in panels.items():
        yield Row(f"A covariance forecast, {name}", seconds(igf.FactorCovariance(None, False, "auto").fit, returns))


def explain(rng):
    def summary(returns):
        return igf.explain(returns).summary()

    if REAL:
        yield Row("`explain`, 839 days of the S&P 500", seconds(summary, sp500()[-839:]))
    work = summary, market(200, 10_000, rng)
    yield Row("`explain`, 10,000 × 200", seconds(*work), megabytes=megabytes(*work))
    with tempfile.TemporaryDirectory() as folder:
        command(["example"], folder)
        spent = seconds(command, ["explain", "synthetic_prices.csv"], folder)
        yield Row("`igf explain` on the example, as a command", spent)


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
            ("a Parquet file of 100,000 bars", typed): lambda: pd.read_parquet(typed).set_index("Date")["Close"],
            ("a wide file of 500 assets × 4,500 days", wide): lambda: pd.read_csv(wide, **dated),
            ("the same as a long file", long): lambda: pd.read_csv(long, **dated).pivot(
                columns="Ticker", values="Close"
            ),
            ("the same as a folder", folder): lambda: pd.DataFrame(
                {f.stem: pd.read_csv(f, **dated)["Adj Close"] for f in folder.iterdir()}
            ),
        }
        for (name, path), literal in by_pandas.items():
            times = np.min([(seconds(igf.read_prices, path), seconds(literal)) for _ in range(3)], axis=0)
            yield Row(f"Reading {name}", *times)


PARTS = {part.__name__: part for part in (pipeline, simulation, large, robust, forecast, explain, reading)}
