"""Run every estimator at one strength of the weak factors."""

from typing import TYPE_CHECKING

from igf.output.csv_tables import write_table
from igf.paper.common.logs import logged
from igf.studies.scenarios.catalogue import at_strength
from igf.studies.stress import stress_draws

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    settings = snakemake.params.settings
    scenario = at_strength(float(snakemake.wildcards["strength"]))
    draws = stress_draws(scenario, [], settings["extensions"]["detection_draws"], settings["seed"])
    write_table(snakemake.output.draws, draws)
