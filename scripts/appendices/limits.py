"""Simulate the model's limits."""

from typing import TYPE_CHECKING

from igf.output.csv_tables import write_table
from igf.replication.experiments.appendices import limit_table
from igf.replication.experiments.replications import stream
from igf.replication.run.logs import logged
from igf.synthetic.model import BrownHarding

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    settings = snakemake.params.settings
    model, rng = BrownHarding(**settings["model"]), stream(settings["seed"], "limits")
    write_table(snakemake.output.table, limit_table(model, settings["appendices"]["samples"], rng))
