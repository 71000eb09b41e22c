"""Derive Onatski's critical values from the top of the GUE spectrum."""

from typing import TYPE_CHECKING

from igf.output.csv_tables import write_table
from igf.paper.appendices import critical_value_table
from igf.paper.common.logs import logged
from igf.paper.common.replications import stream

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    settings = snakemake.params.settings
    table = critical_value_table(settings["appendices"]["gue_draws"], stream(settings["seed"], "gue"))
    write_table(snakemake.output.table, table)
