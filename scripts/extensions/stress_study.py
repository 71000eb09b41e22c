"""Tabulate the stress test."""

from typing import TYPE_CHECKING

from igf.output.csv_tables import read_table
from igf.output.files import read_json
from igf.paper.common.logs import logged
from igf.studies.stress import stress_study

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    study = stress_study(map(read_table, snakemake.input.draws), read_json(snakemake.input.source)["name"])
    study.save(snakemake.output.table, snakemake.output.notes, snakemake.params.stamp)
