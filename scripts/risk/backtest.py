"""Hold each covariance's minimum-variance portfolio through one market."""

from typing import TYPE_CHECKING

from igf.output.csv_tables import write_table
from igf.replication.run.cleaned import load_returns
from igf.replication.run.logs import logged
from igf.studies.risk import backtest

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    returns, length = load_returns(snakemake.input.returns), int(snakemake.wildcards["length"])
    write_table(snakemake.output.holdings, backtest(returns, length, snakemake.params.settings["seed"]))
