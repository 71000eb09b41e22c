"""Tabulate detection against signal strength."""

from typing import TYPE_CHECKING

from igf.output.csv_tables import read_table
from igf.paper.common.logs import logged
from igf.studies.detection import detection_study

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    study = detection_study(map(read_table, snakemake.input.draws))
    study.save(snakemake.output.table, snakemake.output.notes, snakemake.params.stamp)
