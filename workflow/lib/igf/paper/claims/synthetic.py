"""Claims about figures 4 to 6. The windows overlap, so errors count only those that do not."""

import math

import pandas as pd

from igf.paper.claims.evidence import Measurement, Run, by_level, row_at


def weakest_participation(run: Run) -> Measurement:
    table = _table(run, "participation").astype({"eigenvector": str}).set_index("eigenvector")
    row = table.loc[table.loc[run.weak(""), "mean"].idxmin()]
    detail = f"lowest mean PR/p of a weak factor; the bulk's is {table.loc['bulk', 'mean']:.3f}"
    return Measurement(row["mean"], row["sd"] / math.sqrt(_independent(run)), detail)


def share_of_taus_recovering(run: Run, up_to: float) -> Measurement:
    run.require_papers("igf.k_max", "igf.aspect_ratio")
    table = _table(run, "sensitivity")
    run.require_papers("calibration.tau_grid")
    medians = table.loc[table["tau"] <= up_to, "median"]
    detail = f"share of these τ with median K; the medians are {', '.join(f'{m:g}' for m in medians)}"
    return Measurement((medians == run.model.n_factors).mean(), detail=detail)


def median_at(run: Run, tau: float) -> Measurement:
    run.require_papers("igf.k_max", "igf.aspect_ratio")
    return Measurement(row_at(_table(run, "sensitivity"), "tau", tau)["median"], detail=f"median at τ = {tau}")


def calibrated_tau(run: Run) -> Measurement:
    run.require_papers("igf.k_max", "igf.aspect_ratio", "calibration.tau_grid")
    tau = _table(run, "tau")["calibrated_tau"].iloc[0]
    if pd.isna(tau):
        return Measurement(math.nan, detail="no τ on the grid gives a median of K", text="none")
    return Measurement(tau, detail="the largest τ whose median count is K")


def mean_count(run: Run) -> Measurement:
    run.require_papers("igf")
    counts = _table(run, "counts")["igf"]
    detail = f"mean count; exactly K in {(counts == run.model.n_factors).mean():.0%} of windows"
    return Measurement(counts.mean(), counts.std() / math.sqrt(_independent(run)), detail)


def onatski_finds_k(run: Run, levels: list[str]) -> Measurement:
    return _worst_share(run, _table(run, "counts")[levels] == run.model.n_factors, "windows with K")


def onatski_leaves_one(run: Run, levels: list[str]) -> Measurement:
    return _worst_share(run, _table(run, "counts")[levels] != 1, "windows with another count")


def _worst_share(run: Run, hits: pd.DataFrame, what: str) -> Measurement:
    share = hits.mean().max()
    error = math.sqrt(share * (1 - share) / _independent(run))
    return Measurement(share, error, f"share of {what}: {by_level(hits.mean())}")


def _independent(run: Run) -> float:
    windows = run.settings["windows"]
    return 1 + (run.settings["calibration"]["n_windows"] - 1) * min(1, windows["step"] / windows["length"])


def _table(run: Run, name: str) -> pd.DataFrame:
    run.require_papers("model", "windows", "calibration.n_assets", "calibration.n_windows")
    return run.tables[f"calibration/{name}"]
