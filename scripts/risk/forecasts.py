"""Forecast one market's risk, month by month."""

from typing import TYPE_CHECKING

from igf.output.csv_tables import write_table
from igf.paper.common.logs import logged
from igf.paper.data.cleaned import load_returns
from igf.studies.forecast import forecasts

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    returns = load_returns(snakemake.input.returns)
    write_table(snakemake.output.holdings, forecasts(returns, snakemake.params.settings["seed"]))
