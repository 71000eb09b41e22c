"""Tabulate the tests for hidden factors."""

from typing import TYPE_CHECKING

from igf.output.csv_tables import read_table
from igf.output.files import read_json
from igf.paper.common.logs import logged
from igf.paper.data.source import market_name
from igf.studies.hidden import hidden_study

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    name = market_name(read_json(snakemake.input.source), snakemake.params.name)
    study = hidden_study(map(read_table, snakemake.input.draws), name)
    study.save(snakemake.output.table, snakemake.output.notes, snakemake.params.stamp)
