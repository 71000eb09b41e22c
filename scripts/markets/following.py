"""Follow one market's factors through periods, lengths and frequencies."""

from typing import TYPE_CHECKING

from igf.output.csv_tables import write_table
from igf.output.files import read_json
from igf.paper.common.logs import logged
from igf.paper.common.tau import with_tau
from igf.paper.data.cleaned import load_returns
from igf.studies.factors import french_of
from igf.studies.stability import follow
from igf.studies.study import sectors_of

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    settings = with_tau(snakemake.params.settings, snakemake.input.tau)
    returns = load_returns(snakemake.input.returns)
    data = read_json(snakemake.input.data) if snakemake.input.data else {"french": {}, "sectors": {}}
    french = french_of(data)
    sectors = sectors_of(returns.columns, data["sectors"])
    write_table(snakemake.output.table, follow(returns, french, sectors, settings["igf"]))
