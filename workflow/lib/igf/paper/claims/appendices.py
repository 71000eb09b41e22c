"""Claims of the appendices."""

import math

from igf.paper.claims.evidence import TOO_FEW, Measurement, NotChecked, Run

#: With fewer draws, under a hundred lie beyond a 1% critical value.
LEAST_GUE_DRAWS = 10_000
LEAST_SAMPLES = 100


def critical_values(run: Run) -> Measurement:
    table = run.tables["appendices/critical_values"]
    if (draws := table["draws"].min()) < LEAST_GUE_DRAWS:
        raise NotChecked(f"{draws} GUE draws {TOO_FEW}; this needs {LEAST_GUE_DRAWS}")
    gap = (table["simulated"] - table["paper"]).abs()
    agrees = gap <= 3 * math.sqrt(2) * table["standard_error"]
    detail = (
        f"{agrees.sum()} of {len(table)} agree; the largest gap is {(gap / table['paper']).max():.1%}, "
        f"and our largest standard error {(table['standard_error'] / table['simulated']).max():.1%}"
    )
    return Measurement(agrees.mean(), detail=detail)


def simulated(run: Run, quantity: str) -> Measurement:
    run.require_papers("model")
    row = run.tables["appendices/limits"].set_index("quantity").loc[quantity]
    return Measurement(row["simulated"], row["standard_error"])


def leading_limit(run: Run) -> Measurement:
    covariance, correlation = (simulated(run, f"leading_pr_{name}") for name in ("covariance", "correlation"))
    detail = (
        f"the exact limit is {run.model.leading_participation_limit:.4f} for the covariance; "
        f"the correlation's is {correlation.value:.4f} by simulation"
    )
    return Measurement(covariance.value, covariance.error, detail)


def bulk_participation(run: Run) -> Measurement:
    run.require_papers("model", "windows.length", "calibration.n_assets")
    bulk = run.tables["calibration/participation"].iloc[-1]
    n_assets = run.settings["calibration"]["n_assets"]
    detail = f"mean over the bulk of the synthetic windows, p = {n_assets}"
    return Measurement(bulk["mean"], bulk["sd"] / math.sqrt(n_assets), detail)


def deviation_from_normalising(run: Run) -> Measurement:
    if (draws := run.settings["appendices"]["samples"]) < LEAST_SAMPLES:
        raise NotChecked(f"{draws} samples {TOO_FEW}; this needs {LEAST_SAMPLES}")
    deviation = simulated(run, "sample_weak_pr_correlation").value - 1 / 3
    part = simulated(run, "sample_weak_pr_from_normalising")
    detail = f"share of the deviation of {deviation:.3f} that is gone when the covariance is used instead"
    return Measurement(part.value / deviation, part.error / abs(deviation), detail)
