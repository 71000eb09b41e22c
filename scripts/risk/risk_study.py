"""Tabulate each covariance's risk out of sample."""

from typing import TYPE_CHECKING

from igf.output.csv_tables import read_table
from igf.paper.common.logs import logged
from igf.paper.data.source import market_names
from igf.studies.risk import risk_study

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    names = market_names(snakemake.input.source, snakemake.params.names)
    backtests = list(map(read_table, snakemake.input.holdings))
    n_each = len(snakemake.input.holdings) // len(names)
    markets = [(name, backtests[k * n_each : (k + 1) * n_each]) for k, name in enumerate(names)]
    study = risk_study(markets, snakemake.params.settings["seed"])
    study.save(snakemake.output.table, snakemake.output.notes, snakemake.params.stamp)
