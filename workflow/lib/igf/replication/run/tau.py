"""The τ of a run, and the size at which it is calibrated. Either is a configured number, or comes from a job."""

from collections.abc import Sequence

import pandas as pd

from igf.estimators.tau_sensitivity import STEADY_DRAWS
from igf.output.csv_tables import read_table
from igf.output.files import read_json
from igf.replication.run.settings import CALIBRATED, DATA, PAPER, Settings

#: With this many independent windows, under 1% of seeds give no τ, or one two steps off. With ten, up to 8% do.
_FEW_WINDOWS = 30


def at_tau(settings: Settings, tau: float) -> Settings:
    return settings | {"igf": settings["igf"] | {"tau": tau}}


def with_tau(settings: Settings, calibration: Sequence[str]) -> Settings:
    """`settings` with a number for τ. `calibration` lists the calibration's table, if τ comes from there."""
    return at_tau(settings, float(read_table(calibration[0])["configured_tau"].iloc[0])) if calibration else settings


def with_sizes(settings: Settings, source_file: Sequence[str]) -> Settings:
    """`settings` with numbers for the calibration's sizes. `source_file` lists source.json, if one comes from there.

    Where p is the data's, `is_matched` is set: the windows are then those of `matched_windows`.
    """
    if not source_file:
        return settings
    source, sizes = read_json(source_file[0]), dict(settings["calibration"])
    found = {"n_assets": len(source["symbols"]), "n_windows": source["n_windows"]}
    taken = [key for key in found if sizes[key] == DATA or (sizes[key] is None and not source["sp500"])]
    for key in found:
        sizes[key] = found[key] if key in taken else sizes[key] or PAPER["calibration"][key]
    return settings | {"calibration": sizes} | ({"is_matched": True} if "n_assets" in taken else {})


def calibration_line(taus: pd.DataFrame, sensitivity: pd.DataFrame, settings: Settings) -> str:
    """What the calibration found, which τ the run uses, and what to change if that is in doubt."""
    (calibrated, used), sizes = taus.loc[0, ["calibrated_tau", "configured_tau"]], settings["calibration"]
    size = f"Calibration at p = {sizes['n_assets']}, n = {settings['windows']['length']}"
    if pd.isna(calibrated):
        whose = "the paper's" if settings["igf"]["tau"] == CALIBRATED else "the configured"
        outcome = f"no τ on the grid gives the true count as its median, and this run uses {whose} {used:g}"
        return f"{size}: {outcome}. {_cure(sensitivity, settings)}"
    line = f"{size}: τ up to {calibrated:g} gives the true count as its median; this run uses {used:g}."
    if used != calibrated:
        line += f" To use {calibrated:g}, set igf.tau to {CALIBRATED}."
    if settings.get("is_matched") and sizes["n_windows"] < _FEW_WINDOWS:
        line += f" That rests on only {sizes['n_windows']} window(s): set calibration.n_windows to {STEADY_DRAWS}."
    return line


def _cure(sensitivity: pd.DataFrame, settings: Settings) -> str:
    n_factors, is_matched = settings["model"]["n_factors"], settings.get("is_matched")
    is_low = sensitivity["median"].max() < n_factors
    if settings["igf"]["k_max"] < n_factors:
        return f"Set igf.k_max to at least {n_factors}, the true count."
    if is_low and sensitivity["tau"].min() > min(PAPER["calibration"]["tau_grid"]):
        return "Add lower values to calibration.tau_grid."
    if is_low and not is_matched:
        return f"The weak factors are too faint: set calibration.n_assets to {DATA}, which scales them to the panel."
    if settings["calibration"]["n_windows"] < STEADY_DRAWS:
        return f"Its windows are too few: set calibration.n_windows to {STEADY_DRAWS}."
    return "Raise model.factor_variance." if is_low else "Make calibration.tau_grid finer or wider."
