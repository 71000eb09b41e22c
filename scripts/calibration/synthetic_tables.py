"""Count the factors in the synthetic windows, and calibrate τ on them."""

from typing import TYPE_CHECKING

from igf.output.csv_tables import write_table
from igf.paper.calibration import calibration_line, synthetic_tables
from igf.paper.common.logs import logged
from igf.paper.common.store import load_spectra
from igf.paper.common.tau import with_sizes

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake) as say:
    settings = with_sizes(snakemake.params.settings, snakemake.input.sizes)
    tables = synthetic_tables(load_spectra(snakemake.input.spectra), settings)
    for name, table in tables.items():
        write_table(snakemake.output[name], table)
    say(calibration_line(tables["tau"], tables["sensitivity"], settings))
