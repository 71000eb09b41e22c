"""Run every estimator on the draws of one scenario."""

from typing import TYPE_CHECKING

from igf.output.csv_tables import write_table
from igf.output.files import read_json
from igf.paper.common.logs import logged
from igf.paper.data.cleaned import load_returns
from igf.studies.scenarios.catalogue import SCENARIOS, draws_of
from igf.studies.scenarios.real import windows_of
from igf.studies.stress import stress_draws
from igf.studies.study import sectors_of

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    settings = snakemake.params.settings
    name = snakemake.wildcards["scenario"]
    windows = []
    if snakemake.input.returns:
        returns = load_returns(snakemake.input.returns)
        sectors = sectors_of(returns.columns, read_json(snakemake.input.data)["sectors"])
        windows = windows_of(returns, sectors, **snakemake.params.windows)
    draws = stress_draws(SCENARIOS[name], windows, draws_of(name, settings["extensions"]["draws"]), settings["seed"])
    write_table(snakemake.output.draws, draws)
