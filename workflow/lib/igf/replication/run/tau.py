"""The τ of a run, and the size at which it is calibrated. Either is a configured number, or comes from a job."""

from collections.abc import Sequence

from igf.output.csv_tables import read_table
from igf.output.files import read_json
from igf.replication.run.settings import DATA, PAPER, Settings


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
