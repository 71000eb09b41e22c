"""Tabulate the simulated eigenvalues against p."""

from typing import TYPE_CHECKING

from igf.output.csv_tables import write_table
from igf.replication.experiments.replications import read_batches
from igf.replication.experiments.scaling import eigenvalue_table
from igf.replication.run.logs import logged
from igf.synthetic.model import BrownHarding

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    settings = snakemake.params.settings
    spectra = read_batches(snakemake.input.spectra, settings["monte_carlo"]["replications"])
    table = eigenvalue_table(spectra, BrownHarding(**settings["model"]))
    write_table(snakemake.output.table, table)
