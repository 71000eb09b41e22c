"""Tabulate each covariance's risk out of sample."""

from typing import TYPE_CHECKING

from igf.files import read_json
from igf.replication.run.logs import logged
from igf.replication.run.source import market_name
from igf.studies.risk.findings import risk_study
from igf.tables import read_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    first, second = ([read_table(path) for path in snakemake.input[market]] for market in ("first", "second"))
    names = market_name(read_json(snakemake.input.source)), snakemake.params.second_name
    study = risk_study(first, second, names, snakemake.params.settings["seed"])
    study.save(snakemake.output.table, snakemake.output.notes, snakemake.params.stamp)
