"""Claims about figures 1 to 3.

Values from the same replication are correlated, so the error of their average is taken to be the average
of their errors, which is an upper bound. Only the grid points of figure 1 are independent.
"""

import math

import numpy as np
import pandas as pd

from igf.paper.claims.evidence import TOO_FEW, Measurement, NotChecked, Run, row_at

#: With fewer draws, the standard error of a mean count passes 0.1.
LEAST_REPLICATIONS = 50
#: The coarsest grid on which a dimension can be told to 5%.
WIDEST_STEP = 20


def leading_bias(run: Run) -> Measurement:
    table = _table(run, "eigenvalues")
    ratio, error = _mean_ratio(table, ["lambda_1"], "population_1")
    return Measurement(ratio - 1, error, "mean λ₁ over its population value, less 1")


def leading_bias_explained(run: Run) -> Measurement:
    table = _table(run, "eigenvalues")
    bias = leading_bias(run)
    predicted = (table["harding_1"] / table["population_1"]).mean() - 1
    detail = f"the bias of {bias.value:.2%} over Harding's {predicted:.2%}"
    return Measurement(bias.value / predicted, bias.error / predicted, detail)


def near_edge(run: Run, which: str) -> Measurement:
    noise = [f"lambda_{k}" for k in range(run.model.n_factors + 1, 11)]
    names = run.weak("lambda_") if which == "weak" else noise
    table = _below_transition(_table(run, "eigenvalues"))
    return Measurement(*_mean_ratio(table, names, "edge"), "mean eigenvalue over λ₊, below p_c")


def weak_above_edge(run: Run) -> Measurement:
    last = _beyond_transition(run)
    detail = f"mean weak eigenvalue over λ₊ at p = {last['p'].iloc[0]}"
    return Measurement(*_mean_ratio(last, run.weak("lambda_"), "edge"), detail)


def weak_toward_limit(run: Run) -> Measurement:
    last = _beyond_transition(run).iloc[0]
    ratio = weak_above_edge(run)
    way = last["harding_weak"] / last["edge"] - 1
    detail = f"share of the way from λ₊ to the limit at p = {last['p']:.0f}"
    return Measurement((ratio.value - 1) / way, ratio.error / way, detail)


def participation(run: Run, which: str) -> Measurement:
    table = _table(run, "participation")
    names = run.weak("pr_") if which == "weak" else ["pr_1"]
    means = table[names].mean(axis=1)
    detail = "; ".join(f"{means.iloc[i]:.3f} at p = {table['p'].iloc[i]}" for i in (0, -1))
    return Measurement(means.mean(), _errors(table, names).mean(), f"mean over the grid; {detail}")


def recovery_dimension(run: Run, estimator: str) -> Measurement:
    """The first p at which the mean count rounds to K."""
    if estimator == "igf":
        run.require_papers("igf")
    table = _table(run, "counts")
    needed = run.model.n_factors - 0.5
    if len(table) < 2 or table["p"].diff().max() > WIDEST_STEP:
        raise NotChecked(f"the grid of p is too coarse; it needs steps of at most {WIDEST_STEP}")
    mean = table[estimator]
    error = _errors(table, [estimator])
    early, first, late = (table.loc[mean + shift >= needed, "p"].min() for shift in (error, 0, -error))
    if math.isnan(first) and table["p"].max() < 800:
        raise NotChecked(f"the grid ends at p = {table['p'].max()}, before the mean count reaches K")
    if math.isnan(first):
        return Measurement(math.inf, detail="the mean count never rounds to K", text="never")
    error = max((late - early) / 2, table["p"].diff().max() / 2)
    return Measurement(first, error, "first p at which the mean count rounds to K")


def recovery_delay(run: Run, estimator: str) -> Measurement:
    theirs, ours = recovery_dimension(run, estimator), recovery_dimension(run, "igf")
    ratio = theirs.value / ours.value if math.isfinite(ours.value) else 0.0
    error = ratio * math.hypot(theirs.error / theirs.value, ours.error / ours.value)
    return Measurement(ratio, error, f"the mean count rounds to K from p = {theirs.value:g}, IGF's from {ours.value:g}")


def share_exact(run: Run, estimator: str, p: int) -> Measurement:
    if estimator == "igf":
        run.require_papers("igf")
    row = row_at(_table(run, "counts"), "p", p)
    error = row[f"{estimator}_exact_sd"] / math.sqrt(row["replications"])
    detail = f"share of draws with exactly K; the mean count is {row[estimator]:.2f}"
    return Measurement(row[f"{estimator}_exact"], error, detail)


def count_below_transition(run: Run) -> Measurement:
    run.require_papers("igf")
    table = _below_transition(_table(run, "counts"))
    return Measurement(table["igf"].mean(), _errors(table, ["igf"]).mean(), "mean count below p_c")


def share_capped(run: Run) -> Measurement:
    run.require_papers("igf.k_max", "igf.aspect_ratio")
    table = _table(run, "counts")
    names = ["igf_reached_k_max"]
    return Measurement(table[names[0]].mean(), _errors(table, names).mean(), "share of searches that k_max ended")


def _table(run: Run, name: str) -> pd.DataFrame:
    fixed = "monte_carlo.n" if name == "eigenvalues" else "monte_carlo.q"
    run.require_papers("model", fixed, "monte_carlo.p_min", "monte_carlo.p_max")
    table = run.tables[f"simulation/{name}"]
    if (draws := table["replications"].min()) < LEAST_REPLICATIONS:
        raise NotChecked(f"{draws} replications {TOO_FEW}; this needs {LEAST_REPLICATIONS}")
    return table


def _below_transition(table: pd.DataFrame) -> pd.DataFrame:
    return table[table["p"] < table["p_c"]]


def _beyond_transition(run: Run) -> pd.DataFrame:
    last = _table(run, "eigenvalues").tail(1)
    if (last["p"] < 1.5 * last["p_c"]).all():
        raise NotChecked("the grid of this run does not go far enough beyond p_c")
    return last


def _errors(table: pd.DataFrame, names: list[str]) -> pd.Series:
    return table[[f"{name}_sd" for name in names]].mean(axis=1) / np.sqrt(table["replications"])


def _mean_ratio(table: pd.DataFrame, names: list[str], theory: str) -> tuple[float, float]:
    errors = _errors(table, names) / table[theory]
    return (table[names].mean(axis=1) / table[theory]).mean(), float(np.linalg.norm(errors)) / len(table)


def share_of_local_excluded(run: Run) -> Measurement:
    run.require_papers("model", "igf.tau", "windows.length", "calibration.n_assets")
    table = run.tables["simulation/localised"]
    if len(table) < LEAST_REPLICATIONS or not table["local_separated"].all():
        raise NotChecked(f"this needs {LEAST_REPLICATIONS} replications, in each of which a local factor separates")
    shares = 1 - table["local_kept"] / table["local_separated"]
    detail = f"share of local components dropped; all are dropped in {(shares == 1).mean():.0%} of draws"
    return Measurement(shares.mean(), shares.sem(), detail)
