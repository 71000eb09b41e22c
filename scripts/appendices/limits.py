"""Simulate the model's limits."""

from typing import TYPE_CHECKING

from igf.core.model import BrownHarding
from igf.output.csv_tables import write_table
from igf.paper.appendices import limit_table
from igf.paper.common.logs import logged
from igf.paper.common.replications import stream

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    settings = snakemake.params.settings
    model = BrownHarding(**settings["model"])
    rng = stream(settings["seed"], "limits")
    write_table(snakemake.output.table, limit_table(model, settings["appendices"]["samples"], rng))
