"""Tabulate the simulated counts against p."""

from typing import TYPE_CHECKING

from igf.output.csv_tables import write_table
from igf.replication.experiments.counting import PaperEstimators
from igf.replication.experiments.replications import read_batches
from igf.replication.experiments.scaling import count_table
from igf.replication.run.logs import logged
from igf.replication.run.tau import with_tau
from igf.synthetic.model import BrownHarding

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    settings = with_tau(snakemake.params.settings, snakemake.input.tau)
    spectra = read_batches(snakemake.input.spectra, settings["monte_carlo"]["replications"])
    table = count_table(
        spectra,
        BrownHarding(**settings["model"]),
        settings["monte_carlo"]["q"],
        PaperEstimators.configured(settings),
    )
    write_table(snakemake.output.table, table)
