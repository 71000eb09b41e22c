"""Regress each window's leading components on French's factors and on the sectors."""

from typing import TYPE_CHECKING

from igf.output.csv_tables import write_table
from igf.output.files import read_json
from igf.paper.common.logs import logged
from igf.paper.data.cleaned import load_returns
from igf.studies.factors import exposures, french_of
from igf.studies.study import sectors_of

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    data = read_json(snakemake.input.data)
    returns = load_returns(snakemake.input.returns)
    french = french_of(data)
    sectors = sectors_of(returns.columns, data["sectors"])
    table = exposures(returns, french, sectors, snakemake.params.settings["windows"], snakemake.params.n_vectors)
    write_table(snakemake.output.table, table)
