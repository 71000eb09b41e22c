"""Tabulate the simulated participation ratios against p."""

from typing import TYPE_CHECKING

from igf.core.model import BrownHarding
from igf.output.csv_tables import write_table
from igf.paper.common.logs import logged
from igf.paper.common.replications import read_batches
from igf.paper.scaling.tables import participation_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    settings = snakemake.params.settings
    spectra = read_batches(snakemake.input.spectra, settings["monte_carlo"]["replications"])
    table = participation_table(spectra, BrownHarding(**settings["model"]))
    write_table(snakemake.output.table, table)
