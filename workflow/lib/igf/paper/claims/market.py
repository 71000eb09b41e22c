"""Claims about the S&P 500. Nothing is drawn at random, so only a statistic of two series has a standard error."""

import numpy as np
import pandas as pd

from igf.paper.claims.evidence import Measurement, NotChecked, Run, by_level, row_at
from igf.paper.common.counting import ONATSKI_LEVELS


def n_companies(run: Run) -> Measurement:
    _require_the_market(run)
    return Measurement(len(run.source["symbols"]), detail="symbols left after cleaning")


def n_windows(run: Run) -> Measurement:
    return Measurement(len(_table(run)))


def last_window(run: Run, date: str) -> Measurement:
    """Days from the paper's date to ours."""
    last = _table(run)["window_end"].iloc[-1]
    return Measurement((pd.Timestamp(last) - pd.Timestamp(date)).days, text=last)


def igf_count(run: Run, statistic: str) -> Measurement:
    run.require_papers("igf")
    table = _table(run)
    detail = f"k_max ended the search in {table['igf_reached_k_max'].sum()} of {len(table)} windows"
    return Measurement(table["igf"].agg(statistic), detail=detail if statistic != "min" else "")


def onatski_finds_one(run: Run, levels: list[str]) -> Measurement:
    counts = _table(run)[levels]
    detail = f"one factor in {by_level((counts == 1).mean())}; none in {by_level((counts == 0).mean())}"
    return Measurement((counts == 1).mean().min(), detail=detail)


def excess_over_onatski(run: Run, statistic: str) -> Measurement:
    run.require_papers("igf")
    values = _table(run)[["igf", *ONATSKI_LEVELS]].agg(statistic)
    ours, theirs = values["igf"], values.drop("igf").max()
    return Measurement(ours - theirs, detail=f"IGF's {ours:.3g}, less Onatski's highest, {theirs:.3g}")


def share_not_above(run: Run, estimator: str) -> Measurement:
    run.require_papers("igf")
    table = _table(run)
    detail = f"share of windows; the medians are {table['igf'].median():g} and {table[estimator].median():g}"
    return Measurement((table["igf"] <= table[estimator]).mean(), detail=detail)


def correlation_with(run: Run, estimator: str) -> Measurement:
    run.require_papers("igf")
    counts = _table(run)[["igf", estimator]]
    if (counts.nunique() < 2).any():
        raise NotChecked("one of the two counts is constant, so they have no correlation")
    # Bartlett (1935): two persistent series of N points hold N / Σₖ ρ₁(k)ρ₂(k) independent pairs.
    products = _autocorrelation(counts["igf"]) * _autocorrelation(counts[estimator])
    independent = len(counts) / max(products.sum(), 1)
    correlation = counts.corr().iloc[0, 1]
    detail = f"correlation over the windows, which overlap and hold about {independent:.0f} independent samples"
    return Measurement(correlation, (1 - correlation**2) / np.sqrt(independent), detail)


def _autocorrelation(series: pd.Series) -> np.ndarray:
    """At every lag, the negative ones too."""
    centred = (series - series.mean()).to_numpy()
    return np.correlate(centred, centred, "full") / (centred @ centred)


def mean_at(run: Run, tau: float) -> Measurement:
    run.require_papers("igf.k_max", "igf.aspect_ratio")
    return Measurement(row_at(_table(run, "sensitivity"), "tau", tau)["mean"], detail=f"mean count at τ = {tau}")


def _table(run: Run, name: str = "counts") -> pd.DataFrame:
    _require_the_market(run)
    run.require_papers("windows")
    return run.tables[f"empirical/{name}"]


def _require_the_market(run: Run) -> None:
    if not run.source["sp500"]:
        raise NotChecked("these prices are not the S&P 500 from 2005 to 2022, so they say nothing about it")
    run.require_papers("cleaning")
