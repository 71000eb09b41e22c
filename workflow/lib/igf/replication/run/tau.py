"""The τ of a run: the configured number, or under ``igf.tau: calibrated`` the one that the calibration found."""

from collections.abc import Sequence

import pandas as pd

from igf.output.csv_tables import read_table
from igf.replication.run.settings import CALIBRATED, Settings


def at_tau(settings: Settings, tau: float) -> Settings:
    return settings | {"igf": settings["igf"] | {"tau": tau}}


def with_tau(settings: Settings, calibration: Sequence[str]) -> Settings:
    """`settings` with a number for τ. `calibration` lists the calibration's table, if τ comes from there."""
    return at_tau(settings, float(read_table(calibration[0])["configured_tau"].iloc[0])) if calibration else settings


def calibration_line(table: pd.DataFrame, settings: Settings) -> str:
    """What the calibration found, and which τ the run uses."""
    calibrated, used = table.loc[0, ["calibrated_tau", "configured_tau"]]
    found = "no τ on the grid" if pd.isna(calibrated) else f"τ up to {calibrated:g}"
    if settings["igf"]["tau"] != CALIBRATED:
        outcome = f"the configured τ is {used:g}"
    else:
        outcome = f"this run uses the paper's {used:g}" if pd.isna(calibrated) else f"this run uses {used:g}"
    return f"Calibration: {found} gives the true count as its median; {outcome}."
