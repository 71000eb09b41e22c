"""Hold each covariance's minimum-variance portfolio through one market."""

from typing import TYPE_CHECKING

from igf.output.csv_tables import write_table
from igf.paper.common.logs import logged
from igf.paper.data.cleaned import load_returns
from igf.studies.risk import backtest

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    returns = load_returns(snakemake.input.returns)
    length = int(snakemake.wildcards["length"])
    write_table(snakemake.output.holdings, backtest(returns, length, snakemake.params.settings["seed"]))
