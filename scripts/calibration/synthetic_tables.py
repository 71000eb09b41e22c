"""Count the factors in the synthetic windows, and calibrate τ on them."""

from typing import TYPE_CHECKING

from igf.csv_tables import write_table
from igf.replication.experiments.calibration import synthetic_tables
from igf.replication.run.logs import logged
from igf.replication.store import load_spectra

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]) as say:
    tables = synthetic_tables(load_spectra(snakemake.input.spectra), snakemake.params.settings)
    for name, table in tables.items():
        write_table(snakemake.output[name], table)
    calibrated, configured = tables["tau"].to_dict("records")[0].values()
    found = "no τ on the grid" if calibrated is None else f"τ up to {calibrated:g}"
    say(f"Calibration: {found} gives the true count as its median; the configured τ is {configured:g}.")
