"""Run every estimator on the draws of one scenario."""

from typing import TYPE_CHECKING

from igf.replication.run.logs import logged
from igf.replication.run.returns_file import load_returns
from igf.studies.stress.draws import stress_draws
from igf.studies.stress.scenarios import SCENARIOS
from igf.tables import write_table
from igf.windows import window_slices

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    settings, windows = snakemake.params.settings, []
    if snakemake.input.returns and len(returns := load_returns(snakemake.input.returns).to_numpy()):
        windows = [returns[span] for span in window_slices(len(returns), **snakemake.params.windows)]
    scenario = SCENARIOS[snakemake.wildcards["scenario"]]
    write_table(
        snakemake.output.draws, stress_draws(scenario, windows, settings["extensions"]["draws"], settings["seed"])
    )
