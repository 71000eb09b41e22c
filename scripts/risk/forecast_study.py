"""Tabulate the forecasts of risk."""

from typing import TYPE_CHECKING

from igf.output.csv_tables import read_table
from igf.paper.common.logs import logged
from igf.paper.data.source import market_names
from igf.studies.forecast import forecast_study

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    names = market_names(snakemake.input.source, snakemake.params.names)
    study = forecast_study(list(zip(names, map(read_table, snakemake.input.holdings), strict=True)))
    study.save(snakemake.output.table, snakemake.output.notes, snakemake.params.stamp)
