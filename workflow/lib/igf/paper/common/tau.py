"""The τ of a run, and the size at which it is calibrated. Either is a configured number, or comes from a job."""

from collections.abc import Sequence

from igf.output.csv_tables import read_table
from igf.output.files import read_json
from igf.paper.common.settings import DATA, PAPER, Settings


def at_tau(settings: Settings, tau: float) -> Settings:
    return settings | {"igf": settings["igf"] | {"tau": tau}}


def used_tau(calibration_file: str) -> float:
    return float(read_table(calibration_file)["configured_tau"].iloc[0])


def with_tau(settings: Settings, calibration: Sequence[str]) -> Settings:
    """`settings` with a number for τ. `calibration` lists the calibration's table, if τ comes from there."""
    return at_tau(settings, used_tau(calibration[0])) if calibration else settings


def with_sizes(settings: Settings, source_file: Sequence[str]) -> Settings:
    """`settings` with numbers for the calibration's sizes. `source_file` lists source.json, if one comes from there.

    Where p is the data's, `is_matched` is set: the model's weak factors are then scaled to the panel.
    """
    if not source_file:
        return settings
    source = read_json(source_file[0])
    sizes = dict(settings["calibration"])
    found = {"n_assets": len(source["symbols"]), "n_windows": source["n_windows"]}
    taken = [key for key in found if sizes[key] == DATA or (sizes[key] is None and not source["sp500"])]
    for key in found:
        sizes[key] = found[key] if key in taken else sizes[key] or PAPER["calibration"][key]
    if "n_assets" in taken:
        return settings | {"calibration": sizes, "is_matched": True}
    return settings | {"calibration": sizes}
